import { MAX_ALLOCATION, SAMPLE_BITS, SAMPLE_RATES_HZ } from '@hdmi-lab/audio';
import { keyword, wholeNumber } from '@hdmi-lab/schema';
import { MAX_ACR_VALUE } from '@hdmi-lab/packets';
import * as z from 'zod';
import { FILE_NAME } from './video';

/** Half an hour at 60 Hz. The report lists every frame. */
export const MAX_FRAMES = 108_000;
/** For each list in a scenario. */
export const MAX_LIST_ITEMS = 256;

export const FRAME_RANGES = z
  .array(
    z.strictObject({
      frame: wholeNumber(0, MAX_FRAMES).describe('The first.'),
      frames: wholeNumber(1, MAX_FRAMES).default(1),
    }),
  )
  .max(MAX_LIST_ITEMS)
  .default([]);
export type FrameRanges = z.output<typeof FRAME_RANGES>;

const AUDIO_FORMATS = ['pcm', 'compressed', 'hbr', 'one-bit'] as const;

export const AUDIO = z.strictObject({
  format: keyword(AUDIO_FORMATS)
    .optional()
    .describe('`pcm` unless given, or what the file holds. `compressed` and `hbr` are IEC 61937.'),
  sampleRate: z
    .literal(SAMPLE_RATES_HZ)
    .optional()
    .describe("What N and CTS describe: 48000 unless given, or a file's, or 44100 for one-bit audio."),
  bits: z.literal(SAMPLE_BITS).optional().describe('Of PCM. 24 unless given.'),
  channels: wholeNumber(2, 8).optional().describe("2 unless given, or the allocation's, or a WAV file's."),
  allocation: wholeNumber(0, MAX_ALLOCATION)
    .optional()
    .describe("The Audio InfoFrame's CA. Unless given, the slots fill in order."),
  pattern: FILE_NAME.default('tone').describe(
    '`tone`, `counter`, a WAV file, which is looped, or an .ac3, .eac3, .dts or .spdif file, which is sent once.',
  ),
  samplesPerPacket: wholeNumber(1, 4)
    .optional()
    .describe('For stereo. Unless given, a packet takes the samples that have come when it can be sent.'),
  toneHz: z.number().min(1).max(20_000).default(1000),
  n: wholeNumber(128, MAX_ACR_VALUE).optional().describe('The recommended N unless given.'),
  cts: z.union([wholeNumber(1000, MAX_ACR_VALUE), keyword(['measured'])]).default('measured'),
  clockOffsetPpm: z
    .number()
    .min(-100_000)
    .max(100_000)
    .default(0)
    .describe('How fast the audio clock runs. A measured CTS follows it.'),
  mute: FRAME_RANGES.describe('Frames during which `audio_mute` is set.'),
});
export type AudioSection = z.output<typeof AUDIO>;
