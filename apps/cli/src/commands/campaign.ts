import { availableParallelism } from 'node:os';
import { LabError } from '@hdmi-lab/errors';
import {
  casesInShard,
  createCaseRunner,
  createExecutor,
  createShardExecutor,
  devicesHere,
  devicesNamed,
  isIdentifiedOnFarm,
  loadCampaign,
  RUN_DESIGNS,
  runCampaign,
  simulatorsHere,
  simulatorsNamed,
  type Campaign,
  type CampaignOptions,
  type Shard,
  type Venue,
} from '@hdmi-lab/campaign';
import { readTimeouts, TICK_MS } from '@hdmi-lab/settings';
import { missingTool } from '@hdmi-lab/simulators';
import { deliverCampaign, makePage } from '../campaign-output';
import { createCaseProgress } from '../case-progress';
import { tell } from '../runner';
import type { LabAccessFlags } from './lab-options';

interface CampaignFlags extends LabAccessFlags {
  readonly lab?: string;
  readonly workers?: number;
  readonly shard?: Shard;
  readonly out?: string;
  readonly restart?: boolean;
  readonly fresh?: boolean;
  readonly shrink: boolean;
  readonly json?: boolean;
}

type OpenVenue = Venue & Pick<CampaignOptions, 'shard'> & { close(): unknown };

async function openLocalVenue(
  { definition }: Campaign,
  { workers = availableParallelism(), shard }: CampaignFlags,
): Promise<OpenVenue> {
  const missing = devicesNamed(definition).find((device) => !devicesHere().has(device));
  if (missing !== undefined)
    throw new LabError('input', `there is no device "${missing}" here; give --device ${missing}=COMMAND`);
  // The designs are the user's own.
  process.env[RUN_DESIGNS] = '1';
  const absent = simulatorsNamed(definition).find((name) => !simulatorsHere().some(([here]) => here === name));
  if (absent !== undefined) throw missingTool(absent);
  const stuckMs = readTimeouts(process.env).stuckTicks * TICK_MS;
  const bus =
    definition.through === 'services' ? await (await import('@hdmi-lab/local-lab')).startPrivateBus() : undefined;
  const runners = Array.from({ length: workers }, () =>
    createCaseRunner({ stuckMs, onServices: bus && ((job) => bus.run(job)) }),
  );
  return {
    execute: createExecutor(runners),
    shard: shard && { ...shard, execute: createShardExecutor(runners, shard) },
    close() {
      for (const runner of runners) runner.close();
      return bus?.close();
    },
  };
}

async function openFarmVenue(address: string, flags: CampaignFlags): Promise<OpenVenue> {
  const [{ connectToLab, createFarmVenue }, { labOptionsOf }] = await Promise.all([
    import('@hdmi-lab/grpc'),
    import('./lab-access'),
  ]);
  const connection = connectToLab(address, labOptionsOf(flags));
  return { ...createFarmVenue(connection, tell, flags.fresh), close: () => connection.close() };
}

export async function campaign(source: string, flags: CampaignFlags): Promise<void> {
  const { lab, workers, shard, out, restart, shrink } = flags;
  if (lab === undefined && (flags.token ?? flags.tls ?? flags.tlsCa) !== undefined)
    throw new LabError('input', '--token, --tls and --tls-ca need --lab');
  if (lab !== undefined && workers !== undefined)
    tell("--workers has no effect with --lab: all of the lab's workers take part");
  if (restart && out === undefined) throw new LabError('input', '--restart needs --out');
  const loaded = loadCampaign(source, tell);
  const venue = await (lab === undefined ? openLocalVenue(loaded, flags) : openFarmVenue(lab, flags));
  const progress = createCaseProgress(shard ? casesInShard(shard, loaded.cases) : loaded.cases, tell);
  const fresh = flags.fresh || (lab !== undefined && !isIdentifiedOnFarm(loaded.definition));
  const onDropped = (reason: string): void => tell(`${out}: its results are not reused, since ${reason}`);
  const options = { ...venue, source, out, restart: restart || fresh, shrink, onProgress: progress.update, onDropped };
  const summary = await runCampaign(loaded, { ...options, makePage }).finally(() => {
    progress.stop();
    return venue.close();
  });
  deliverCampaign(summary, flags);
}
