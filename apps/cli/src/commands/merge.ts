import { mergeShards } from '@hdmi-lab/campaign';
import { deliverCampaign, makePage, type CampaignOutputFlags } from '../campaign-output';

export async function merge(folders: readonly string[], flags: CampaignOutputFlags): Promise<void> {
  deliverCampaign(await mergeShards(folders, flags.out, makePage), flags);
}
