import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@hdmi-lab/errors';
import { describeChange, findDifference, RebuiltError, type CaseRunner, type Provenance } from '@hdmi-lab/campaign';
import {
  OPEN_CAMPAIGNS_SUBJECT,
  type Bus,
  type Delivery,
  type Logger,
  type Store,
  type WorkQueue,
} from '@hdmi-lab/platform';
import { TICK_MS } from '@hdmi-lab/settings';
import { Chunk, OpenCampaigns } from '@hdmi-lab/proto';
import { createChunkStore, type ChunkStore } from './chunk-store';
import { ChunkWorker, UnfitError } from './chunk-worker';

export interface FarmWorkerParts {
  readonly bus: Bus;
  readonly store: Pick<Store, 'inputs' | 'results'>;
  readonly queue: Pick<WorkQueue, 'take'>;
  readonly runner: Pick<CaseRunner, 'run'>;
  readonly log: Logger;
  /** What this worker's results would be made by now. */
  identify(): Provenance;
}

/** A chunk that a worker could not finish waits this long, so that a lasting fault does not spin. */
const RETRY_DELAY_MS = 1000;
const RENEWALS_PER_HOLD = 10;
/** While others finish a campaign's last chunks, or before the next are queued. */
const POLL_MS = 100;

/** Takes chunks of the campaigns whose provenance it has, and shares its time evenly among those. */
export class FarmWorker {
  readonly totals = { cases: 0, characters: 0 };
  private readonly chunkWorker: ChunkWorker;
  /** The open campaigns, with the time that each has had of this worker. */
  private open = new Map<string, { readonly provenance: Provenance; spentMs: number }>();
  private held: Delivery | undefined;
  private isStopping = false;
  private wake = (): void => undefined;

  constructor(private readonly parts: FarmWorkerParts) {
    const chunks = createChunkStore(parts.store.results);
    const patient: ChunkStore = {
      ...chunks,
      record: (chunk, results) => this.persist(chunk.campaignId, () => chunks.record(chunk, results)),
      saveProgress: (chunk, progress) => this.persist(chunk.campaignId, () => chunks.saveProgress(chunk, progress)),
    };
    this.chunkWorker = new ChunkWorker(parts.store.inputs, patient);
  }

  get isBusy(): boolean {
    return this.held !== undefined;
  }

  /** Resolves once it has been stopped, or has had no chunk for `idleMs`. */
  async serve(idleMs = Infinity): Promise<void> {
    const { bus } = this.parts;
    const stopListening = bus.listen(OPEN_CAMPAIGNS_SUBJECT, (data) => this.takeAnnouncement(data));
    const renewal = setInterval(
      () => bus.isConnected && this.held?.renew(),
      (bus.timeouts.silenceTicks * TICK_MS) / RENEWALS_PER_HOLD,
    );
    try {
      for (let busyMs = Date.now(); !this.isStopping;) {
        const hasWorked = await this.workOnce();
        // Without a broker, nobody can say that the queue is empty.
        if (hasWorked || !bus.isConnected) busyMs = Date.now();
        if (Date.now() - busyMs >= idleMs) return;
        if (!hasWorked) await this.rest();
      }
    } finally {
      clearInterval(renewal);
      stopListening();
    }
  }

  /** It finishes the chunk that it has. */
  stop(): void {
    this.isStopping = true;
    this.wake();
  }

  /** Gives that chunk back instead. */
  abandon(): void {
    this.held?.giveBack();
  }

  private rest(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, this.open.size > 0 ? POLL_MS : TICK_MS);
      this.wake = () => resolve(clearTimeout(timer));
    });
  }

  private takeAnnouncement(data: Uint8Array): void {
    let announced;
    try {
      announced = Object.entries(OpenCampaigns.decode(data).provenanceById);
    } catch {
      return;
    }
    const before = this.open;
    // A newcomer starts level with the others, and is not owed all the time that they have had.
    const level = before.size > 0 ? Math.min(...[...before.values()].map(({ spentMs }) => spentMs)) : 0;
    this.open = new Map(
      announced.map(([id, provenance]) => [id, before.get(id) ?? { provenance, spentMs: level - 1 }]),
    );
    if (announced.some(([id]) => !before.has(id))) this.wake();
  }

  /** False if no chunk was waiting. */
  private async workOnce(): Promise<boolean> {
    const { bus, queue, identify, log } = this.parts;
    if (this.open.size === 0 || !bus.isConnected) return false;
    const own = identify();
    const fitting = [...this.open].filter(([, { provenance }]) => !findDifference(provenance, own));
    for (const [id, campaign] of fitting.sort(([, a], [, b]) => a.spentMs - b.spentMs)) {
      const delivery = (this.held = await queue.take(id).catch(() => undefined));
      if (!delivery) continue;
      const startMs = performance.now();
      try {
        await this.work(delivery, campaign.provenance);
      } catch (error) {
        log.warn({ campaignId: id }, `a chunk goes back to the queue: ${messageOf(error)}`);
        delivery.giveBack(RETRY_DELAY_MS);
        if (error instanceof UnfitError && error.cause instanceof RebuiltError) throw error.cause;
      } finally {
        this.held = undefined;
        campaign.spentMs += performance.now() - startMs;
      }
      return true;
    }
    return false;
  }

  private async work(delivery: Delivery, provenance: Provenance): Promise<void> {
    const { runner, identify, log } = this.parts;
    const chunk = Chunk.decode(delivery.data);
    const results = await this.chunkWorker.work(chunk, delivery.isRedelivered, async (...order) => {
      const ran = await runner.run(...order).catch((cause: unknown) => {
        throw cause instanceof RebuiltError ? new UnfitError(cause.message, { cause }) : cause;
      });
      const changed = findDifference(provenance, identify());
      if (changed !== undefined) throw new UnfitError(describeChange(changed));
      return ran;
    });
    delivery.finish();
    this.totals.cases += results.length;
    for (const { id, characters, outcome, reason } of results) {
      this.totals.characters += characters;
      if (outcome === 'set-aside') log.warn({ campaignId: chunk.campaignId, case: id }, `set aside: ${reason}`);
    }
  }

  /** Results wait for a store that is full or away. If they were dropped, their cases would look like killers. */
  private async persist(campaignId: string, write: () => Promise<void>): Promise<void> {
    for (let tries = 1; ; tries++) {
      try {
        return await write();
      } catch (error) {
        if (this.isStopping || (this.open.size > 0 && !this.open.has(campaignId))) throw error;
        if (tries === 1) this.parts.log.warn({ campaignId }, `results wait: ${messageOf(error)}`);
        await sleep(RETRY_DELAY_MS);
      }
    }
  }
}
