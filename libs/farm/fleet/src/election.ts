// Any number of controllers may run. The one that holds the lease leads, and the others stand by.
import { setTimeout as sleep } from 'node:timers/promises';
import { LabError } from '@hdmi-lab/errors';
import { presenceSubject, type Bus } from '@hdmi-lab/platform';
import { TICK_MS } from '@hdmi-lab/settings';
import { StoredLease } from '@hdmi-lab/proto';

/** One shared value. Its calls may fail, and are not repeated. */
export interface LeaseCell {
  /** The revision of an empty cell is 0. */
  read(): Promise<{ readonly value?: Uint8Array; readonly revision: number }>;
  /** Fails unless the cell is at that revision. Gives the new one. */
  write(value: Uint8Array, revision: number): Promise<number>;
}

export interface Leadership {
  /** Rejects when another controller has taken over. */
  readonly lost: Promise<never>;
  /** False while another may have, as after a pause. Nothing should be stored then. */
  readonly isCertain: boolean;
  /** Tells those that stand by where this one serves. */
  announce(ports: Pick<StoredLease, 'apiPort' | 'consolePort'>): void;
}

/** A leader that has no connection for this long has ended, and the rest of its lease need not be waited for. */
const ABSENT_TICKS = 4;
const RENEWALS_PER_LEASE = 10;
/** The leader doubts its lease well before another may take it. */
const CERTAIN_SHARE = 0.7;

/** Resolves once this controller leads. Until then, `onLeader` is told at each tick who does. */
export async function lead(
  bus: Bus,
  cell: LeaseCell,
  self: StoredLease,
  onLeader: (leader: StoredLease) => void,
): Promise<Leadership> {
  bus.answer(presenceSubject(self.instanceId), (data) => data);
  let [seenRevision, stillTicks, absentTicks] = [-1, 0, 0];
  for (; !bus.isClosed; await sleep(TICK_MS)) {
    try {
      const { value, revision } = await cell.read();
      const leader = value && StoredLease.decode(value);
      if (leader && leader.instanceId !== self.instanceId) {
        onLeader(leader);
        stillTicks = revision === seenRevision ? stillTicks + 1 : 0;
        seenRevision = revision;
        // The question to a frozen leader takes its time, so the answer is not waited for.
        void isAbsent(bus, leader).then((absent) => (absentTicks = absent ? absentTicks + 1 : 0));
        if (stillTicks < (absentTicks >= ABSENT_TICKS ? ABSENT_TICKS : bus.timeouts.silenceTicks)) continue;
      }
      const sinceMs = performance.now();
      return hold(bus, cell, self, await cell.write(StoredLease.encode(self).finish(), revision), sinceMs);
    } catch {
      // Another was quicker, or the broker is away, and then the leader could not renew either.
      [stillTicks, absentTicks] = [0, 0];
    }
  }
  throw new LabError('lab', 'the connection to the broker (nats) was closed');
}

async function isAbsent(bus: Bus, { instanceId }: StoredLease): Promise<boolean> {
  const askedMs = performance.now();
  return bus.request(presenceSubject(instanceId), new Uint8Array(), 4 * TICK_MS).then(
    () => false,
    () => bus.isConnected && performance.now() - askedMs < TICK_MS,
  );
}

function hold(bus: Bus, cell: LeaseCell, first: StoredLease, firstRevision: number, firstMs: number): Leadership {
  const leaseMs = bus.timeouts.silenceTicks * TICK_MS;
  let [self, revision, renewedMs]: [StoredLease, number | undefined, number] = [first, firstRevision, firstMs];

  async function renew(): Promise<never> {
    for (; !bus.isClosed; await sleep(Math.min(leaseMs / RENEWALS_PER_LEASE, 2 * TICK_MS), null, { ref: false })) {
      if (!bus.isConnected) [revision, renewedMs] = [undefined, -Infinity];
      if (revision === undefined) {
        const found = await cell.read().catch(() => undefined);
        const leader = found?.value && StoredLease.decode(found.value).instanceId;
        if (leader && leader !== self.instanceId) throw new LabError('lab', `${leader} has taken over the lab`);
        revision = found?.revision;
      }
      if (revision === undefined) continue;
      const sinceMs = performance.now();
      revision = await cell.write(StoredLease.encode(self).finish(), revision).catch(() => undefined);
      if (revision !== undefined) renewedMs = sinceMs;
    }
    return new Promise(() => undefined);
  }

  return {
    lost: renew(),
    get isCertain() {
      return performance.now() - renewedMs < CERTAIN_SHARE * leaseMs;
    },
    announce: (ports) => void (self = { ...self, ...ports }),
  };
}
