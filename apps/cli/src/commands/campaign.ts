import { availableParallelism } from 'node:os';
import { LabError } from '@hdmi-lab/base';
import { createExecutor, createInlineRunner, createProcessRunner, loadCampaign, runCampaign } from '@hdmi-lab/campaign';
import type { Campaign, Executor } from '@hdmi-lab/campaign';
import { summarizeCampaign } from '@hdmi-lab/report';
import { EXIT } from '../exit-codes';
import { exitWith, printResult } from '../output';
import { createCaseProgress } from '../progress';
import { tell } from '../runner';

interface CampaignFlags {
  readonly workers?: number;
  readonly out?: string;
  readonly restart?: boolean;
  readonly shrink: boolean;
  readonly json?: boolean;
}

/** Where cases run. */
interface Venue {
  readonly execute: Executor;
  close(): unknown;
}

async function openLocalVenue({ definition }: Campaign, workers = availableParallelism()): Promise<Venue> {
  const bus = definition.through === 'services' ? await (await import('@hdmi-lab/nats')).startPrivateBus() : undefined;
  const processes = Array.from({ length: workers }, () => createProcessRunner());
  const onBus = bus ? processes.map(() => createInlineRunner((job) => bus.run(job))) : processes;
  return {
    execute: (campaign, first) =>
      createExecutor(campaign.definition.through === 'services' ? onBus : processes)(campaign, first),
    close() {
      for (const runner of [...processes, ...onBus]) runner.close();
      return bus?.close();
    },
  };
}

export async function campaign(source: string, flags: CampaignFlags): Promise<void> {
  const { out, restart, shrink } = flags;
  if (restart && out === undefined) throw new LabError('input', '--restart needs --out');
  const loaded = loadCampaign(source, tell);
  const venue = await openLocalVenue(loaded, flags.workers);
  const progress = createCaseProgress(loaded.cases, tell);
  const options = { execute: venue.execute, source, out, restart, shrink, onProgress: progress.update };
  const summary = await runCampaign(loaded, options).finally(() => {
    progress.stop();
    return venue.close();
  });
  printResult(summary, flags, summarizeCampaign);
  if (summary.outcomes['set-aside']) process.exitCode = EXIT.labFailed;
  else exitWith(summary.verdict);
}
