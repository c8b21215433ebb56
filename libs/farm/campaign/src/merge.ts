// Joins the folders of a campaign's shards. Nothing is run, so it needs no device and no simulator.
import { existsSync, realpathSync } from 'node:fs';
import { LabError } from '@hdmi-lab/errors';
import { bucketsOf, jobShownBy, savedShrunk } from './buckets';
import type { Campaign } from './definition';
import { findDifference, type Provenance } from './provenance';
import { replayCommand } from './replay-command';
import { casesInShard, nameOfShard, type Shard } from './shard';
import {
  OutputFolder,
  readStoredCampaign,
  storedProvenance,
  storedRecords,
  storedShard,
  storedSummary,
  type PageMaker,
} from './store/folder';
import type { CaseRecord } from './store/records';
import type { CampaignSummary } from './summary/summary';
import { Tally } from './summary/tally';

const MAX_NAMED = 20;
const CASES_A_WRITE = 1000;

interface Part {
  readonly folder: string;
  readonly fingerprint: string;
  readonly shard: Shard;
  readonly provenance?: Provenance;
  readonly summary?: CampaignSummary;
}

function refuse(message: string): never {
  throw new LabError('input', message);
}

function checkAlike([first, ...others]: readonly Part[]): void {
  for (const { folder, fingerprint, shard, provenance } of others) {
    const both = `${first.folder} and ${folder}`;
    if (fingerprint !== first.fingerprint) refuse(`${both} are shards of different campaigns`);
    if (shard.count !== first.shard.count)
      refuse(`${both} are of different splits: shards ${nameOfShard(first.shard)} and ${nameOfShard(shard)}`);
    if (!provenance || !first.provenance) continue;
    const changed = findDifference(first.provenance, provenance) ?? findDifference(provenance, first.provenance);
    if (changed !== undefined) refuse(`${both} cannot be merged, since ${changed} differs between them`);
  }
}

/** Names every shard that is wanting, so that one more round of jobs mends them all. */
function checkComplete(parts: readonly Part[]): void {
  const { count } = parts[0].shard;
  const missing: string[] = [];
  const problems: string[] = [];
  for (let index = 1; index <= count; index++) {
    const name = nameOfShard({ index, count });
    const found = parts.filter(({ shard }) => shard.index === index);
    if (found.length === 0) missing.push(name);
    if (found.length > 1)
      problems.push(`shard ${name} is repeated, in ${found.map(({ folder }) => folder).join(' and ')}`);
    for (const { folder, summary, provenance } of found) {
      if (!summary) problems.push(`shard ${name} in ${folder} is unfinished; its own command resumes it`);
      else if (!provenance) problems.push(`${folder} does not say which build of hdmi-lab made it`);
    }
  }
  const some = (items: string[]): string[] =>
    items.length > MAX_NAMED ? [...items.slice(0, MAX_NAMED), `and ${items.length - MAX_NAMED} more`] : items;
  if (missing.length > 0)
    problems.unshift(
      missing.length > 1 ? `shards ${some(missing).join(', ')} are missing` : `shard ${missing[0]} is missing`,
    );
  if (problems.length > 0) refuse(`cannot merge: ${some(problems).join('; ')}`);
}

async function* recordsInOrder(campaign: Campaign, parts: readonly Part[]): AsyncGenerator<CaseRecord> {
  const readers = parts.map(({ folder }) => storedRecords(folder));
  try {
    for (let id = 0; id < campaign.cases; id++) {
      const { folder, shard } = parts[id % parts.length];
      const { done, value } = await readers[id % parts.length].next();
      if (done) {
        const held = `${Math.floor(id / parts.length)} of its ${casesInShard(shard, campaign.cases)} cases`;
        refuse(`cannot merge: shard ${nameOfShard(shard)} in ${folder} is unfinished; it holds ${held}`);
      }
      yield value;
    }
  } finally {
    for (const reader of readers) await reader.return(undefined);
  }
}

export async function mergeShards(
  folders: readonly string[],
  out?: string,
  makePage?: PageMaker,
): Promise<CampaignSummary> {
  const parts = folders.map((folder): Part => {
    const { fingerprint } = readStoredCampaign(folder);
    if (out !== undefined && existsSync(out) && realpathSync(out) === realpathSync(folder))
      refuse(`${out}: this is one of the shards; choose another folder for --out`);
    const [shard, provenance, summary] = [storedShard(folder), storedProvenance(folder), storedSummary(folder)];
    return { folder, fingerprint, shard, provenance, summary };
  });
  checkAlike(parts);
  checkComplete(parts);
  parts.sort((a, b) => a.shard.index - b.shard.index);
  const campaign = readStoredCampaign(parts[0].folder);
  const provenance = parts[0].provenance as Provenance;
  const partOf = (id: number): Part => parts[id % parts.length];
  const replayOf = (id: number): string => replayCommand(out ?? partOf(id).folder, id);

  // Every record is read before `out` is touched, so a damaged shard costs nothing that was there.
  const tally = new Tally(campaign.definition);
  for await (const record of recordsInOrder(campaign, parts)) tally.add(record);
  const folder = out === undefined ? undefined : new OutputFolder(out, campaign);
  folder?.claimForMerge();
  try {
    const { groups } = tally;
    const buckets = (await bucketsOf(campaign, groups, { replayOf })).map((bucket, index) => {
      // The first case of a bucket is also the first of that bucket in its own shard, which has shrunk it.
      const { first } = groups[index];
      const shrunk = partOf(first.id).summary?.buckets.find(({ ids }) => ids[0] === first.id)?.shrunk;
      return shrunk ? { ...bucket, shrunk: savedShrunk(first, jobShownBy(campaign, first), shrunk, out) } : bucket;
    });
    const summary = tally.summarize(
      buckets,
      parts.reduce((sum, part) => sum + (part.summary?.reused ?? 0), 0),
    );
    if (!folder) return summary;
    const waiting: CaseRecord[] = [];
    for await (const record of recordsInOrder(campaign, parts))
      if (waiting.push(record) === CASES_A_WRITE) folder.append(waiting.splice(0), provenance);
    folder.append(waiting, provenance);
    await folder.finish(summary, replayOf, makePage);
    return summary;
  } finally {
    folder?.release();
  }
}
