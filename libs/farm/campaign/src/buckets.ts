import { join } from 'node:path';
import type { Job } from '@hdmi-lab/dataflow';
import type { CaseResult, Reduction } from './case-result';
import { caseAt, jobOf } from './cases';
import { createCampaign, sha256, type Campaign } from './definition';
import { devicesNamed } from './devices';
import type { Executor } from './runner';
import { faultsOf, framesOf, reduce } from './shrink';
import { FAILURES_FOLDER } from './store/folder';
import { recordOf } from './store/records';
import { saveScenario } from './store/save-scenario';
import type { Bucket, Shrunk } from './summary/summary';
import type { Group } from './summary/tally';

export interface BucketOptions {
  /** Without it, nothing is shrunk. */
  readonly execute?: Executor;
  readonly out?: string;
  replayOf(id: number): string;
}

/** The run that a result describes. */
export function jobShownBy(campaign: Campaign, { id, search }: Pick<CaseResult, 'id' | 'search'>): Job {
  const key = campaign.definition.search?.key;
  return jobOf(campaign, caseAt(campaign.definition, id), key && search ? { [key]: search.shown } : {});
}

/** Shrinking is a campaign too, so it runs where the cases ran: in parallel, and with whatever only workers have. */
async function reductionsOf(
  campaign: Campaign,
  jobs: readonly Job[],
  execute: Executor,
): Promise<(Reduction | undefined)[]> {
  if (jobs.length === 0) return [];
  const bases = jobs.map(({ scenario, files }) => ({
    scenario,
    files: Object.fromEntries([...files].map(([name, content]) => [name, sha256(content)])),
  }));
  const { formatVersion, name = 'campaign' } = campaign.definition;
  // Workers give the same results as the six services and are far faster, but may not have their devices.
  const through = devicesNamed(campaign.definition).length > 0 ? campaign.definition.through : 'worker';
  const shrinking = createCampaign(
    {
      ...{ formatVersion, name: `shrinking ${name}`.slice(0, 200), bases, matrix: [], random: [], files: {} },
      ...{ caseCharacters: Number.MAX_SAFE_INTEGER, shrink: true, through },
    },
    new Set(jobs.flatMap(({ files }) => [...files.values()])),
  );
  const reductions = [];
  for await (const results of execute(shrinking, 0)) reductions.push(...results.map(({ reduction }) => reduction));
  return reductions;
}

/** Saves a case's shrunk scenario in `out`, if there is one, and says where. */
export function savedShrunk(
  { id, signature }: CaseResult,
  job: Job,
  shrunk: Omit<Shrunk, 'file'>,
  out?: string,
): Shrunk {
  const { scenario } = shrunk;
  const file = `${FAILURES_FOLDER}/${id}-${String(signature).replace(/\W+/g, '-').slice(0, 80)}.yaml`;
  if (out !== undefined) saveScenario(join(out, file), { ...job, scenario }, `Case ${id}, shrunk. ${signature}`);
  return { ...shrunk, file: out === undefined ? null : file };
}

function shrunkOf(job: Job, reduction: Reduction): Omit<Shrunk, 'file'> {
  const { scenario = reduce(job.scenario, reduction), events = null, explanation = [] } = reduction;
  return {
    ...{ scenario, events, explanation },
    faults: { before: faultsOf(job.scenario).length, after: faultsOf(scenario).length },
    frames: { before: framesOf(job.scenario), after: reduction.frames },
  };
}

export async function bucketsOf(
  campaign: Campaign,
  groups: readonly Group[],
  options: BucketOptions,
): Promise<Bucket[]> {
  const { execute, out } = options;
  const ran = groups.filter(({ first }) => first.digest !== null);
  const jobs = ran.map(({ first }) => jobShownBy(campaign, first));
  const reductions = execute ? await reductionsOf(campaign, jobs, execute) : [];
  return groups.map((group) => {
    const { first, cases, ids } = group;
    const index = ran.indexOf(group);
    const reduction = reductions[index];
    return {
      ...{ signature: String(first.signature), outcome: first.outcome, cases, ids },
      cause: first.cause ?? null,
      values: recordOf(campaign.definition, first).values,
      reason: first.reason,
      replay: options.replayOf(first.id),
      shrunk: reduction ? savedShrunk(first, jobs[index], shrunkOf(jobs[index], reduction), out) : null,
    };
  });
}
