export { BlockBuilder } from './block-builder';
export { DeviceProcess, deviceVariable } from './device-process';
export {
  BLOCK_CLOCKS,
  PIXEL_DE,
  PIXEL_HSYNC,
  PIXEL_LOCKED,
  PIXEL_VSYNC,
  SAMPLE_WORDS,
  SYMBOL_IN_LOCK,
  type Block,
  type DeviceFailure,
} from './protocol';
