export type { Job, RunHooks } from './job';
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
