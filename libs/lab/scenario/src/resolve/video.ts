import { ratio, ratioValue, scaleRatio, type Ratio } from '@hdmi-lab/ratios';
import { suggest } from '@hdmi-lab/phrasing';
import { GUARD_CHARACTERS, MAX_CHARACTER_RATE_HZ, MAX_TMDS_CLOCK_HZ, MIN_CONTROL_CHARACTERS } from '@hdmi-lab/tmds';
import {
  defaultColorimetry,
  findMode,
  hTotalOf,
  linkModeOf,
  nameMode,
  Packing,
  packingDepthOf,
  VIDEO_MODES,
  vTotalOf,
  type ColorDepth,
  type PixelEncoding,
  type StereoStructure,
  type VideoMode,
} from '@hdmi-lab/video';
import { PATTERNS, picturePattern, stereoPattern, type Pattern, type PatternName } from '@hdmi-lab/patterns';
import { notAmong } from '../check-shape';
import { decodePng } from '../media-files';
import type { SourceSection } from '../schema/cores';
import type { VideoSection } from '../schema/video';
import { decodeFile, refuse, type NodeContext } from './context';

const SINGLE_LINK_DVI_HZ = 165e6;
/** A third more than 8K in 4:2:0, or 4K in frame packing, blanking included. */
const MAX_FRAME_PIXELS = 1 << 25;
/** After VSYNC's leading edge, for the GCP and the InfoFrames to get out before the first line. */
const MIN_VERTICAL_BLANKING_PIXELS = 256;

export interface VideoSetup {
  /** As it is named, and then as it is on the link, which 4:2:0 and frame packing change. */
  readonly namedMode: VideoMode;
  readonly mode: VideoMode;
  readonly stereo?: StereoStructure;
  readonly encoding: PixelEncoding;
  readonly depth: ColorDepth;
  readonly packing: Packing;
  readonly clockHz: Ratio;
  readonly pattern: Pattern;
  /** Only such a pattern is given the seed, so runs with any other are alike whatever their seeds. */
  readonly isPatternRandom: boolean;
}

/** The mode may have been worked out already, as by negotiation. */
export type VideoChoice = Omit<VideoSection, 'mode'> & { readonly mode: VideoSection['mode'] | VideoMode };

function resolveMode(mode: VideoChoice['mode'], context: NodeContext): VideoMode {
  if (typeof mode === 'object' && 'vic' in mode) return mode;
  if (typeof mode === 'object')
    return nameMode({ ...mode, pixelClockHz: ratio(Math.round(mode.pixelClockHz)), vic: 0, dmt: 0 });
  const found = findMode(mode);
  if (found) return found;
  const hint = suggest(String(mode), [
    'auto',
    '720p60',
    '1080p60',
    '1080i60',
    '2160p30',
    ...VIDEO_MODES.map(({ name }) => name),
  ]);
  return refuse(
    context,
    ['video', 'mode'],
    `There is no mode ${JSON.stringify(mode)}.${hint} Allowed: a name that \`hdmi-lab modes\` lists, a VIC, or a custom timing`,
  );
}

function resolvePattern(name: string, context: NodeContext): Pattern {
  const keys = ['video', 'pattern'];
  if (Object.hasOwn(PATTERNS, name.toLowerCase())) return PATTERNS[name.toLowerCase() as PatternName];
  if (!/\.png$/i.test(name)) refuse(context, keys, notAmong(name, [...Object.keys(PATTERNS), 'FILE.png']));
  return picturePattern(decodeFile(context, keys, name, decodePng));
}

function checkRaster(mode: VideoMode, { format }: PixelEncoding, packing: Packing, context: NodeContext): void {
  const refuseMode = (reason: string): never => refuse(context, ['video', 'mode'], reason);
  const hTotal = hTotalOf(mode);
  const blanking = packing.characterOf(hTotal - mode.hActive) - (packing.isDeep ? 1 : 0);
  const needed = MIN_CONTROL_CHARACTERS + GUARD_CHARACTERS;
  if (hTotal * vTotalOf(mode) > MAX_FRAME_PIXELS)
    refuseMode(`A frame has ${hTotal * vTotalOf(mode)} pixels with its blanking; the limit is ${MAX_FRAME_PIXELS}`);
  if (blanking < needed)
    refuseMode(`A line has ${blanking} characters of blanking; a control period and guard band need ${needed}`);
  if ((mode.vSync + mode.vBack) * hTotal < MIN_VERTICAL_BLANKING_PIXELS)
    refuseMode(`vSync and vBack must last at least ${MIN_VERTICAL_BLANKING_PIXELS} pixels together`);
  if (mode.hActive % mode.repetition !== 0)
    refuseMode(`hActive must be a multiple of the repetition, ${mode.repetition}`);
  if (format === 'ycbcr422' && (mode.hActive / mode.repetition) % 2 !== 0)
    refuseMode('4:2:2 needs an even number of pixels in a line');
  const halfLine = mode.interlaced ? hTotal / 2 : 0;
  if (
    packing.dualLink &&
    [mode.hActive, mode.hFront, mode.hSync, mode.hBack, halfLine].some((pixels) => pixels % 2 !== 0)
  ) {
    refuseMode('Dual-link DVI sends pixels in pairs, so every horizontal value must be even');
  }
}

