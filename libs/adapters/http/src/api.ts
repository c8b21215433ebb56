// What the console's page asks of its controller. It is no public API: programs use gRPC.
import { LabError, messageOf } from '@hdmi-lab/errors';
import type { CampaignSummary } from '@hdmi-lab/campaign';
import { RequestError } from '@hdmi-lab/platform';
import type { Farm } from '@hdmi-lab/dispatch';
import type { Lab } from '@hdmi-lab/runs';
import { DETAIL_SUFFIX } from '@hdmi-lab/inspection';
import type { Report } from '@hdmi-lab/verdict';
import {
  campaignStateName,
  RunState,
  stateName,
  type CampaignStatus,
  type Run,
  type ServiceStatus,
} from '@hdmi-lab/proto';
import { DetailCollector, type RunView } from '@hdmi-lab/report';
import { MAX_DOCUMENT_BYTES, parseText, readingOnly, resolveScenario } from '@hdmi-lab/scenario';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { analyzeUpload } from './analyze-upload';

const LISTED = 50;
const STATUS_BY_REFUSAL: Readonly<Record<string, 404 | 429>> = { 'not-found': 404, full: 429 };

export type RunStatus = Omit<Run, 'state'> & { readonly state: string };

export type CampaignState = Omit<CampaignStatus, 'state'> & { readonly state: string };

export interface LabState {
  readonly brokerConnected: boolean;
  readonly services: readonly ServiceStatus[];
  readonly runs: readonly RunStatus[];
  readonly campaigns: readonly CampaignState[];
}

export interface RunAnswer {
  readonly run: RunStatus;
  /** Once it has completed. */
  readonly view?: RunView;
}

export interface CampaignAnswer {
  readonly campaign: CampaignState;
  readonly summary?: CampaignSummary;
}

const campaignStateOf = (campaign: CampaignStatus): CampaignState => ({
  ...campaign,
  state: campaignStateName(campaign.state),
});
const statusOf = (run: Run): RunStatus => ({ ...run, state: stateName(run.state) });

/** A scenario from the page has no files, and what is wrong with it is told by line. */
function checkScenario(text: string): unknown {
  const document = parseText(text, 'scenario');
  document.locating(() => resolveScenario(document.data, readingOnly(new Map())));
  return document.data;
}

async function viewOf({ runs }: Lab, id: string): Promise<RunView> {
  const details = new DetailCollector();
  for (const { name } of await runs.listArtifacts(id)) {
    if (!name.endsWith(DETAIL_SUFFIX)) continue;
    const chunks: Uint8Array[] = [];
    for await (const chunk of runs.readArtifact(id, name)) chunks.push(chunk);
    details.take(name, Buffer.concat(chunks));
  }
  return details.viewOf(JSON.parse(await runs.readReport(id)) as Report);
}

export function createApi(lab: Lab, farm: Farm): Hono {
  const { bus, registry, runs, queue } = lab;
  const scenarioSize = bodyLimit({
    maxSize: MAX_DOCUMENT_BYTES,
    onError: (context) => context.json({ error: `a scenario may have ${MAX_DOCUMENT_BYTES} bytes` }, 413),
  });
  return new Hono()
    .get('/state', (context) => {
      return context.json({
        brokerConnected: bus.isConnected,
        services: registry.list(),
        runs: runs.list(LISTED, '').runs.map(statusOf),
        campaigns: farm.list().slice(0, LISTED).map(campaignStateOf),
      } satisfies LabState);
    })
    .post('/check', scenarioSize, async (context) => {
      const text = await context.req.text();
      try {
        checkScenario(text);
        return context.json({});
      } catch (error) {
        if (!(error instanceof LabError)) throw error;
        return context.json({ problem: error.message });
      }
    })
    .post('/runs', scenarioSize, async (context) => {
      const job = { scenario: checkScenario(await context.req.text()), files: new Map(), artifacts: true };
      if (!bus.isConnected) throw new LabError('lab', 'the controller has no connection to the broker (nats)');
      return context.json(
        statusOf(await queue.submit({ job, idempotencyKey: '', label: context.req.query('label') ?? '' })),
      );
    })
    .get('/runs/:id', async (context) => {
      const run = runs.get(context.req.param('id'));
      return context.json({
        run: statusOf(run),
        view: run.state === RunState.COMPLETED ? await viewOf(lab, run.id) : undefined,
      } satisfies RunAnswer);
    })
    .post('/runs/:id/cancel', async (context) => context.json(statusOf(await queue.cancel(context.req.param('id')))))
    .get('/campaigns/:id', async (context) => {
      const { campaign, summary } = await farm.summarize(context.req.param('id'));
      return context.json({ campaign: campaignStateOf(campaign), summary } satisfies CampaignAnswer);
    })
    .post('/campaigns/:id/cancel', async (context) => context.json(await farm.cancel(context.req.param('id'))))
    .post('/analyze', async (context) => {
      const { body, signal } = context.req.raw;
      if (!body) throw new LabError('input', 'the request has no capture');
      return context.json(
        await analyzeUpload(body as unknown as AsyncIterable<Uint8Array>, { name: '', ...context.req.query() }, signal),
      );
    })
    .onError((error, context) => {
      const status =
        error instanceof RequestError
          ? (STATUS_BY_REFUSAL[error.refusal] ?? 409)
          : error instanceof LabError && error.code === 'input'
            ? 400
            : 503;
      return context.json({ error: messageOf(error) }, status);
    });
}
