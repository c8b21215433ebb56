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
  COLORIMETRIES,
  packingDepthOf,
  PIXEL_FORMATS,
  pixelsPerClockOf,
  type ColorDepth,
  type Colorimetry,
  type PixelEncoding,
  type PixelFormat,
  type QuantizationRange,
} from './pixel-format';
export {
  fieldRateHz,
  fieldsOf,
  hTotalOf,
  pickTiming,
  TIMING_KEYS,
  vTotalOf,
  type Polarity,
  type Timing,
  type VideoMode,
} from './timing';
export {
  aviFor,
  DEFAULT_ENCODING,
  defaultColorimetry,
  encodingOfAvi,
  hdmiVicOf,
  stereoVsiFor,
  structureCodeOf,
  vsiFor,
} from './avi';
export { decodeLine, encodeLine, fillBlack, type Rgb } from './color';
export { CD_BY_DEPTH, depthOfCd, Packing } from './packing';
export { Raster, type ActiveLine } from './raster';
export { linkModeOf } from './link-mode';
export { STEREO_NAMES, STEREO_STRUCTURES, type StereoStructure } from './stereo';
