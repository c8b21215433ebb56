export {
  CTA_MODES,
  DMT_MODES,
  findMode,
  modeOfVic,
  nameMode,
  pixelClockMHz,
  VICS_BY_HDMI_VIC,
  VIDEO_MODES,
} from './modes';
export {
  bytesPerPixel,
  COLOR_DEPTHS,
  packingDepthOf,
  PIXEL_FORMATS,
  type ColorDepth,
  type Colorimetry,
  type PixelEncoding,
  type PixelFormat,
  type QuantizationRange,
} from './pixel-format';
export { fieldRateHz, fieldsOf, hTotalOf, vTotalOf, type Polarity, type Timing, type VideoMode } from './timing';
