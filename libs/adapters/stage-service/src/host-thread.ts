import { parentPort, workerData } from 'node:worker_threads';
import { connectBus } from '@hdmi-lab/nats';
import { startHost, type HostLoad } from '@hdmi-lab/hosting';
import { createLogger } from '@hdmi-lab/daemon';
import type { Planner } from '@hdmi-lab/streaming';

export interface HostThreadData {
  readonly service: string;
  readonly instanceId: string;
}

/** What the thread posts, at each tick and whenever its number of nodes changes. */
export interface HostReport extends HostLoad {
  readonly counts: Readonly<Record<string, number>>;
}

/**
 * The body of a service's working thread. `count` says what a stage's result adds to each of the service's counters.
 * It drains at the first message that it gets.
 */
export async function runHostThread<Result>(
  planner: Planner,
  count: (result: Partial<Result>) => Readonly<Record<string, number | undefined>>,
): Promise<void> {
  const { service, instanceId } = workerData as HostThreadData;
  const log = createLogger(service, process.env).child({ instanceId });
  const bus = await connectBus(instanceId, process.env, { lendsMessages: true });
  const counts: Record<string, number> = {};
  const onLoad = (load: HostLoad): void => parentPort?.postMessage({ ...load, counts } satisfies HostReport);
  const onResult = (result: unknown): void => {
    for (const [name, added = 0] of Object.entries(count(result ?? {}))) counts[name] = (counts[name] ?? 0) + added;
  };
  const host = startHost({ bus, planner, log, instanceId, onLoad, onResult });
  await bus.connection.flush();
  onLoad({ nodes: 0, characters: 0, busBytes: 0 });
  await new Promise((resolve) => parentPort?.once('message', resolve));
  await host.drain();
  await bus.close();
}
