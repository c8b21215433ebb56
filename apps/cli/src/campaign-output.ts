import { listCases, type CampaignSummary } from '@hdmi-lab/campaign';
import { summarizeCampaign, type View } from '@hdmi-lab/campaign-report';
import { renderPage } from '@hdmi-lab/report';
import { EXIT } from './exit-codes';
import { exitWith, printResult } from './output';

export interface CampaignOutputFlags {
  readonly out?: string;
  readonly json?: boolean;
}

export async function makePage(summary: CampaignSummary, folder: string): Promise<string> {
  const view: View = { kind: 'campaign', summary, cases: await listCases(folder) };
  return renderPage(view);
}

/** Prints a campaign's summary and sets the exit code. */
export function deliverCampaign(summary: CampaignSummary, flags: CampaignOutputFlags): void {
  printResult(summary, flags, summarizeCampaign);
  if (summary.outcomes['set-aside']) process.exitCode = EXIT.labFailed;
  else exitWith(summary.verdict);
}
