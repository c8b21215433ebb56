import { LabError } from '@hdmi-lab/errors';
import type { Job } from '@hdmi-lab/dataflow';
import { jobShownBy } from './buckets';
import type { CaseResult } from './case-result';
import { runScenarioOrDesign } from './designs';
import { loadCampaign } from './load';
import { runCase } from './run-case';
import { isCampaignOutput, readStoredCampaign, storedRecords } from './store/folder';

export interface FoundCase {
  readonly job: Job;
  /** What this very run gave in the campaign, if `source` holds that. */
  readonly recordedDigest: string | null;
}

async function findRecord(folder: string, id: number): Promise<CaseResult | undefined> {
  for await (const record of storedRecords(folder)) if (record.id === id) return record;
  return undefined;
}

/** `source` is a campaign, or its output folder. `isBeyond` asks for the run just past a search's threshold. */
export async function findCase(source: string, id: number, isBeyond = false): Promise<FoundCase> {
  const isOutput = isCampaignOutput(source);
  const campaign = isOutput ? readStoredCampaign(source) : loadCampaign(source);
  if (id >= campaign.cases) throw new LabError('input', `${source}: no case ${id}; it has 0 to ${campaign.cases - 1}`);
  const record = isOutput ? await findRecord(source, id) : undefined;
  if (!campaign.definition.search) {
    if (isBeyond) throw new LabError('input', `${source}: --beyond is for a campaign with a search`);
    return { job: jobShownBy(campaign, { id }), recordedDigest: record?.digest ?? null };
  }
  const { search, outcome, reason } = record?.search ? record : await runCase(campaign, id, runScenarioOrDesign);
  if (!search) throw new LabError(outcome === 'refused' ? 'input' : 'lab', `case ${id}: ${reason}`);
  const shown = isBeyond ? search.fails : search.shown;
  if (shown === null) throw new LabError('input', `case ${id} passed over the whole range, so nothing lies beyond`);
  return {
    job: jobShownBy(campaign, { id, search: { ...search, shown } }),
    recordedDigest: shown === search.shown ? (record?.digest ?? null) : null,
  };
}
