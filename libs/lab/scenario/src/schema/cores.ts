import { RULES } from '@hdmi-lab/analyzer';
import { keyword, wholeNumber } from '@hdmi-lab/schema';
import { DURATION, POSITION } from '@hdmi-lab/impairments';
import { BODY_BYTES, PACKET_TYPES, TRANSFER_FUNCTIONS, type PacketTypeName } from '@hdmi-lab/packets';
import { DEFAULT_DESKEW_CHARACTERS } from '@hdmi-lab/sink';
import { GUIDE_ISLAND_PACKETS, SCRAMBLING_CHOICES } from '@hdmi-lab/source';
import { SYMBOLS_PER_CLOCK } from '@hdmi-lab/streams';
import { MAX_ISLAND_PACKETS } from '@hdmi-lab/tmds';
import * as z from 'zod';
import { FRAME_RANGES, MAX_LIST_ITEMS } from './audio';
import { FILE_NAME } from './video';

/** Control periods can recur every 48 characters, so a much deeper FIFO could pair the wrong ones. */
const MAX_DESKEW_CHARACTERS = 32;

export const RULE_NAME = keyword(Object.keys(RULES));

const BYTES = z.array(wholeNumber(0, 255)).max(BODY_BYTES);
const FIELDS = z.record(z.string(), z.union([z.number(), BYTES, z.string().max(BODY_BYTES)]));
export type FieldValues = z.output<typeof FIELDS>;

const USER_PACKET = z.strictObject({
  type: keyword(Object.keys(PACKET_TYPES) as PacketTypeName[]).optional(),
  fields: FIELDS.optional().describe("With `type`: values by the standard's field names."),
  header: BYTES.length(3).optional().describe('Instead of `type`: HB0 to HB2.'),
  body: BYTES.optional().describe('With `header`: PB0 on, sent as given.'),
  at: POSITION.optional().describe('When it is first offered. Unless given, once in every frame.'),
  every: DURATION.optional(),
});
export type UserPacket = z.output<typeof USER_PACKET>;

const BUNDLE = z
  .union([
    keyword(['default', 'off']),
    z.string().regex(/^0x[\da-f_]{1,40}$/i, 'Expected default, off, fields, or the port\'s value as "0x…" in quotes'),
    FIELDS,
  ])
  .default('default')
  .describe('`off`; fields to override, by the standard\'s names; or the port\'s value as `"0x…"`.');
export type BundleSetting = z.output<typeof BUNDLE>;

const DEVICE = z
  .string()
  .regex(/^[\w-]{1,64}$/, 'Expected a name of letters, digits, - and _. Its command is given with --device, never here')
  .optional()
  .describe('The name of an external program that takes the place of our core.');

const PARAMETERS = {
  symbolsPerClock: z.literal(SYMBOLS_PER_CLOCK).default(1),
  auxiliary: z.boolean().default(true).describe('Whether the core handles data islands.'),
  deepColor: z.boolean().optional().describe('Needs `auxiliary`, and follows it unless given.'),
  audio: z.boolean().optional().describe('Needs `auxiliary`, and follows it unless given.'),
  eightChannels: z.boolean().optional().describe('Needs `audio`, and follows it unless given.'),
};
export type ParameterKeys = z.output<z.ZodObject<typeof PARAMETERS>>;

export const SOURCE = z.strictObject({
  mode: keyword(['hdmi', 'dvi']).default('hdmi'),
  ...PARAMETERS,
  device: DEVICE,
  dualLink: z.boolean().optional().describe('For DVI. Used above 165 MHz unless given.'),
  scrambling: keyword(SCRAMBLING_CHOICES).optional().describe('`auto` unless given, which scrambles above 340 MHz.'),
  maxIslandPackets: wholeNumber(1, MAX_ISLAND_PACKETS).default(GUIDE_ISLAND_PACKETS),
  avmute: FRAME_RANGES.describe('Frames for which AVMUTE is set.'),
  info_avi: BUNDLE,
  info_vsi: BUNDLE,
  audio_info_ai: BUNDLE,
  hdr: z
    .union([keyword(TRANSFER_FUNCTIONS), FIELDS])
    .optional()
    .describe('Sends the Dynamic Range and Mastering InfoFrame: a transfer function, or fields to override.'),
  hfVsif: z
    .union([z.literal(true), FIELDS])
    .optional()
    .describe("Sends the HDMI Forum's InfoFrame: `true`, or fields to override."),
  packets: z.array(USER_PACKET).max(MAX_LIST_ITEMS).default([]).describe('Packets of your own.'),
});
export type SourceSection = z.output<typeof SOURCE>;

/** A repeater's source passes on what its sink receives, so little is left to set. */
export const REPEATER_SOURCE = SOURCE.pick({ symbolsPerClock: true, maxIslandPackets: true, scrambling: true });

export const SINK = z.strictObject({
  mode: keyword(['hdmi', 'dvi'])
    .default('hdmi')
    .describe('An `hdmi` sink takes DVI too. A `dvi` one knows no preambles, guard bands or islands.'),
  ...PARAMETERS,
  edid: FILE_NAME.optional().describe('A file, or a built-in name such as `tv-1080p`. A stream that exceeds it fails.'),
  device: DEVICE,
  bchCorrection: z.boolean().default(false).describe('Mends single-bit errors in packets.'),
  deskewCharacters: wholeNumber(1, MAX_DESKEW_CHARACTERS)
    .default(DEFAULT_DESKEW_CHARACTERS)
    .describe('The depth of the deskew FIFOs.'),
  audioFifoSamples: wholeNumber(8, 65_536).default(256),
  waive: z.array(RULE_NAME).max(MAX_LIST_ITEMS).default([]).describe('Rules whose findings fail nothing.'),
});
export type SinkSection = z.output<typeof SINK>;
