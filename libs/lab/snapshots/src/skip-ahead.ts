import { carryOf } from '@hdmi-lab/ledger';
import { copyOf, viewOf, write } from './contents';
import type { Snapshot } from './snapshot';

/** The ledgers of `to` as a run would have them that had `own` in their place at `from`. */
function carried(own: ReadonlyMap<object, object>, from: Snapshot, to: Snapshot): Map<object, object> | undefined {
  const results = new Map<object, object>();
  for (const [ledger, counterpart] of own) {
    const result = copyOf(counterpart);
    if (!carryOf(ledger)?.(result, from.read(ledger), to.read(ledger))) return undefined;
    results.set(ledger, result);
  }
  return results;
}

/**
 * Moves a run ahead along the snapshots of another, of which the first is where it stands. It goes as far as its own
 * ledgers can be carried, and gives the index that it reached. That is undefined if it differs in more than ledgers.
 * The `ignored` ledgers and arrays of numbers, of either run, simply become the other's.
 */
export function skipAhead(
  snapshots: readonly Snapshot[],
  ignored: ReadonlySet<object> = new Set(),
): number | undefined {
  const [from] = snapshots;
  const own = from.differingParts();
  if (!own) return undefined;
  for (const [part, counterpart] of own) if (ignored.has(part) || ignored.has(counterpart)) own.delete(part);
  const ledgers = [...own.keys()];
  if (!ledgers.every(carryOf)) return undefined;
  let [reached, results] = [0, new Map<object, object>()];
  let beyond = 1 + snapshots.findLastIndex((snapshot) => ledgers.every((ledger) => snapshot.has(ledger)));
  for (let index = beyond - 1; index > reached; index = (reached + beyond) >> 1) {
    const there = carried(own, from, snapshots[index]);
    if (there) [reached, results] = [index, there];
    else beyond = index;
  }
  if (reached > 0) snapshots[reached].restore();
  for (const [ledger, result] of results) write(ledger, viewOf(result));
  return reached;
}
