import { LabError } from '@hdmi-lab/errors';
import { bucketsOf } from './buckets';
import type { Campaign } from './definition';
import { capabilitiesNamed, describeChange, findDifference, provenanceHere, type Provenance } from './provenance';
import { replayCommand } from './replay-command';
import type { Executor } from './runner';
import { casesInShard, WHOLE, type Shard } from './shard';
import { OutputFolder, type PageMaker } from './store/folder';
import type { CampaignSummary } from './summary/summary';
import { Tally } from './summary/tally';

/** Where cases run. */
export interface Venue {
  readonly execute: Executor;
  /** What the campaign's cases run on now. That of this process, unless given. */
  identify?(campaign: Campaign): Promise<Provenance>;
  /** How many of the results that it gave were there before it was asked. */
  countReused?(): number;
}

export interface CampaignOptions extends Venue {
  /** What `hdmi-lab replay` is to be given, if there is no `out`. */
  readonly source: string;
  readonly out?: string;
  /** Without it, `out` gets no page. */
  readonly makePage?: PageMaker;
  /** Drops what `out` holds of a stopped campaign, which otherwise resumes. */
  readonly restart?: boolean;
  /** Runs only these cases, with an executor from `createShardExecutor`. */
  readonly shard?: Shard & { readonly execute: Executor };
  /** True unless given. */
  readonly shrink?: boolean;
  /** Called before the first case that is left to run, and after each chunk. */
  onProgress?(done: number, failed: number): void;
  /** Called if what `out` held cannot be reused. */
  onDropped?(reason: string): void;
}

export async function runCampaign(campaign: Campaign, options: CampaignOptions): Promise<CampaignSummary> {
  const { execute, out, source, restart = false, shrink = true } = options;
  const replayOf = (id: number): string => replayCommand(out ?? source, id);
  const { execute: executeCases, ...shard } = options.shard ?? { ...WHOLE, execute };
  const cases = casesInShard(shard, campaign.cases);
  const tally = new Tally(campaign.definition, shard);
  const folder = out === undefined ? undefined : new OutputFolder(out, campaign, shard);
  const identify = async (): Promise<Provenance> =>
    options.identify?.(campaign) ?? provenanceHere(capabilitiesNamed(campaign.definition));
  const dropped = await folder?.open(restart, identify, (result) => tally.add(result));
  if (dropped !== undefined) options.onDropped?.(dropped);
  const resumed = tally.cases;
  let first = options.identify ? undefined : await identify();
  /** Results are kept only if nothing that decides them has changed since the first. */
  const confirm = async (): Promise<Provenance> => {
    const now = await identify();
    const changed = findDifference((first ??= now), now);
    if (changed !== undefined) throw new LabError('lab', describeChange(changed));
    return now;
  };
  try {
    options.onProgress?.(tally.cases, tally.failed);
    for await (const results of tally.cases < cases ? executeCases(campaign, tally.cases) : []) {
      const provenance = await confirm();
      for (const result of results) tally.add(result);
      folder?.append(results, provenance);
      options.onProgress?.(tally.cases, tally.failed);
    }
    if (tally.cases !== cases) throw new LabError('lab', `${tally.cases} of ${cases} cases came back`);
    // There may be more shards than cases.
    if (cases === 0) folder?.append([], await confirm());
    const reused = resumed + (options.countReused?.() ?? 0);
    const buckets = await bucketsOf(campaign, tally.groups, { execute: shrink ? execute : undefined, out, replayOf });
    if (first) await confirm();
    const summary = tally.summarize(buckets, reused);
    await folder?.finish(summary, replayOf, options.makePage);
    return summary;
  } finally {
    folder?.release();
  }
}
