import type { CampaignSummary, CaseResult, RunningSummary } from '@hdmi-lab/campaign';
import { CampaignBundle, campaignFromBundle, type BlobRef } from '@hdmi-lab/proto';
import type { BlobStore } from '../blob-store';
import type { ChunkStore } from './chunk-store';
import type { CampaignRecord } from './feeder';

/** Each holds its campaign, of up to 64 MiB. */
const KEPT_SUMMARIES = 4;
/** So that a large campaign gives a first answer soon. The next call goes on from there. */
const MAX_CHUNKS_PER_CALL = 500;

/** Sums up campaigns from their stored results, for those who watch. */
export class Summaries {
  private readonly kept = new Map<string, Promise<RunningSummary>>();

  constructor(
    private readonly blobs: BlobStore,
    private readonly chunks: ChunkStore,
  ) {}

  /** Undefined before the first result, and for a campaign whose first cases ran elsewhere. */
  async of(record: CampaignRecord): Promise<CampaignSummary | undefined> {
    const { id: campaignId, firstCase: start, doneCases } = record.status;
    if (start > 0 || doneCases === 0) return undefined;
    const summary = await this.open(record);
    for (let count = 0; count < MAX_CHUNKS_PER_CALL && summary.cases < doneCases; count++) {
      const firstCase = summary.cases;
      const chunk = await this.chunks.read({ campaignId, firstCase });
      if (!chunk) break;
      // Another watcher may have added it meanwhile.
      if (summary.cases === firstCase) summary.add(JSON.parse(chunk.resultsJson) as CaseResult[]);
    }
    return summary.summarize();
  }

  private open({ status: { id }, bundle }: CampaignRecord): Promise<RunningSummary> {
    const { kept } = this;
    const load = async (): Promise<RunningSummary> => {
      const { RunningSummary } = await import('@hdmi-lab/campaign');
      const bytes = await this.blobs.get(id, bundle as BlobRef);
      return new RunningSummary(await campaignFromBundle(CampaignBundle.decode(bytes)));
    };
    const summary = kept.get(id) ?? load();
    summary.catch(() => kept.delete(id));
    kept.delete(id);
    kept.set(id, summary);
    if (kept.size > KEPT_SUMMARIES) kept.delete([...kept.keys()][0]);
    return summary;
  }
}
