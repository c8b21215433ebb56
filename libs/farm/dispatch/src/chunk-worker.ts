import { messageOf } from '@hdmi-lab/errors';
import { MAX_CASE_ATTEMPTS, setAside, type Campaign, type CaseResult, type CaseRunner } from '@hdmi-lab/campaign';
import type { BlobStore } from '@hdmi-lab/platform';
import type { Chunk } from '@hdmi-lab/proto';
import { createCampaignCache, type CampaignCache } from './campaign-cache';
import type { ChunkStore } from './chunk-store';

const MAX_ERROR_LETTERS = 400;

/** The worker can no longer stand for the campaign's provenance. That is no fault of the case that it was running. */
export class UnfitError extends Error {}

/** Runs chunks and records their results. */
export class ChunkWorker {
  private readonly campaignOf: CampaignCache<Campaign>;

  constructor(
    blobs: BlobStore,
    private readonly chunks: ChunkStore,
  ) {
    this.campaignOf = createCampaignCache(blobs, (campaign) => campaign);
  }

  /** Gives the results, unless they were recorded before. */
  async work(chunk: Chunk, isRedelivered: boolean, run: CaseRunner['run']): Promise<CaseResult[]> {
    if (isRedelivered && (await this.chunks.read(chunk))) return [];
    const campaign = await this.campaignOf(chunk.campaignId, chunk.bundle);
    const results = await (isRedelivered
      ? this.runWarily(campaign, chunk, run)
      : run(campaign, chunk.firstCase, chunk.cases));
    await this.chunks.record(chunk, results);
    return results;
  }

  /** One of these cases may have killed a whole worker, so each start is noted where the next worker will see it. */
  private async runWarily(campaign: Campaign, chunk: Chunk, run: CaseRunner['run']): Promise<CaseResult[]> {
    const { results, ...progress } = await this.chunks.readProgress(chunk);
    for (let { attempts, lastError } = progress; results.length < chunk.cases; [attempts, lastError] = [0, '']) {
      const id = chunk.firstCase + results.length;
      if (attempts++ >= MAX_CASE_ATTEMPTS) {
        results.push(setAside(id, lastError ? `gave up: ${lastError}` : 'went silent'));
        continue;
      }
      await this.chunks.saveProgress(chunk, { results, attempts, lastError: '' });
      try {
        results.push(...(await run(campaign, id, 1)));
      } catch (error) {
        await this.chunks.saveProgress(chunk, {
          results,
          attempts: attempts - Number(error instanceof UnfitError),
          lastError: messageOf(error).slice(0, MAX_ERROR_LETTERS),
        });
        throw error;
      }
    }
    return results;
  }
}
