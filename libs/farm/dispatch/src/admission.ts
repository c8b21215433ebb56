import { randomBytes } from 'node:crypto';
import { LabError } from '@hdmi-lab/errors';
import {
  capabilitiesNeeded,
  chunkCasesOf,
  findDifference,
  isIdentifiedOnFarm,
  narrowTo,
  type Campaign,
  type Provenance,
} from '@hdmi-lab/campaign';
import { createTurns, LAB_BUILD, RequestError } from '@hdmi-lab/platform';
import { CampaignBundle, CampaignState, CampaignStatus, StoredCampaign, type ServiceStatus } from '@hdmi-lab/proto';
import { campaignFromBundle } from './campaign-bundle';
import { RECORD_FORMAT_VERSION, type CampaignRecord, type CampaignRecords } from './campaign-records';
import { chooseProvenance, describeLeftOut, describeMissingCrew, workersAmong } from './crew';
import { OWN_QUEUE, type Dispatcher, type FarmParts } from './dispatcher';

/** SubmitCampaignRequest in farm.proto describes the fields. */
export interface Submission {
  readonly bundle: CampaignBundle;
  readonly firstCase?: number;
  readonly provenance?: Provenance;
  readonly fresh?: boolean;
  readonly idempotencyKey?: string;
}

export interface Admitted {
  readonly campaign: CampaignStatus;
  readonly reusedCases: number;
  readonly note: string;
}

const MAX_RUNNING = 1024;
const MAX_KEY_CHARACTERS = 200;
/** Workers are told every open campaign's provenance in one message. */
const MAX_PROVENANCE_CHARACTERS = 8000;

/** Decides whether a submission joins a campaign that the lab has, or starts one. */
export class Admission {
  private readonly inTurn = createTurns();

  constructor(
    private readonly parts: FarmParts,
    private readonly records: CampaignRecords,
    private readonly dispatcher: Pick<Dispatcher, 'markCollected'>,
  ) {}

  /** Workers are asked anew, since a device may have been rebuilt a moment ago. */
  async identify(names: readonly string[]): Promise<{ provenance?: Provenance; obstacle: string }> {
    const workers = await this.askWorkers();
    const provenance = presentProvenance(names, workers);
    return { provenance, obstacle: provenance ? '' : describeMissingCrew(names, undefined, workers) };
  }

  async submit(submission: Submission): Promise<Admitted> {
    const { bundle, firstCase = 0, idempotencyKey = '' } = submission;
    const campaign = campaignFromBundle(bundle);
    const names = capabilitiesNeeded(campaign.definition);
    const asked = submission.provenance && narrowTo(names, submission.provenance);
    if (firstCase >= campaign.cases)
      throw new LabError('input', `there is no case ${firstCase} among ${campaign.cases}`);
    if (submission.provenance && !asked) throw new LabError('input', `the provenance must name ${names.join(' and ')}`);
    if (idempotencyKey.length > MAX_KEY_CHARACTERS)
      throw new LabError('input', `an idempotency key has at most ${MAX_KEY_CHARACTERS} characters`);
    if (JSON.stringify([names, asked]).length > MAX_PROVENANCE_CHARACTERS)
      throw new LabError(
        'input',
        `what a campaign needs of a worker must fit in ${MAX_PROVENANCE_CHARACTERS} characters`,
      );

    const workers = await this.askWorkers();
    const provenance = asked ?? chooseProvenance(names, workers);
    const note = provenance ? describeLeftOut(provenance, workers) : '';
    const admitted = await this.inTurn(async () => {
      const twins = this.records.all().filter((record) => canServe(record, campaign, firstCase));
      const repeated = twins.find((record) => idempotencyKey !== '' && record.idempotencyKey === idempotencyKey);
      if (repeated) return { campaign: repeated.status, reusedCases: 0, note };
      const joinable =
        submission.fresh || !isIdentifiedOnFarm(campaign.definition) ? [] : twins.filter(({ collected }) => !collected);
      const joined = chooseTwin(joinable, asked ?? presentProvenance(names, workers), asked !== undefined);
      if (joined)
        return { campaign: joined.status, reusedCases: Math.max(0, joined.status.doneCases - firstCase), note };
      return { campaign: await this.start(campaign, { ...submission, provenance }), reusedCases: 0, note };
    });
    if (submission.fresh) await this.retireBefore(admitted.campaign, campaign);
    return admitted;
  }

