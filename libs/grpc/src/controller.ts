import { formatAddress, openFarm, openLab, runDaemon, startMonitoring } from '@hdmi-lab/nats';
import type { Lab, Planner, Verdict } from '@hdmi-lab/nats';
import { readAccess } from './access';
import { createFarmService } from './farm-service';
import { createLabService } from './lab-service';
import { startApiServer } from './server';

/** What a controller tells `hdmi-lab up` once it serves. */
export interface ControllerDetail {
  readonly address: string;
}

/** The whole of the controller's process. Another API joins here, and works through the same `lab`. */
export function runController(planner: Planner<Verdict>): Promise<never> {
  return runDaemon('controller', async ({ log, stopping, ready }) => {
    const access = readAccess(process.env);
    const lab: Lab = await openLab(planner, process.env, log);
    const farm = await openFarm(lab, process.env, log);
    let isDraining = false;
    const isHealthy = (): boolean => lab.bus.isConnected && !isDraining;
    const api = await startApiServer({
      ...access,
      implementations: [createLabService(lab), createFarmService(farm)],
      log,
      isHealthy,
    });
    await startMonitoring(
      { service: 'controller', metrics: [...lab.metrics, ...farm.metrics], isHealthy },
      process.env,
      log,
    );
    const detail: ControllerDetail = { address: formatAddress(api.address) };
    log.info({ ...detail, token: access.token !== undefined, tls: access.tls !== undefined }, 'serving');
    ready(detail);

    await stopping;
    log.info(lab.queue.counts, 'draining');
    isDraining = true;
    await lab.drain();
    await api.close();
    await lab.bus.close();
  });
}
