import { CampaignState, campaignStateName, CampaignStatus, FarmServiceDefinition } from '@hdmi-lab/proto';
import { printResult } from '../output';
import { formatTable } from '../table';
import { withLab } from './lab-access';
import type { LabFlags } from './lab-options';
import { timeOf } from './runs';

function jsonOf(campaign: CampaignStatus): Omit<CampaignStatus, 'state'> & { state: string } {
  return { ...campaign, state: campaignStateName(campaign.state) };
}

export async function listCampaigns(flags: LabFlags): Promise<void> {
  const response = await withLab(flags, (connection) => connection.client(FarmServiceDefinition).listCampaigns({}));
  printResult({ campaigns: response.campaigns.map(jsonOf) }, flags, ({ campaigns }) => {
    const rows = campaigns.map(({ id, submittedMs, state, doneCases, cases, failedCases, name }) => [
      id,
      timeOf(submittedMs),
      state,
      `${doneCases}/${cases}`,
      failedCases,
      name,
    ]);
    return rows.length === 0
      ? 'The lab has no campaigns.'
      : formatTable([['CAMPAIGN', 'SUBMITTED', 'STATE', 'CASES', 'FAILED', 'NAME'], ...rows]);
  });
}

export async function cancelCampaign(id: string, flags: LabFlags): Promise<void> {
  const response = await withLab(flags, (connection) =>
    connection.client(FarmServiceDefinition).cancelCampaign({ id }),
  );
  const campaign = CampaignStatus.create(response.campaign);
  printResult(jsonOf(campaign), flags, ({ state }) =>
    campaign.state === CampaignState.CANCELED ? `${id} is canceled.` : `${id} had already ended: it is ${state}.`,
  );
}
