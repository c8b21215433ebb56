import { messageOf } from '@hdmi-lab/base';
import type { Campaign, CaseResult, CaseRunner } from '@hdmi-lab/campaign';
import { CampaignBundle, campaignFromBundle, type BlobRef, type Chunk } from '@hdmi-lab/proto';
import type { BlobStore } from '../blob-store';
import type { ChunkStore } from './chunk-store';

/** Campaigns take turns in the queue, and each may hold up to 64 MiB. */
const KEPT_CAMPAIGNS = 4;
const MAX_ERROR_LETTERS = 400;

/** Runs chunks and records their results. */
export class ChunkWorker {
  private readonly campaigns = new Map<string, Campaign>();

  constructor(
    private readonly blobs: BlobStore,
    private readonly chunks: ChunkStore,
    private readonly runner: CaseRunner,
  ) {}

  /** Gives the results, unless they were recorded before. */
  async work(chunk: Chunk, isRedelivered: boolean): Promise<CaseResult[]> {
    if (isRedelivered && (await this.chunks.read(chunk))) return [];
    const campaign = await this.campaignOf(chunk);
    const results = await (isRedelivered
      ? this.runWarily(campaign, chunk)
      : this.runner.run(campaign, chunk.firstCase, chunk.cases));
    await this.chunks.record(chunk, results);
    return results;
  }

  /** One of these cases may have killed a whole worker, so each start is noted where the next worker will see it. */
  private async runWarily(campaign: Campaign, chunk: Chunk): Promise<CaseResult[]> {
    const { MAX_CASE_ATTEMPTS, setAside } = await import('@hdmi-lab/campaign');
    const { results, ...progress } = await this.chunks.readProgress(chunk);
    for (let { attempts, lastError } = progress; results.length < chunk.cases; [attempts, lastError] = [0, '']) {
      const id = chunk.firstCase + results.length;
      if (attempts++ >= MAX_CASE_ATTEMPTS) {
        results.push(setAside(id, lastError ? `gave up: ${lastError}` : 'went silent'));
        continue;
      }
      await this.chunks.saveProgress(chunk, { results, attempts, lastError: '' });
      try {
        results.push(...(await this.runner.run(campaign, id, 1)));
      } catch (error) {
        await this.chunks.saveProgress(chunk, {
          results,
          attempts,
          lastError: messageOf(error).slice(0, MAX_ERROR_LETTERS),
        });
        throw error;
      }
    }
    return results;
  }

  private async campaignOf({ campaignId, bundle }: Chunk): Promise<Campaign> {
    const { campaigns } = this;
    const campaign =
      campaigns.get(campaignId) ??
      (await campaignFromBundle(CampaignBundle.decode(await this.blobs.get(campaignId, bundle as BlobRef))));
    campaigns.delete(campaignId);
    campaigns.set(campaignId, campaign);
    if (campaigns.size > KEPT_CAMPAIGNS) campaigns.delete([...campaigns.keys()][0]);
    return campaign;
  }
}
