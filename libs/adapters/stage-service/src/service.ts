import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { LabError } from '@hdmi-lab/errors';
import type { ServiceName } from '@hdmi-lab/dataflow';
import { runDaemon, startMonitoring } from '@hdmi-lab/daemon';
import { createInstanceId, startHeartbeat } from '@hdmi-lab/fleet';
import { connectBus } from '@hdmi-lab/nats';
import { describeTicks, TICK_MS } from '@hdmi-lab/settings';
import type { Metric } from '@hdmi-lab/platform';
import type { HostReport, HostThreadData } from './host-thread';

export interface ServiceSetup {
  readonly service: ServiceName;
  /** A script that calls `runHostThread` with the service's stages. */
  readonly thread: URL;
  /** The help text of each counter that the thread counts, by the metric's name. */
  readonly counters: Readonly<Record<string, string>>;
  /** Checks the service's own settings before it serves, and gives what its heartbeat should say of them. */
  configure?(): { readonly devices: string[] };
}

/**
 * The whole of a service's process. Stages work in a thread of their own, so that however long one step takes, this
 * thread still sends heartbeats, answers health checks and obeys signals.
 */
export function runService({ service, thread: script, counters, configure }: ServiceSetup): Promise<never> {
  return runDaemon(service, async ({ log, stopping, ready }) => {
    const configured = configure?.();
    const instanceId = createInstanceId(service);
    const bus = await connectBus(`${instanceId} heartbeat`, process.env);
    const workerData: HostThreadData = { service, instanceId };
    const thread = new Worker(script, { workerData });
    let [load] = (await once(thread, 'message')) as [HostReport];
    let quietTicks = 0;
    let draining = false;
    thread.on('message', (latest: HostReport) => ([load, quietTicks] = [latest, 0]));

    const metrics: Metric[] = [
      { name: 'nodes', help: 'Nodes hosted now', read: () => load.nodes },
      { name: 'characters_total', help: 'TMDS characters dealt with', read: () => load.characters },
      { name: 'bus_bytes_total', help: 'Bytes published in streams', read: () => load.busBytes },
      ...Object.entries(counters).map(([name, help]) => ({ name, help, read: () => load.counts[name] ?? 0 })),
    ];
    const whyNotReady = (): string =>
      draining ? 'it is draining' : bus.isConnected ? '' : 'no connection to the broker';
    await startMonitoring({ service, metrics: () => metrics, whyNotReady }, process.env, log);
    // The two threads' timers drift past each other, so one quiet tick means nothing.
    const busyMs = (): number => Math.max(0, quietTicks - 2) * TICK_MS;
    const beat = startHeartbeat(bus, () => ({
      ...load,
      ...configured,
      instanceId,
      service,
      draining,
      busyMs: busyMs(),
    }));
    log.info({ instanceId, ...configured }, 'serving');
    ready();

    void stopping.then(() => {
      log.info({ nodes: load.nodes }, 'draining');
      draining = true;
      beat();
      thread.postMessage('drain');
    });
    await new Promise((resolve, reject) => {
      const { stuckTicks } = bus.timeouts;
      const fail = (reason: string): void => reject(new LabError('lab', reason));
      thread.on('error', reject).on('exit', () => (draining ? resolve(null) : fail('the working thread ended')));
      setInterval(() => {
        if (++quietTicks > stuckTicks) fail(`a stage has been stuck for ${describeTicks(stuckTicks)}`);
      }, TICK_MS);
    });
    await bus.close();
  });
}
