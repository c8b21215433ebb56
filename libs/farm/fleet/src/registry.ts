import { setTimeout as sleep } from 'node:timers/promises';
import { isId, ROLL_CALL_SUBJECT, STATUS_SUBJECT, type Bus } from '@hdmi-lab/platform';
import { TICK_MS } from '@hdmi-lab/settings';
import { ServiceStatus } from '@hdmi-lab/proto';

/** The replicas whose heartbeats are arriving. */
export interface Registry {
  list(): ServiceStatus[];
  get(instanceId: string): ServiceStatus | undefined;
  /** Asks for heartbeats, and gives the replicas of a service as they are now. One that does not answer is left out. */
  rollCall(service: string): Promise<ServiceStatus[]>;
  /** Drops a replica until its next heartbeat. */
  forget(instanceId: string): void;
  close(): void;
}

const ROLL_CALL_POLL_MS = 5;

export function createRegistry(bus: Bus): Registry {
  const entries = new Map<string, { status: ServiceStatus; quietTicks: number }>();
  const stopListening = bus.listen(STATUS_SUBJECT, (data) => {
    try {
      const status = ServiceStatus.decode(data);
      if (isId(status.instanceId) && isId(status.service)) entries.set(status.instanceId, { status, quietTicks: 0 });
    } catch {
      // What is not a heartbeat announces nobody.
    }
  });
  // Replicas leave the list well before a run gives them up, so that its retry goes elsewhere.
  const timer = setInterval(() => {
    for (const [id, entry] of entries) if (++entry.quietTicks > bus.timeouts.silenceTicks / 2) entries.delete(id);
  }, TICK_MS);
  bus.publish(ROLL_CALL_SUBJECT, new Uint8Array());
  const list = (): ServiceStatus[] =>
    [...entries.values()].map(({ status }) => status).sort((a, b) => (a.instanceId < b.instanceId ? -1 : 1));

  return {
    list,
    async rollCall(service) {
      const stale = new Set(list());
      const replicas = (): ServiceStatus[] => list().filter((status) => status.service === service);
      const deadlineMs = Date.now() + (bus.timeouts.silenceTicks * TICK_MS) / 2;
      bus.publish(ROLL_CALL_SUBJECT, new Uint8Array());
      // A registry that is new has yet to hear of any.
      do await sleep(replicas().length === 0 ? TICK_MS : ROLL_CALL_POLL_MS);
      while (replicas().some((status) => stale.has(status)) && Date.now() < deadlineMs);
      return replicas().filter((status) => !stale.has(status));
    },
    get: (instanceId) => entries.get(instanceId)?.status,
    forget: (instanceId) => void entries.delete(instanceId),
    close() {
      clearInterval(timer);
      stopListening();
    },
  };
}
