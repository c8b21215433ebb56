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
export { createAnalysis, type AnalysisOptions } from './analysis';
export { analyzeCapture, type CaptureReport } from './analyze-capture';
export { runPlan, runPlanSync, type LocalHooks } from './local-run';
export { stageId } from './node-ids';
export { planJob, planTopology, topologyOf } from './plan-job';
export { REPORT_FORMAT_VERSION, type FaultReport, type Report, type SinkReport, type Verdict } from './report/report';
export { plural } from './report/sink-report';
export { runJob } from './run-job';
export type { ObserverFactory } from './stages/rx';
export { wireInto } from './stimulus';
export { runTestbench, type TestbenchLine } from './testbench';
export { runJobWithWaveform, type WaveformOptions } from './waveform';
export type { SidebandReport } from './report/sideband-report';
export { deviceVariable } from './dut/device-process';
export {
  DETAIL_SUFFIX,
  type PeriodSpan,
  type PictureDetail,
  type RasterDetail,
  type SinkDetail,
  type SymbolDetail,
} from './inspect/details';