/** Refuses a mode that cannot be halved as its format and its 3D structure need. */
function checkHalves(mode: VideoMode, { format, stereo }: VideoChoice, context: NodeContext): void {
  const refuseMode = (reason: string): never => refuse(context, ['video', 'mode'], reason);
  const isOdd = (value: number): boolean => value % 2 !== 0;
  const eyeWidth = mode.hActive / mode.repetition / (stereo === 'side-by-side' ? 2 : 1);
  const eyeHeight = mode.vActive / (stereo === 'top-and-bottom' ? 2 : 1);
  if (
    !Number.isInteger(eyeHeight) ||
    (stereo === 'side-by-side' &&
      (format === 'rgb' || format === 'ycbcr444' ? !Number.isInteger(eyeWidth) : isOdd(eyeWidth)))
  )
    refuseMode(`${mode.name} cannot be halved for ${stereo} in ${format}`);
  if (format !== 'ycbcr420') return;
  if (mode.interlaced || mode.repetition > 1) refuseMode('4:2:0 is only for progressive modes without repeated pixels');
  if (
    [mode.hActive, mode.hFront, mode.hSync, mode.hBack, eyeHeight].some(isOdd) ||
    (stereo === 'frame-packing' && isOdd(vTotalOf(mode)))
  )
    refuseMode('4:2:0 sends pixels and lines in pairs, so every horizontal value and the height must be even');
}

function checkClock(
  { namedMode, mode, encoding, depth, clockHz }: VideoSetup,
  isDvi: boolean,
  context: NodeContext,
): void {
  const limitHz = isDvi ? MAX_TMDS_CLOCK_HZ : MAX_CHARACTER_RATE_HZ;
  if (ratioValue(clockHz) <= limitHz) return;
  const neededMHz = Number((ratioValue(clockHz) / 1e6).toFixed(3));
  const key = ratioValue(mode.pixelClockHz) > limitHz ? 'mode' : 'depth';
  const fitsHalved =
    !isDvi && encoding.format !== 'ycbcr420' && !namedMode.interlaced && ratioValue(clockHz) <= 2 * limitHz;
  const limit = `${isDvi ? 'the limit for DVI is' : 'HDMI 2.0 allows'} ${limitHz / 1e6} MHz`;
  const hint = fitsHalved ? '. It fits with `format: ycbcr420`' : '';
  refuse(
    context,
    ['video', key],
    `${mode.name} at ${depth} bits needs a TMDS clock of ${neededMHz} MHz; ${limit}${hint}`,
  );
}

export function resolveVideo(
  video: VideoChoice,
  source: SourceSection,
  supportsDeepColor: boolean,
  context: NodeContext,
): VideoSetup {
  const namedMode = resolveMode(video.mode, context);
  checkHalves(namedMode, video, context);
  const mode = linkModeOf(namedMode, video.format, video.stereo);
  if (video.prefer ?? video.maxTmdsClockMHz) context.note('`prefer` and `maxTmdsClockMHz` act only with `mode: auto`.');
  const {
    format,
    depth = 8,
    stereo,
    colorimetry = defaultColorimetry(namedMode),
    range = format === 'rgb' ? 'full' : 'limited',
  } = video;
  const packingDepth = packingDepthOf(format, depth);
  const isDvi = source.mode === 'dvi';
  if (format === 'ycbcr422' && depth > 12)
    refuse(context, ['video', 'depth'], '4:2:2 carries at most 12 bits. Allowed: 8, 10, 12');
  if (colorimetry === 'p3' && format !== 'rgb')
    refuse(context, ['video', 'colorimetry'], 'P3 is only for RGB. Allowed: bt601, bt709, bt2020');

  if (isDvi && format !== 'rgb') refuse(context, ['video', 'format'], 'DVI carries only RGB. Allowed: rgb');
  if (packingDepth > 8 && (isDvi || !supportsDeepColor))
    refuse(
      context,
      ['video', 'depth'],
      `${isDvi ? 'DVI' : 'A source without `deepColor`'} carries only 8 bits. Allowed: 8`,
    );
  if (isDvi && source.scrambling === 'on')
    refuse(context, ['source', 'scrambling'], 'DVI is never scrambled. Allowed: auto, off');
  if (source.dualLink && !isDvi) refuse(context, ['source', 'dualLink'], 'Only DVI has a second link; set `mode: dvi`');

  const packing = new Packing(
    packingDepth,
    source.dualLink ?? (isDvi && ratioValue(mode.pixelClockHz) > SINGLE_LINK_DVI_HZ),
  );
  const clockHz = scaleRatio(mode.pixelClockHz, packing.groupCharacters, packing.groupPixels);
  const encoding = { format, colorimetry, range, repetition: mode.repetition };
  const flat = resolvePattern(video.pattern, context);
  const pattern = stereo ? stereoPattern(flat, stereo, namedMode) : flat;
  const setup = {
    namedMode,
    mode,
    stereo,
    encoding,
    depth,
    packing,
    clockHz,
    pattern,
    isPatternRandom: flat === PATTERNS.noise,
  };
  checkClock(setup, isDvi, context);
  checkRaster(mode, encoding, packing, context);
  return setup;
}
