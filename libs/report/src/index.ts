export { printable, summarizeReport } from './summary';
export { summarizeCampaign, summarizeComparison } from './campaign-summary';
export { DetailCollector, renderPage, viewInPage, type RunView, type View } from './html';
