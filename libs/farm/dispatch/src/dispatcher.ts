import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@hdmi-lab/errors';
import { SERVICES } from '@hdmi-lab/dataflow';
import type { Registry } from '@hdmi-lab/fleet';
import {
  createTurns,
  DamagedBlobError,
  OPEN_CAMPAIGNS_SUBJECT,
  RequestError,
  selectExpired,
  type BlobRef,
  type Bus,
  type Logger,
  type Retention,
  type Store,
  type StoreGauge,
  type WorkQueue,
} from '@hdmi-lab/platform';
import { CampaignState, OpenCampaigns, type CampaignStatus, type ServiceStatus } from '@hdmi-lab/proto';
import { isRunning, withStatus, type CampaignRecord, type CampaignRecords } from './campaign-records';
import type { ChunkStore } from './chunk-store';
import { chooseProvenance, crewFor, describeMissingCrew, workersAmong } from './crew';
import { Feeder } from './feeder';

export interface FarmParts {
  readonly bus: Bus;
  readonly registry: Registry;
  readonly store: Store;
  readonly gauge: StoreGauge;
  readonly queue: WorkQueue;
  readonly retention: Retention;
  readonly log: Logger;
}

/** Marks the records whose chunks are in a queue of their own. Version 0.1.0 had one queue for all. */
export const OWN_QUEUE = 'own';
export const PASS_EVERY_MS = 100;
const ANNOUNCE_EVERY_MS = 500;
const SWEEP_EVERY_MS = 10_000;
/** Each costs the broker a request at every pass. Those that no worker can run cost nothing, and do not count. */
const MAX_FED = 64;

/** Takes stored campaigns from running to ended to removed. */
export class Dispatcher {
  /** Changes to records follow each other. */
  private readonly inTurn = createTurns();
  private readonly feeders = new Map<string, Feeder>();
  /** When each running campaign last had a worker, or this controller first saw it. */
  private readonly mannedMs = new Map<string, number>();
  private announced = { ids: '', timeMs: 0 };

  constructor(
    private readonly parts: FarmParts,
    private readonly records: CampaignRecords,
    private readonly chunks: ChunkStore,
  ) {}

  /** Settles what an earlier controller left, and then works for as long as the bus is open. */
  async start(): Promise<void> {
    for (const record of this.records.running()) await this.adopt(record).catch(this.warn);
    const running = this.records.running().map(({ status }) => status.id);
    await this.parts.queue.keepOnly(running).catch(this.warn);
    void this.work();
  }

  /** What keeps a campaign from going on, or empty. */
  obstacleTo(record: CampaignRecord): string {
    const { bus, registry, gauge } = this.parts;
    const { capabilities, throughServices, status } = record;
    if (!isRunning(record)) return '';
    if (!bus.isConnected) return 'the controller has no connection to the broker (nats)';
    const replicas = registry.list();
    const isThere = (name: string): boolean =>
      replicas.some(({ service, build }) => service === name && build === status.provenance?.build);
    const missing = throughServices ? SERVICES.filter((name) => !isThere(name)) : [];
    return (
      gauge.condition.problem ||
      describeMissingCrew(capabilities, status.provenance, workersAmong(replicas)) ||
      (missing.length > 0 ? `the lab has no ${missing.join(', ')} of the workers' build` : '')
    );
  }

  cancel(id: string): Promise<CampaignStatus> {
    return this.inTurn(async () => {
      const record = this.records.get(id);
      return isRunning(record) ? this.end(record, CampaignState.CANCELED) : record.status;
    });
  }

  delete(id: string): Promise<void> {
    return this.inTurn(async () => {
      if (isRunning(this.records.get(id)))
        throw new RequestError('not-completed', `${id} has not ended; cancel it first`);
      await this.remove(id);
    });
  }

  /** Its last results have been sent, or are no longer wanted. Nobody joins it after that. */
  markCollected(id: string): Promise<unknown> {
    return this.inTurn(() => this.records.save({ ...this.records.get(id), collected: true }));
  }

  /** Counts a campaign's results again from the start, which queues any that the broker has lost, as in a power cut. */
  recount(id: string, lostCase: number): Promise<unknown> {
    return this.inTurn(async () => {
      const record = this.records.get(id);
      const { firstCase, doneCases, state, provenance } = record.status;
      if (doneCases <= lostCase) return;
      this.parts.log.warn({ campaignId: id, lostCase }, 'the broker has lost results');
      this.feeders.delete(id);
      if (!provenance || (state !== CampaignState.RUNNING && state !== CampaignState.COMPLETED)) {
        const error = `the broker has lost the results from case ${lostCase} on`;
        return this.end(withStatus(record, { doneCases: lostCase }), CampaignState.FAILED, error);
      }
      const anew = withStatus(record, {
        state: CampaignState.RUNNING,
        doneCases: firstCase,
        failedCases: 0,
        endedMs: 0,
      });
      return this.records.save({ ...anew, collected: false, storedBytes: record.bundle?.sizeBytes ?? 0 });
    });
  }

  private readonly warn = (error: unknown): void => this.parts.log.warn(`the farm will try again: ${messageOf(error)}`);

