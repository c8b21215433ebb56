export { ClockRecovery, type RecoveredClock } from './clock-recovery';
export { combineObservers } from './combine-observers';
export {
  PERIOD_KINDS,
  type LockEvent,
  type LockLoss,
  type PeriodKind,
  type ReceivedPacket,
  type SinkObserver,
  type SteadyLines,
} from './observer';
export { RasterTracker, type Field, type LineTiming } from './raster-tracker';
export { Receiver, type ReceiverMessage } from './receiver';
export { DEFAULT_DESKEW_CHARACTERS, DEFAULT_SINK_SETTINGS, type SinkSettings } from './settings';
export { isSameLine, TimingMeter, type MeasuredTiming } from './timing-meter';
export { needsScrambling, untrueConfigBits } from './tmds-config';
export { CharacterErrors } from './character-errors';
export { signalsEncryption } from './encryption-status';
export { addPacketWords } from './packet-words';
