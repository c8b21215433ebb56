export {
  DEFAULT_BATCH_CHARACTERS,
  MAX_BATCH_CHARACTERS,
  SHORT_BATCH_CHARACTERS,
  type AudioBatch,
  type AudioSamples,
  type FormatChange,
  type FrameSummary,
  type LinkMode,
  type MediaBatch,
  type Message,
  type SentBatch,
  type SentFrame,
  type SymbolBatch,
  type TimedAcr,
  type TimedPacket,
  type VideoSummary,
} from './messages';
export { NO_AUDIO, PeriodCollector, RunCollector, SampleQueue } from './collectors';
export {
  countSteadyLines,
  LINE_FIELDS,
  packingOf,
  RUN_DE,
  RUN_FIELDS,
  RUN_HSYNC,
  RUN_MUTED,
  RUN_SYNCS,
  RUN_UNLOCKED,
  RUN_VSYNC,
} from './runs';
export {
  firstPeriodFrom,
  NO_PERIODS,
  PERIOD_CODES,
  PERIOD_FIELDS,
  periodOfCode,
  PERIODS,
  UNSCRAMBLED_RUN_CODE,
  type Period,
} from './periods';
export { cutSymbols } from './cut-symbols';
export { completeParameters, SYMBOLS_PER_CLOCK, type CoreParameters, type SymbolsPerClock } from './parameters';
