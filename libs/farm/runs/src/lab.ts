import { createCoordinator } from '@hdmi-lab/coordination';
import type { Registry } from '@hdmi-lab/fleet';
import { numberSetting, TICK_MS, type Environment } from '@hdmi-lab/settings';
import type { Bus, Logger, Metric, Retention, Store, StoreGauge } from '@hdmi-lab/platform';
import type { Planner } from '@hdmi-lab/streaming';
import { RunQueue, type Verdict } from './run-queue';
import { RunStore, type RunReader } from './run-store';

export interface LabParts {
  readonly bus: Bus;
  readonly registry: Registry;
  readonly store: Store;
  readonly gauge: StoreGauge;
  readonly retention: Retention;
  readonly log: Logger;
}

/** The controller's hold on a lab's runs, which each of its APIs shares. */
export interface Lab extends Pick<LabParts, 'bus' | 'registry' | 'gauge'> {
  readonly runs: RunReader;
  readonly queue: Pick<RunQueue, 'submit' | 'cancel' | 'delete' | 'counts'>;
  readonly metrics: readonly Metric[];
  drain(): Promise<void>;
}

export interface RunLimits {
  readonly maxQueuedRuns: number;
  readonly maxActiveNodes: number;
}

export function readRunLimits(env: Environment): RunLimits {
  // 192 nodes are 32 links.
  return {
    maxQueuedRuns: numberSetting(env, 'MAX_QUEUED_RUNS', 200),
    maxActiveNodes: numberSetting(env, 'MAX_ACTIVE_NODES', 192),
  };
}

export async function openLab(parts: LabParts, planner: Planner<Verdict>, limits: RunLimits): Promise<Lab> {
  const { bus, registry, store, gauge, retention, log } = parts;
  const runs = await RunStore.open(store, retention, log);
  const coordinator = createCoordinator(bus, registry, planner);
  const queue = new RunQueue({ store: runs, gauge, coordinator, planner, log, ...limits });
  const countReplicas = (): Record<string, number> => {
    const services = registry.list().map(({ service }) => service);
    return Object.fromEntries(services.map((name) => [name, services.filter((other) => other === name).length]));
  };
  const metrics: Metric[] = [
    { name: 'runs_queued', help: 'Runs that wait', read: () => queue.counts.queued },
    { name: 'runs_running', help: 'Runs under way', read: () => queue.counts.running },
    { name: 'runs_ended_total', help: 'Runs that ended', label: 'state', read: () => queue.totals.endedByState },
    { name: 'retries_total', help: 'Attempts lost to a fault of the lab', read: () => queue.totals.retries },
    { name: 'replicas', help: 'Live replicas', label: 'of', read: countReplicas },
    { name: 'store_used_bytes', help: 'What the store holds', read: () => gauge.condition.usedBytes },
    {
      name: 'store_limit_bytes',
      help: 'What it may hold, or 0 if that is not known',
      read: () => gauge.condition.limitBytes,
    },
  ];
  return { bus, registry, gauge, runs, queue, metrics, drain: () => queue.drain(bus.timeouts.drainTicks * TICK_MS) };
}
