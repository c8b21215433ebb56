import { keyword, wholeNumber } from '@hdmi-lab/schema';
import { COLOR_DEPTHS, COLORIMETRIES, PIXEL_FORMATS, STEREO_NAMES } from '@hdmi-lab/video';
import { PATTERNS } from '@hdmi-lab/patterns';
import * as z from 'zod';

/** Above the width of the largest mode that HDMI 2.0 carries. */
export const MAX_RASTER_SIDE = 8192;
/** Longer than any path that a system opens. */
export const FILE_NAME = z.string().min(1).max(4096);

const side = (min: number): z.ZodNumber => wholeNumber(min, MAX_RASTER_SIDE);
const polarity = keyword(['+', '-']).default('+');

const CUSTOM_TIMING = z.strictObject({
  hActive: side(1),
  hFront: side(1).default(16),
  hSync: side(2).default(96),
  // The guard band hides the syncs of the last two characters.
  hBack: side(4).default(48),
  hSyncPolarity: polarity,
  vActive: side(1).describe('Lines in each field.'),
  vFront: side(0).default(4),
  vSync: side(1).default(5),
  vBack: side(1).default(20),
  vSyncPolarity: polarity,
  interlaced: z.boolean().default(false),
  repetition: wholeNumber(1, 10).default(1).describe('Times each pixel is sent. The horizontal values include it.'),
  pixelClockHz: z.number().min(1e5).max(1e9).default(27e6),
});
export type CustomTiming = z.output<typeof CUSTOM_TIMING>;

export const VIDEO = z.strictObject({
  mode: z
    .union([z.string().max(64), z.int(), CUSTOM_TIMING])
    .default('1920x1080p60')
    .describe(
      'A name such as `1080p60`, `1920x1080i59.94` or `1920x1200p60rb`; a VIC; `hdmi-vic1`; `dmt82`; a custom timing; or `auto`, to choose from the EDID.',
    ),
  pattern: FILE_NAME.default('noise').describe(
    `${Object.keys(PATTERNS)
      .map((name) => `\`${name}\``)
      .join(', ')}, or a PNG file.`,
  ),
  format: keyword(PIXEL_FORMATS).default('rgb'),
  depth: z
    .literal(COLOR_DEPTHS)
    .optional()
    .describe('Bits a component: 8 unless given, or with `auto` the most that fits. 4:2:2 has at most 12.'),
  prefer: keyword(['preferred', 'largest'])
    .optional()
    .describe("For `auto`: the EDID's preferred timing unless given, or its largest picture."),
  maxTmdsClockMHz: z
    .number()
    .min(25.2)
    .max(600)
    .optional()
    .describe("For `auto`: the source's own limit. 340 unless given, or 600 with `source.scrambling` or 4:2:0."),
  colorimetry: keyword(COLORIMETRIES)
    .optional()
    .describe(
      'BT.601 up to 576 lines unless given, else BT.709. `p3` is for RGB, and takes version 4 of the AVI InfoFrame.',
    ),
  stereo: keyword(STEREO_NAMES).optional().describe('Sends 3D in this structure.'),
  range: keyword(['full', 'limited']).optional().describe('Full for RGB unless given, and limited for YCbCr.'),
});
export type VideoSection = z.output<typeof VIDEO>;
