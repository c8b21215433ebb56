import { LabError } from '@hdmi-lab/errors';
import { SERVICES, type Job } from '@hdmi-lab/dataflow';
import { planJob } from '@hdmi-lab/pipeline';
import type { Report } from '@hdmi-lab/verdict';
import { connectBus } from '@hdmi-lab/nats';
import { createCoordinator, type BusRunHooks, type Coordinator } from '@hdmi-lab/coordination';
import { startLocalLab, type LocalLabOptions } from './local-lab';
import type { Planner } from '@hdmi-lab/streaming';
import { createRegistry } from '@hdmi-lab/fleet';
import { textSetting } from '@hdmi-lab/settings';

/** A broker and the six services, as processes that end with this one. It runs any number of jobs, also at once. */
export interface PrivateBus<Result = Report> extends Pick<Coordinator<Result>, 'run'> {
  /** Runs that are under way fail. */
  close(): Promise<void>;
}

export async function startPrivateBus({ signal }: { readonly signal?: AbortSignal } = {}): Promise<PrivateBus> {
  const showLogs = textSetting(process.env, 'DEBUG') !== undefined;
  return startBusFor(planJob, { apps: SERVICES, env: () => process.env, showLogs, signal });
}

/** Runs one job on a bus of its own. */
export async function runOnPrivateBus(job: Job, hooks: BusRunHooks = {}): Promise<Report> {
  // A bad job is refused before any process starts.
  planJob(job);
  const bus = await startPrivateBus(hooks);
  try {
    return await bus.run(job, hooks);
  } finally {
    await bus.close();
  }
}

async function startBusFor<Result>(planner: Planner<Result>, options: LocalLabOptions): Promise<PrivateBus<Result>> {
  const lab = await startLocalLab(options);
  const bus = await connectBus('coordinator', lab.env).catch(async (error: unknown) => {
    await lab.stop({ drain: false });
    throw error;
  });
  const registry = createRegistry(bus);
  const coordinator = createCoordinator(bus, registry, planner);
  const closing = new AbortController();
  return {
    run(job, hooks = {}) {
      const signal = AbortSignal.any(hooks.signal ? [closing.signal, hooks.signal] : [closing.signal]);
      return coordinator.run(job, { ...hooks, signal });
    },
    async close() {
      closing.abort(new LabError('lab', 'the private bus was closed'));
      registry.close();
      await bus.close();
      await lab.stop({ drain: false });
    },
  };
}
