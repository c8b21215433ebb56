// A worker of the farm. Cases run in a child, so this process keeps its hold on a chunk however long they take.
import { setTimeout as sleep } from 'node:timers/promises';
import { createCaseRunner, devicesHere, provenanceHere, type Provenance } from '@hdmi-lab/campaign';
import { createCoordinator, type Coordinator } from '@hdmi-lab/coordination';
import { runDaemon, startMonitoring } from '@hdmi-lab/daemon';
import { FarmWorker } from '@hdmi-lab/dispatch';
import { createInstanceId, createRegistry, startHeartbeat } from '@hdmi-lab/fleet';
import { openSession, openStore, openWorkQueue } from '@hdmi-lab/jetstream';
import { connectBus } from '@hdmi-lab/nats';
import { planJob } from '@hdmi-lab/pipeline';
import { numberSetting, TICK_MS } from '@hdmi-lab/settings';
import type { Metric } from '@hdmi-lab/platform';
import type { Report } from '@hdmi-lab/verdict';

await runDaemon('worker', async ({ log, stopping, ready }) => {
  const idleMs = 1000 * numberSetting(process.env, 'IDLE_SECONDS', Number.MAX_VALUE);
  const instanceId = createInstanceId('worker');
  const bus = await connectBus(instanceId, process.env);
  const session = await openSession(bus, process.env);
  const [store, queue] = await Promise.all([openStore(session), openWorkQueue(session)]);
  // Only when needed, since a registry hears every heartbeat in the lab.
  let services: Coordinator<Report> | undefined;
  const runner = createCaseRunner({
    stuckMs: bus.timeouts.stuckTicks * TICK_MS,
    onServices: (job) => (services ??= createCoordinator(bus, createRegistry(bus), planJob)).run(job),
  });

  let equipped = { text: '', sinceMs: 0 };
  const identify = (): Provenance => {
    const provenance = provenanceHere();
    const text = JSON.stringify(provenance);
    if (text !== equipped.text) {
      equipped = { text, sinceMs: Date.now() };
      log.info(provenance, 'equipped');
    }
    return provenance;
  };
  const worker = new FarmWorker({ bus, store, queue, runner, log, identify });

  let draining = false;
  const metrics: Metric[] = [
    { name: 'cases_total', help: 'Cases run', read: () => worker.totals.cases },
    { name: 'characters_total', help: 'TMDS characters dealt with', read: () => worker.totals.characters },
  ];
  const whyNotReady = (): string =>
    draining ? 'it is draining' : bus.isConnected ? '' : 'no connection to the broker';
  await startMonitoring({ service: 'worker', metrics: () => metrics, whyNotReady }, process.env, log);
  const devices = [...devicesHere().keys()];
  const beat = startHeartbeat(bus, () => ({
    ...identify(),
    equippedMs: equipped.sinceMs,
    instanceId,
    service: 'worker',
    nodes: Number(worker.isBusy),
    draining,
    devices,
    characters: worker.totals.characters,
  }));
  log.info({ instanceId, devices }, 'serving');
  ready();

  const outOfTime = stopping.then(async () => {
    log.info('draining');
    draining = true;
    beat();
    worker.stop();
    await sleep(bus.timeouts.drainTicks * TICK_MS);
    worker.abandon();
  });
  try {
    await Promise.race([worker.serve(idleMs), outOfTime]);
  } finally {
    draining = true;
    beat();
    await bus.close();
    runner.close();
  }
});
