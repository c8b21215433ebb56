import { LabError, messageOf } from '@hdmi-lab/errors';
import { createCampaign, type Campaign } from '@hdmi-lab/campaign';
import type { CampaignBundle } from '@hdmi-lab/proto';

export function campaignFromBundle({ definitionJson, files }: CampaignBundle): Campaign {
  try {
    return createCampaign(JSON.parse(definitionJson), files);
  } catch (error) {
    throw new LabError('input', `the campaign's definition: ${messageOf(error)}`);
  }
}
