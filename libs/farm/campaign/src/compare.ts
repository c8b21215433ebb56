import { LabError } from '@hdmi-lab/errors';
import { casesInShard } from './shard';
import { readStoredCampaign, storedRecords, storedShard } from './store/folder';
import { nameOf, type CaseRecord } from './store/records';

/** For each kind of difference. All are counted. */
const MAX_LISTED = 1000;

const DIFFERENCES = ['newlyFailing', 'newlyPassing', 'changed', 'added', 'removed'] as const;
type Kind = (typeof DIFFERENCES)[number];
type Side = Pick<CaseRecord, 'id' | 'verdict' | 'outcome' | 'signature' | 'digest' | 'search' | 'cause'>;

export interface Difference {
  readonly name: string;
  readonly before: Side | null;
  readonly after: Side | null;
}

export interface Comparison extends Readonly<Record<Kind, { count: number; readonly cases: Difference[] }>> {
  readonly formatVersion: 1;
  /** It fails if a case is newly failing, or if no case is in both. */
  readonly verdict: 'pass' | 'fail';
  readonly unchanged: number;
}

function kindOf(before: Side | null, after: Side | null): Kind | undefined {
  if (!before || !after) return before ? 'removed' : 'added';
  if (before.verdict !== after.verdict && after.verdict !== 'skip')
    return after.verdict === 'fail' ? 'newlyFailing' : 'newlyPassing';
  // Version 0.1.0 kept no cause, and worded its signatures otherwise.
  const ignored = { id: 0, cause: null, ...(!before.cause !== !after.cause && { signature: null }) };
  const essence = (side: Side): string => JSON.stringify({ ...side, ...ignored });
  return essence(before) === essence(after) ? undefined : 'changed';
}

async function* finishedRecords(folder: string): AsyncGenerator<CaseRecord> {
  const cases = casesInShard(storedShard(folder), readStoredCampaign(folder).cases);
  let count = 0;
  for await (const record of storedRecords(folder)) {
    count++;
    yield record;
  }
  if (count < cases)
    throw new LabError('input', `${folder}: holds ${count} of ${cases} cases; run it again to finish it`);
}

/** Pairs the cases of two output folders by their values and repeat. Only those that still lack a partner are held. */
export async function compareCampaigns(beforeFolder: string, afterFolder: string): Promise<Comparison> {
  const empty = DIFFERENCES.map((kind) => [kind, { count: 0, cases: [] }]);
  const found = Object.fromEntries(empty) as Pick<Comparison, Kind>;
  let [unchanged, paired] = [0, 0];
  const note = (name: string, side: number, own: Side, other: Side | null): void => {
    const [before, after] = side === 0 ? [own, other] : [other, own];
    const kind = kindOf(before, after);
    paired += Number(other !== null);
    if (kind === undefined) unchanged++;
    else if (++found[kind].count <= MAX_LISTED) found[kind].cases.push({ name, before, after });
  };

  const readers = [beforeFolder, afterFolder].map(finishedRecords);
  const waiting = readers.map(() => new Map<string, Side[]>());
  for (let isDone = false; !isDone;) {
    isDone = true;
    for (const [side, reader] of readers.entries()) {
      const { done, value } = await reader.next();
      if (done) continue;
      isDone = false;
      const { id, verdict, outcome, signature, digest, search, cause } = value;
      const [name, own] = [nameOf(value), { id, verdict, outcome, signature, digest, search, cause }];
      const partners = waiting[1 - side].get(name);
      if (partners?.length === 1) waiting[1 - side].delete(name);
      if (partners) note(name, side, own, partners.shift() as Side);
      else waiting[side].set(name, [...(waiting[side].get(name) ?? []), own]);
    }
  }
  for (const [side, unpaired] of waiting.entries())
    for (const [name, sides] of unpaired) for (const own of sides) note(name, side, own, null);
  return {
    formatVersion: 1,
    verdict: found.newlyFailing.count === 0 && paired > 0 ? 'pass' : 'fail',
    unchanged,
    ...found,
  };
}
