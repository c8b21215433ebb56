import { LabError } from '@hdmi-lab/errors';
import type { Farm } from '@hdmi-lab/dispatch';
import { FarmServiceDefinition, toTyped } from '@hdmi-lab/proto';
import { inForms } from './forms';
import { implement, type Implementation } from './server';

export function createFarmService(farm: Farm): Implementation {
  return implement(FarmServiceDefinition, {
    async submitCampaign({ bundle, ...submission }) {
      if (bundle === undefined) throw new LabError('input', 'the request has no bundle');
      return farm.submit({ bundle, ...submission });
    },
    async *watchCampaign({ id, firstCase, form }, signal) {
      for await (const update of farm.watch(id, firstCase, signal)) {
        const { json, typed = [] } = inForms(form, update.resultsJson, (results: object[]) =>
          results.map((result) => toTyped('CaseResult', result)),
        );
        yield { ...update, resultsJson: json, results: typed };
      }
    },
    async getCampaign({ id }, signal) {
      let { campaign, summary } = await farm.summarize(id);
      // A large campaign is summed up in steps.
      const { doneCases } = campaign;
      for (let before = 0; summary && summary.cases > before && summary.cases < doneCases && !signal.aborted;) {
        before = summary.cases;
        ({ campaign, summary } = await farm.summarize(id));
      }
      return { campaign, summary: summary && toTyped('CampaignSummary', summary) };
    },
    listCampaigns: async () => ({ campaigns: farm.list() }),
    cancelCampaign: async ({ id }) => ({ campaign: await farm.cancel(id) }),
    deleteCampaign: ({ id }) => farm.delete(id).then(() => ({})),
    getProvenance: async ({ capabilities }) => ({ provenance: undefined, ...(await farm.identify(capabilities)) }),
  });
}
