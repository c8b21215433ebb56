import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@hdmi-lab/errors';
import type { CampaignSummary } from '@hdmi-lab/campaign';
import type { Metric } from '@hdmi-lab/platform';
import type { CampaignStatus } from '@hdmi-lab/proto';
import { Admission } from './admission';
import { CampaignRecords, isRunning, type CampaignRecord } from './campaign-records';
import { createChunkStore } from './chunk-store';
import { Dispatcher, PASS_EVERY_MS, type FarmParts } from './dispatcher';
import { Summaries } from './summaries';

export interface FarmUpdate {
  readonly campaign: CampaignStatus;
  readonly resultsJson: string;
  readonly obstacle: string;
}

/** The controller's side of the farm. FarmService in farm.proto gives the contract of each call. */
export interface Farm extends Pick<Admission, 'submit' | 'identify'>, Pick<Dispatcher, 'cancel' | 'delete'> {
  watch(id: string, firstCase: number, signal: AbortSignal): AsyncIterable<FarmUpdate>;
  list(): CampaignStatus[];
  /** The results so far, unshrunk. A large campaign takes several calls to catch up with. */
  summarize(id: string): Promise<{ campaign: CampaignStatus; summary?: CampaignSummary }>;
  readonly metrics: readonly Metric[];
}

/** By these, a client tells a quiet campaign from a frozen controller. */
const WATCH_REPEAT_MS = 1000;

export async function openFarm(parts: FarmParts): Promise<Farm> {
  const { store, log } = parts;
  const records = await CampaignRecords.open(store.campaigns, (error) =>
    log.warn({ reason: messageOf(error) }, 'skipped a stored campaign'),
  );
  const chunks = createChunkStore(store.results);
  const dispatcher = new Dispatcher(parts, records, chunks);
  const admission = new Admission(parts, records, dispatcher);
  const summaries = new Summaries(store.inputs, chunks);
  await dispatcher.start();

  async function* watch(id: string, firstCase: number, signal: AbortSignal): AsyncIterable<FarmUpdate> {
    const { chunkCases, status: first } = records.get(id);
    let next = first.firstCase + Math.floor(Math.max(0, firstCase - first.firstCase) / chunkCases) * chunkCases;
    for (let toldMs = 0; !signal.aborted;) {
      const record = records.get(id);
      const hasMore = next < record.status.doneCases;
      if (!hasMore && isRunning(record) && Date.now() - toldMs < WATCH_REPEAT_MS) {
        await sleep(PASS_EVERY_MS / 2);
        continue;
      }
      const chunk = hasMore ? await chunks.read({ campaignId: id, firstCase: next }) : undefined;
      if (hasMore && !chunk) {
        await dispatcher.recount(id, next);
        continue;
      }
      if (chunk) next += chunkCases;
      // Results can be fetched from a store that is too full to note it.
      if (chunk && next >= first.cases)
        await dispatcher.markCollected(id).catch((error: unknown) => log.warn(messageOf(error)));
      toldMs = Date.now();
      yield {
        campaign: records.get(id).status,
        resultsJson: chunk?.resultsJson ?? '',
        obstacle: chunk ? '' : dispatcher.obstacleTo(record),
      };
      if (next >= first.cases || (!chunk && !isRunning(record))) return;
    }
  }

  const sumOverRunning = (count: (record: CampaignRecord) => number) => (): number =>
    records.running().reduce((sum, record) => sum + count(record), 0);
  const casesLeft = ({ status }: CampaignRecord): number => status.cases - status.doneCases;
  return {
    submit: (submission) => admission.submit(submission),
    identify: (names) => admission.identify(names),
    cancel: (id) => dispatcher.cancel(id),
    delete: (id) => dispatcher.delete(id),
    watch,
    list: () => records.all().map(({ status }) => status),
    summarize: async (id) => ({ campaign: records.get(id).status, summary: await summaries.of(records.get(id)) }),
    metrics: [
      { name: 'campaigns_running', help: 'Campaigns under way', read: sumOverRunning(() => 1) },
      { name: 'cases_waiting', help: 'Cases of those that have no result yet', read: sumOverRunning(casesLeft) },
      {
        name: 'chunks_waiting',
        help: 'The depth of the queue: chunks with no result yet, each of them work for one worker',
        read: sumOverRunning((record) => Math.ceil(casesLeft(record) / record.chunkCases)),
      },
    ],
  };
}
