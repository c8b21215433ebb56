export { CEC_DEVICE_TYPES } from './cec/cec-device';
export { simulateCec, type CecAction, type CecHistory } from './cec/cec-network';
export {
  DEBOUNCE_US,
  simulateHotPlug,
  within,
  without,
  type CableEvent,
  type Connection,
  type HotPlugHistory,
  type Interval,
} from './ddc/hot-plug';
export { excessesOver, type Excess, type StreamAudio } from './edid-limits';
export { buildEdid, type EdidDescription } from './edid/build-edid';
export { BUILT_IN_EDIDS, builtInEdid } from './edid/built-in-edids';
export type { Edid } from './edid/edid';
export { formatEdidFile, MAX_EDID_FILE_BYTES, readEdidFile } from './edid/edid-file';
export { listedModes, modesIn420 } from './edid/listed-modes';
export { parseEdid } from './edid/parse-edid';
export { armFault, type ArmedFault, type SidebandFault, type SidebandFinding } from './faults';
export { negotiate, type Negotiated, type Output, type Wishes } from './negotiate';
export { MAX_CHARACTER_ERRORS, SCDC, SCDC_ADDRESS, ScdcRegisters, TMDS_CONFIG, type ScdcLinkStatus } from './ddc/scdc';
export type { DdcAccess, DdcSummary } from './pins/ddc-log';
export { ArcMonitor } from './pins/arc-monitor';
export { CecPeer } from './pins/cec-peer';
export { DdcPort } from './pins/ddc-port';
export { drawTransaction } from './pins/i2c-waveform';
export { PinFindings, type PinFinding } from './pins/pin-findings';
export { SCDC_SETUP_US, simulateScdc, type ScdcHistory } from './ddc/scdc-setup';
export type { HeacHistory } from './heac/heac-history';
export { drawPins, type PinChange } from './pins/draw-pins';
export { isDdcAddress } from './pins/ddc-log';
export { PIN_NAMES, PinDecoder, type HeardPins, type PinLevels, type PinName } from './pins/pin-decoder';
