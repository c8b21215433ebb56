import { numberSetting, type Environment } from '@hdmi-lab/settings';

export interface Retention {
  readonly ageMs: number;
  readonly count: number;
  readonly bytes: number;
}

/** Ended runs may fill this much of the store, and ended campaigns as much again. The rest is for work under way. */
const SHARE_OF_STORE = 0.35;

/** `storeBytes` is 0 where the store's limit is not known. */
export function readRetention(env: Environment, storeBytes: number): Retention {
  return {
    ageMs: numberSetting(env, 'RETENTION_HOURS', 7 * 24) * 3_600_000,
    count: numberSetting(env, 'RETENTION_RUNS', 10_000),
    bytes: Math.min(numberSetting(env, 'RETENTION_GIB', 10) * 2 ** 30, SHARE_OF_STORE * storeBytes || Infinity),
  };
}

/** Time for a client to fetch a result, however full the store is. */
const GRACE_MS = 60_000;

/** Those that are too old, and then the oldest beyond the count or the size. */
export function selectExpired<T extends { readonly endedMs: number; readonly bytes: number }>(
  ended: readonly T[],
  retention: Retention,
  nowMs: number,
): T[] {
  let bytes = 0;
  return ended
    .toSorted((a, b) => b.endedMs - a.endedMs)
    .filter((item, newer) => {
      const ageMs = nowMs - item.endedMs;
      bytes += item.bytes;
      return ageMs > retention.ageMs || (ageMs > GRACE_MS && (newer >= retention.count || bytes > retention.bytes));
    });
}
