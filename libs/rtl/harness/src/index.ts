export { FILES as HARNESS_FILES } from './generated/files';
export { highBytesOf, lineKey, lowBytesOf, soundOf } from './noise';
export {
  assemble,
  driven,
  listOf,
  PIN_BITS,
  pinsOf,
  placed,
  watched,
  type Field,
  type Program,
  type SignalUse,
  type Statement,
} from './program';
export {
  environmentForTools,
  Simulation,
  WORD_BAD_PAIR,
  WORD_UNKNOWN,
  type Ending,
  type HarnessMessage,
  type Launch,
} from './simulation';
export { COMMON_SOURCES } from './sources';