  /** One asks for fresh results after a change that the lab cannot see, so the earlier ones must not come back. */
  private async retireBefore({ id, submittedMs }: CampaignStatus, campaign: Campaign): Promise<void> {
    for (const { status, fingerprint, collected } of this.records.all()) {
      const isEarlier = status.id !== id && status.submittedMs <= submittedMs;
      if (isEarlier && !collected && fingerprint === campaign.fingerprint)
        await this.dispatcher.markCollected(status.id);
    }
  }

  private async askWorkers(): Promise<ServiceStatus[]> {
    return workersAmong(await this.parts.registry.rollCall('worker'));
  }

  private async start(campaign: Campaign, submission: Submission): Promise<CampaignStatus> {
    const { store, gauge, log } = this.parts;
    const { definition, fingerprint, cases } = campaign;
    const { firstCase = 0, provenance, idempotencyKey } = submission;
    if (this.records.running().length >= MAX_RUNNING)
      throw new RequestError('full', `${MAX_RUNNING} campaigns are running, which is the limit`);
    const encoded = CampaignBundle.encode(submission.bundle).finish();
    gauge.checkRoomFor(encoded.length);
    const id = `campaign-${randomBytes(6).toString('hex')}`;
    const bundle = await store.inputs.put(id, encoded);
    const record = StoredCampaign.create({
      formatVersion: RECORD_FORMAT_VERSION,
      bundle,
      storedBytes: bundle.sizeBytes,
      fingerprint,
      idempotencyKey,
      chunkCases: chunkCasesOf(campaign),
      queue: OWN_QUEUE,
      throughServices: definition.through === 'services',
      capabilities: capabilitiesNeeded(definition),
    });
    const progress = { state: CampaignState.RUNNING, cases, firstCase, doneCases: firstCase };
    const status = CampaignStatus.create({
      id,
      name: definition.name,
      submittedMs: Date.now(),
      provenance,
      ...progress,
    });
    log.info({ campaignId: id, cases, firstCase }, 'campaign submitted');
    return this.records.save({ ...record, status }).catch(async (error: unknown) => {
      await store.inputs.removeAll(id).catch(() => undefined);
      throw error;
    });
  }
}

/** With no worker there, a campaign that needs nothing of one would run on the controller's build. */
function presentProvenance(names: readonly string[], workers: readonly ServiceStatus[]): Provenance | undefined {
  return chooseProvenance(names, workers) ?? narrowTo(names, { build: LAB_BUILD, capabilities: {} });
}

function canServe({ status, fingerprint, queue }: CampaignRecord, campaign: Campaign, firstCase: number): boolean {
  const isSound = status.state === CampaignState.RUNNING || status.state === CampaignState.COMPLETED;
  return isSound && queue === OWN_QUEUE && fingerprint === campaign.fingerprint && status.firstCase <= firstCase;
}

/** One with no provenance has run nothing yet, and will do unless the client needs a certain one. */
function chooseTwin(
  twins: readonly CampaignRecord[],
  present: Provenance | undefined,
  isRequired: boolean,
): CampaignRecord | undefined {
  const begun = twins.find(({ status }) => status.provenance);
  if (begun && !present) {
    const doubt = 'but no worker is there to say whether its devices are still the same; start one, or add --fresh';
    throw new LabError('lab', `${begun.status.id} has ${begun.status.doneCases} results of this campaign, ${doubt}`);
  }
  const same = twins.find(({ status }) => status.provenance && present && !findDifference(status.provenance, present));
  return same ?? twins.find(({ status }) => !status.provenance && !isRequired);
}