  private async adopt(record: CampaignRecord): Promise<unknown> {
    const { id, firstCase, doneCases } = record.status;
    try {
      await this.parts.store.inputs.get(id, record.bundle as BlobRef);
    } catch (error) {
      if (error instanceof DamagedBlobError) return this.end(record, CampaignState.FAILED, error.message);
      throw error;
    }
    if (record.queue === OWN_QUEUE) return;
    if (doneCases > firstCase) {
      const error = `it began on another build of hdmi-lab. Its ${doneCases - firstCase} results are kept, and the same command starts it anew`;
      return this.end(record, CampaignState.FAILED, error);
    }
    await this.chunks.removeAll(id);
    return this.records.save({
      ...record,
      queue: OWN_QUEUE,
      capabilities: record.devices.map((name) => `device:${name}`),
    });
  }

  private async work(): Promise<void> {
    for (let sweptMs = 0; !this.parts.bus.isClosed; await sleep(PASS_EVERY_MS)) {
      const workers = workersAmong(this.parts.registry.list());
      const fed: string[] = [];
      for (const { status } of this.records.running()) {
        if (fed.length < MAX_FED && (await this.inTurn(() => this.feed(status.id, workers)).catch(this.warn)))
          fed.push(status.id);
      }
      this.announce(fed);
      if (Date.now() - sweptMs < Math.min(SWEEP_EVERY_MS, this.parts.retention.ageMs)) continue;
      sweptMs = Date.now();
      await this.inTurn(() => this.sweep()).catch(this.warn);
    }
  }

  /** Says whether workers should take the campaign's chunks. */
  private async feed(id: string, workers: readonly ServiceStatus[]): Promise<boolean> {
    const record = this.records.get(id);
    if (!isRunning(record) || record.queue !== OWN_QUEUE) return false;
    const provenance = record.status.provenance ?? chooseProvenance(record.capabilities, workers);
    const crew = provenance ? crewFor(provenance, workers).length : 0;
    if (crew > 0 || !this.mannedMs.has(id)) this.mannedMs.set(id, Date.now());
    if (!provenance) return false;
    if (!record.status.provenance) await this.records.save(withStatus(record, { provenance }));

    const isOpen = crew > 0 && this.obstacleTo(this.records.get(id)) === '';
    // What its last workers did is still counted, until they have been gone for a while.
    if (!isOpen && Date.now() - (this.mannedMs.get(id) ?? 0) > SWEEP_EVERY_MS) return false;
    const feeder = this.feeders.get(id) ?? new Feeder(this.parts.queue, this.chunks);
    this.feeders.set(id, feeder);
    const next = await feeder.pass(this.records.get(id), crew);
    if (next !== this.records.get(id)) await this.save(next);
    return isOpen && isRunning(next);
  }

  private announce(ids: readonly string[]): void {
    const { ids: before, timeMs } = this.announced;
    if (ids.join() === before && Date.now() - timeMs < ANNOUNCE_EVERY_MS) return;
    this.announced = { ids: ids.join(), timeMs: Date.now() };
    const open = this.records.running().filter(({ status }) => ids.includes(status.id));
    const provenanceById = Object.fromEntries(open.map(({ status }) => [status.id, status.provenance]));
    this.parts.bus.publish(
      OPEN_CAMPAIGNS_SUBJECT,
      OpenCampaigns.encode(OpenCampaigns.create({ provenanceById })).finish(),
    );
  }

  private async save(record: CampaignRecord): Promise<CampaignStatus> {
    const status = await this.records.save(record);
    if (isRunning(record)) return status;
    this.feeders.delete(status.id);
    this.mannedMs.delete(status.id);
    await this.parts.queue.remove(status.id).catch(this.warn);
    return status;
  }

  private end(record: CampaignRecord, state: CampaignState, error = ''): Promise<CampaignStatus> {
    return this.save(withStatus(record, { state, error, endedMs: Date.now() }));
  }

  private async sweep(): Promise<void> {
    const { retention } = this.parts;
    const items = (records: CampaignRecord[]): { id: string; endedMs: number; bytes: number }[] =>
      records.map(({ status: { id, endedMs }, storedBytes }) => ({ id, endedMs, bytes: storedBytes }));
    // A night's results that nobody has fetched go only with age, and never to make room.
    const isAwaited = ({ status, collected }: CampaignRecord): boolean =>
      status.state === CampaignState.COMPLETED && !collected;
    const ended = this.records.all().filter((record) => !isRunning(record));
    const expired = [
      ...selectExpired(items(ended.filter((record) => !isAwaited(record))), retention, Date.now()),
      ...selectExpired(items(ended.filter(isAwaited)), { ...retention, count: Infinity, bytes: Infinity }, Date.now()),
    ];
    for (const { id } of expired) await this.remove(id);
    for (const record of this.records.running()) {
      const obstacle = this.obstacleTo(record);
      if (obstacle !== '' && Date.now() - (this.mannedMs.get(record.status.id) ?? Infinity) > retention.ageMs)
        await this.end(record, CampaignState.FAILED, `it waited for the whole retention time: ${obstacle}`);
    }
  }

  private async remove(id: string): Promise<void> {
    const { queue, store } = this.parts;
    await Promise.all([queue.remove(id), this.chunks.removeAll(id), store.inputs.removeAll(id)]);
    await this.records.remove(id);
  }
}
