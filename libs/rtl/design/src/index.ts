export {
  BINDING,
  BINDING_FORMAT_VERSION,
  COLOR_ORDERS,
  MAX_LATENCY_CLOCKS,
  type AudioBinding,
  type Binding,
  type CecBinding,
  type ColorOrder,
  type DdcBinding,
  type ModeFact,
  type PacketBinding,
  type Setting,
  type VideoBinding,
  type WireBinding,
  type WrittenBinding,
} from './binding';
export { CLOCK_OFF, formatClockRate, formatHz, parseClockRate, type ClockBase, type ClockRate } from './clock-rate';
export { MAX_ARRAY_ELEMENTS, type Description, type PllInstance, type Signal } from './description';
export { designOf, type Design } from './design';
export { parseAssignment } from './file-list';
export { gatherDesign, type GatheredDesign } from './gather';
export { baseNameOf, bitsOf, invert, SignalIndex, split, type Bit, type Bits } from './reference';
export { isHeader, isVhdl, withoutComments } from './source-text';
export { parseValue } from './value';
export { rebaseBinding } from './rebase';
