export type { Job, RunHooks } from './job';
export { LocalRun, runPlan, runPlanSync } from './local-run';
export { frameBufferId, linkId, sentPort, sourceOfSentPort, stageId } from './node-ids';
export {
  SERVICES,
  type NodeResults,
  type Plan,
  type PlanEdge,
  type PlanNode,
  type PlanPort,
  type ServiceName,
  type Stage,
  type StageContext,
} from './stage';
