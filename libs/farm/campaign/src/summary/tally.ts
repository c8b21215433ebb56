import { createHash } from 'node:crypto';
import { plural } from '@hdmi-lab/phrasing';
import { CASE_OUTCOMES, type CaseResult } from '../case-result';
import type { Definition } from '../definition';
import { idInShard, nameOfShard, WHOLE } from '../shard';
import { CoverageTally } from './coverage';
import { SUMMARY_FORMAT_VERSION, type Bucket, type CampaignSummary } from './summary';
import { Counter, SweepTally } from './sweeps';
import { ThresholdTally } from './thresholds';

/** More than the causes times the outcomes that go with them. */
const MAX_BUCKETS = 500;
const MAX_LISTED_IDS = 20;

export interface Group {
  readonly first: CaseResult;
  readonly ids: number[];
  cases: number;
}

/** Sums up results, which must come in order, in memory that does not grow with their number. */
export class Tally {
  cases = 0;
  failed = 0;
  private characters = 0;
  private readonly hash = createHash('sha256');
  private readonly total = new Counter();
  private readonly sweeps: SweepTally;
  private readonly thresholds?: ThresholdTally;
  private readonly coverage = new CoverageTally();
  private readonly unfired = { cases: 0, ids: [] as number[] };
  private readonly bySignature = new Map<string, Group>();
  private ungrouped = 0;

  constructor(
    private readonly definition: Definition,
    private readonly shard = WHOLE,
  ) {
    this.sweeps = new SweepTally(definition);
    if (definition.search) this.thresholds = new ThresholdTally(definition, definition.search, shard.count);
  }

  /** The largest first. */
  get groups(): Group[] {
    return [...this.bySignature.values()].sort((a, b) => b.cases - a.cases);
  }

  add(result: CaseResult): void {
    const { id, signature, search } = result;
    const due = idInShard(this.shard, this.cases);
    if (id !== due) throw new Error(`case ${id} came where case ${due} was due`);
    this.cases++;
    this.failed += Number(result.verdict === 'fail');
    this.characters += result.characters;
    this.hash.update(`${result.digest ?? result.outcome}${search ? ` ${search.survives}` : ''}\n`);
    for (const part of [this.total, this.sweeps, this.coverage, this.thresholds]) part?.add(result);

    const count = (group: Omit<Group, 'first'>): void => void (++group.cases <= MAX_LISTED_IDS && group.ids.push(id));
    if (result.unfired.length > 0) count(this.unfired);
    if (signature === null) return;
    if (!this.bySignature.has(signature) && this.bySignature.size < MAX_BUCKETS)
      this.bySignature.set(signature, { first: result, ids: [], cases: 0 });
    const group = this.bySignature.get(signature);
    if (group) count(group);
    else this.ungrouped++;
  }

  summarize(buckets: readonly Bucket[], reused = 0): CampaignSummary {
    const { definition, shard, thresholds, ungrouped } = this;
    const { cases, passed, failed, outcomes, failureRate } = this.total.counts;
    const skipped = cases - passed - failed;
    const asides = [
      ...(outcomes.refused ? [`${outcomes.refused} refused by the model${skipped > 0 ? ' and skipped' : ''}`] : []),
      ...(outcomes['set-aside'] ? [`${outcomes['set-aside']} set aside`] : []),
    ];
    const isShard = shard.count > 1;
    const among = `${plural(cases, 'case')}${isShard ? ` of shard ${nameOfShard(shard)}` : ''}`;
    const main = `${failed > 0 ? failed : passed} of ${among} ${failed > 0 ? 'failed' : 'passed'}`;
    return {
      formatVersion: SUMMARY_FORMAT_VERSION,
      ...(definition.name !== undefined && { name: definition.name }),
      // Whether anything passed at all is for the merge to judge.
      verdict: failed === 0 && (passed > 0 || isShard) ? 'pass' : 'fail',
      reason: asides.length > 0 ? `${main} (${asides.join(', ')})` : main,
      digest: this.hash.copy().digest('hex').slice(0, 32),
      ...{ cases, characters: this.characters, passed, failed, skipped, reused },
      outcomes: Object.fromEntries(CASE_OUTCOMES.map((outcome) => [outcome, outcomes[outcome] ?? 0])),
      failureRate,
      unfired: this.unfired,
      ...this.sweeps.summary,
      search:
        definition.search && thresholds ? { key: definition.search.key, thresholds: thresholds.thresholds } : null,
      coverage: this.coverage.coverage,
      buckets,
      notes: [
        ...this.sweeps.notes,
        ...(thresholds?.notes ?? []),
        ...(ungrouped > 0 ? [`${plural(ungrouped, 'case')} did not fit in the first ${MAX_BUCKETS} buckets`] : []),
      ],
    };
  }
}
