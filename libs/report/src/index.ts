export { printable, summarizeReport } from './summary';
export { summarizeCampaign, summarizeComparison } from './campaign-summary';
