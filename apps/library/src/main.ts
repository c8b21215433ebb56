// The package's library API. All that is exported here is promised to later releases; docs/library.md describes it.
export { LabError } from '@hdmi-lab/errors';
export { fromAuxWords, PACKET_CODECS as packets, toAuxWords, type Packet } from '@hdmi-lab/packets';
export type { CaptureReport } from '@hdmi-lab/capture-analysis';
export type { Report, SinkReport } from '@hdmi-lab/verdict';
export {
  HdmiSink,
  HdmiSource,
  undouble,
  type HdmiSinkOptions,
  type HdmiSourceOptions,
  type SinkInputs,
  type SinkOutputs,
  type SourceInputs,
  type SourceOutputs,
} from '@hdmi-lab/ports';
export { findMode, type VideoMode } from '@hdmi-lab/video';
export { analyzeFile, runScenario, type AnalyzeOptions, type RunOptions } from './run';
