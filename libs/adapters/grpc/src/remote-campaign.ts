import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { LabError } from '@hdmi-lab/errors';
import {
  capabilitiesNeeded,
  narrowTo,
  type Campaign,
  type CaseResult,
  type Provenance,
  type Venue,
} from '@hdmi-lab/campaign';
import { numberSetting, TICK_MS } from '@hdmi-lab/settings';
import {
  CampaignState,
  CampaignStatus,
  FarmServiceDefinition,
  Form,
  LabServiceDefinition,
  MAX_JOB_BYTES,
  type CampaignBundle,
} from '@hdmi-lab/proto';
import type { LabConnection } from './connection';
import type { ResponseOf } from './definitions';
import { UPLOAD_TIMEOUT_MS } from './remote-run';

type Update = ResponseOf<typeof FarmServiceDefinition.methods.watchCampaign>;

/** The updates of a campaign, taken up again from `firstCase()` whenever the controller has been away. */
async function* follow(connection: LabConnection, id: string, firstCase: () => number): AsyncGenerator<Update> {
  let updates: AsyncIterator<Update> | undefined;
  const next = async (): Promise<IteratorResult<Update>> => {
    const request = { id, firstCase: firstCase(), form: Form.JSON };
    const current = updates ?? connection.client(FarmServiceDefinition).watchCampaign(request)[Symbol.asyncIterator]();
    updates = undefined;
    const step = await current.next();
    updates = current;
    return step;
  };
  try {
    for (let step = await connection.insist(next); !step.done; step = await connection.insist(next)) yield step.value;
  } finally {
    await updates?.return?.();
  }
}

function bundleOf({ definition, contents }: Campaign): CampaignBundle {
  const bundle = { definitionJson: JSON.stringify(definition), files: [...contents.values()] };
  const bytes = bundle.files.reduce((sum, { length }) => sum + length, Buffer.byteLength(bundle.definitionJson));
  if (bytes <= MAX_JOB_BYTES) return bundle;
  throw new LabError('input', `the campaign and its files are ${bytes} bytes; a lab takes at most ${MAX_JOB_BYTES}`);
}

/** Tells of each obstacle once, and gives up when one has lasted for the patience time. */
function createPatience(tell: (text: string) => void, ending = ''): (obstacle: string) => void {
  const patienceMs = numberSetting(process.env, 'PATIENCE_SECONDS', 30) * 1000;
  let [clearMs, told] = [Date.now(), ''];
  return (obstacle) => {
    if (obstacle === '') clearMs = Date.now();
    else if (obstacle !== told) tell(`waiting: ${obstacle}`);
    told = obstacle;
    if (Date.now() - clearMs > patienceMs) throw new LabError('lab', obstacle + ending);
  };
}

/**
 * Runs one campaign, and then its shrinking, on a lab's workers. A campaign that its client leaves goes on, and is
 * joined when it is asked for again, unless `fresh`.
 */
export function createFarmVenue(
  connection: LabConnection,
  tell: (text: string) => void,
  fresh = false,
): Required<Venue> {
  const farm = connection.client(FarmServiceDefinition);
  /** Once it is known, all that follows must run on it. */
  let provenance: Provenance | undefined;
  let reused = 0;

  async function identify({ definition }: Campaign): Promise<Provenance> {
    const capabilities = capabilitiesNeeded(definition);
    for (const endure = createPatience(tell); !provenance;) {
      const answer = await connection.insist(() => farm.getProvenance({ capabilities }));
      provenance = answer.provenance;
      endure(answer.obstacle);
      if (!provenance) await sleep(TICK_MS);
    }
    return provenance;
  }

  async function* execute(campaign: Campaign, firstCase: number): AsyncIterable<readonly CaseResult[]> {
    const required = provenance && narrowTo(capabilitiesNeeded(campaign.definition), provenance);
    const request = {
      bundle: bundleOf(campaign),
      firstCase,
      provenance: required,
      fresh,
      idempotencyKey: randomUUID(),
    };
    // A wrong address or token shows here, before a long upload.
    await connection.insist(() => connection.client(LabServiceDefinition).listServices({}));
    const submitted = await connection.insist(() => farm.submitCampaign(request, { timeoutMs: UPLOAD_TIMEOUT_MS }));
    const { id, doneCases } = CampaignStatus.create(submitted.campaign);
    if (!campaign.definition.shrink) {
      reused = submitted.reusedCases;
      const how = reused > 0 ? `joined ${id}, which has ${doneCases} results` : `submitted as ${id}`;
      tell(`${how}; it goes on if you stop, and the same command${fresh ? ' without --fresh' : ''} comes back to it`);
      if (submitted.note !== '') tell(submitted.note);
    }

    const endure = createPatience(tell, `; ${id} stays in the queue`);
    let [next, last] = [firstCase, submitted.campaign];
    for await (const { campaign: status, resultsJson, obstacle } of follow(connection, id, () => next)) {
      const results = (JSON.parse(resultsJson || '[]') as CaseResult[]).filter((result) => result.id >= next);
      next += results.length;
      last = status;
      provenance ??= status?.provenance;
      if (results.length > 0) yield results;
      if (next === campaign.cases) return;
      endure(obstacle);
    }
    throw new LabError(
      'lab',
      last?.state === CampaignState.CANCELED ? `${id} was canceled` : `${id} failed: ${last?.error}`,
    );
  }

  return { execute, identify, countReused: () => reused };
}
