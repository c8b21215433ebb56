import { LabError, messageOf } from '@hdmi-lab/errors';
import type { Job } from '@hdmi-lab/dataflow';
import type { Report } from '@hdmi-lab/verdict';
import { KeyError } from '@hdmi-lab/scenario';
import { resultOf, resultWithoutRun, type CaseResult } from './case-result';
import { caseAt, jobOf } from './cases';
import type { Campaign } from './definition';
import { explainFailure } from './explain/explain-failure';
import { withHitsListed } from './explain/hit-listing';
import { searchThreshold } from './search';

/** Where a case's runs take place: in this process, on the services, or with a device in the loop. */
export type JobRunner = (job: Job) => Promise<Report>;

const isRefusal = (error: unknown): error is LabError => error instanceof LabError && error.code === 'input';

/** A report with more would cost time, and on the six services would not fit in a message. */
const LISTED_HITS = 2000;
/** Shrinking chooses among the listed hits, and is seldom done. */
const LISTED_HITS_TO_SHRINK = 50_000;

async function judge(campaign: Campaign, id: number, runJob: JobRunner): Promise<CaseResult> {
  const { search, shrink: isShrinking, through } = campaign.definition;
  const hits = isShrinking && through === 'worker' ? LISTED_HITS_TO_SHRINK : LISTED_HITS;
  const run: JobRunner = (job) => runJob({ ...job, scenario: withHitsListed(job.scenario, hits) });
  const subject = caseAt(campaign.definition, id);
  if (search) return searchThreshold(id, search, (value) => run(jobOf(campaign, subject, { [search.key]: value })));
  const job = jobOf(campaign, subject);
  const report = await run(job);
  const result = resultOf(id, report);
  if (!isShrinking || result.verdict === 'pass') return result;
  const reduction = await explainFailure(job.scenario, report, async (scenario) => {
    try {
      return await run({ ...job, scenario });
    } catch (error) {
      if (isRefusal(error)) return undefined;
      throw error;
    }
  });
  return { ...result, reduction };
}

/** Whatever the case itself brings about is its result. Only a fault of the lab around it is thrown. */
export async function runCase(campaign: Campaign, id: number, run: JobRunner): Promise<CaseResult> {
  try {
    return await judge(campaign, id, run);
  } catch (error) {
    if (isRefusal(error)) {
      const cause = error instanceof KeyError ? error.path.map(String).join('.') : 'the scenario';
      return { ...resultWithoutRun(id, 'refused', error.message, cause), verdict: campaign.definition.refused };
    }
    if (error instanceof LabError) throw error;
    return resultWithoutRun(id, 'set-aside', `internal error: ${messageOf(error)}`, 'internal error');
  }
}
