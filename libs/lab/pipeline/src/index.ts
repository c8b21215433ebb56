export { createAnalysis, type AnalysisOptions } from './analysis';
export { planJob, planTopology } from './all-stages';
export { createPlanner, createServicePlanner, topologyOf, usesDevice } from './plan-job';
export type { StageMakers } from './stage-makers';
export { runJob } from './run-job';
export { wireInto } from './wire-into';
