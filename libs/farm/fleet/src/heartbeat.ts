import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { LAB_BUILD, LAB_VERSION, ROLL_CALL_SUBJECT, STATUS_SUBJECT, type Bus } from '@hdmi-lab/platform';
import { TICK_MS } from '@hdmi-lab/settings';
import { ServiceStatus } from '@hdmi-lab/proto';

export function createInstanceId(service: string): string {
  return `${service}-${randomBytes(4).toString('hex')}`;
}

/** Within the time after which a replica is taken for dead. More would take processor time from the work. */
const BEATS_PER_SILENCE = 10;

/** Announces this process now, at intervals and at each roll call. Gives a function that does so once more. */
export function startHeartbeat(bus: Bus, describe: () => Partial<ServiceStatus>): () => void {
  const constant = { version: LAB_VERSION, build: LAB_BUILD, hostname: hostname(), pid: process.pid };
  let peakMemoryBytes = 0;
  const beat = (): void => {
    const memoryBytes = process.memoryUsage.rss();
    peakMemoryBytes = Math.max(peakMemoryBytes, memoryBytes);
    const status = ServiceStatus.create({ ...constant, memoryBytes, peakMemoryBytes, ...describe() });
    bus.publish(STATUS_SUBJECT, ServiceStatus.encode(status).finish());
  };
  bus.listen(ROLL_CALL_SUBJECT, beat);
  setInterval(beat, TICK_MS * Math.max(1, Math.floor(bus.timeouts.silenceTicks / BEATS_PER_SILENCE))).unref();
  beat();
  return beat;
}
