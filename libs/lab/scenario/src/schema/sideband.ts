// The keys for the rest of the cable: hot-plug events, faults on DDC, HPD and CEC, and the pass-through node.
import { keyword, wholeNumber } from '@hdmi-lab/schema';
import { CEC_DEVICE_TYPES, type SidebandFault } from '@hdmi-lab/sideband';
import * as z from 'zod';
import { MAX_FRAMES, MAX_LIST_ITEMS } from './audio';
import { FILE_NAME, MAX_RASTER_SIDE, VIDEO } from './video';

/** Each event is placed by simulating those before it, so the cost grows with the square. */
export const MAX_EVENTS = 64;
/** Ten minutes. */
const MAX_MS = 600_000;
/** A pass-through works out this much output at once when its input stops. */
const MAX_WATCHDOG_MS = 250;
/** An opcode and 14 operands. */
const MAX_CEC_BYTES = 15;

const NAME = z.string().min(1).max(64);
const MS = z.number().min(0).max(MAX_MS);

const WHEN = {
  node: NAME.optional().describe('In a graph: the first source, or for `new-edid` the node whose EDID that reads.'),
  at: z
    .strictObject({ frame: wholeNumber(0, MAX_FRAMES), line: wholeNumber(0, MAX_RASTER_SIDE).default(0) })
    .optional()
    .describe('When the first source reaches this line. Its frames count on across restarts.'),
  atMs: MS.optional().describe('Since the cables were first plugged in.'),
  afterMs: MS.optional().describe('Since the event before.'),
};

export const EVENT = z
  .discriminatedUnion('type', [
    z.strictObject({ type: z.literal('unplug'), ...WHEN }),
    z.strictObject({ type: z.literal('replug'), ...WHEN }),
    z.strictObject({ type: z.literal('reset'), ...WHEN }),
    z.strictObject({ type: z.literal('new-edid'), edid: FILE_NAME, ...WHEN }),
    z.strictObject({
      type: z.literal('mode-change'),
      mode: VIDEO.shape.mode.unwrap().optional(),
      format: VIDEO.shape.format.unwrap().optional(),
      depth: VIDEO.shape.depth,
      ...WHEN,
    }),
  ])
  .refine(
    ({ at, atMs, afterMs }) => [at, atMs, afterMs].filter((time) => time !== undefined).length === 1,
    'Give one of at, atMs and afterMs',
  );
export type EventSection = z.output<typeof EVENT>;

function fault<Type extends SidebandFault['type'], Shape extends z.ZodRawShape>(
  type: Type,
  summary: string,
  settings: Shape,
): z.ZodObject<{ type: z.ZodLiteral<Type> }> {
  return z
    .strictObject({
      type: z.literal(type),
      ...settings,
      probability: z.number().min(0).max(1).default(1).describe('Of striking at each chance.'),
      count: wholeNumber(0, 1e6).optional().describe('The most times that it strikes.'),
    })
    .describe(summary) as never;
}

export const SIDEBAND_FAULT_SCHEMAS = [
  fault('ddc-nak', 'The sink does not acknowledge a DDC transaction.', {}),
  fault('ddc-corrupt', 'One bit of a byte read over DDC flips.', {}),
  fault('hpd-bounce', 'HPD drops again as it rises.', {
    bounces: wholeNumber(1, 32).default(3),
    maxMs: z.number().min(0.001).max(200).default(5).describe('The longest that each level lasts.'),
  }),
  fault('hpd-short', "The sink's HPD pulse, for a new EDID or a reset, is too short.", {
    lowMs: z.number().min(0).max(100).default(10),
  }),
  fault('scdc-not-written', 'The source does not write TMDS_Config, so it scrambles and the sink was not told.', {}),
  fault('scdc-lost', 'The source does not write TMDS_Config again after a hot plug, which cleared it.', {}),
  fault('scdc-wrong-config', 'The source writes a TMDS_Config that is not true of its link.', {
    xor: wholeNumber(1, 3).default(1).describe('The bits to flip: 1 for scrambling, 2 for the clock ratio.'),
  }),
  fault('arc-glitch', 'A frame of the audio return channel loses a pulse.', {}),
  fault('cec-collision', 'Another device pulls the CEC line low during a frame.', {}),
  fault('cec-timing', "A CEC initiator's bit times are off.", {
    scale: z.number().min(0.1).max(10).default(1),
    jitterUs: wholeNumber(0, 2000).default(0),
  }),
];

export function isSidebandFault({ type }: { readonly type: string }): boolean {
  return SIDEBAND_FAULT_SCHEMAS.some(({ shape }) => shape.type.value === type);
}

/** Those that act among the CEC devices, and not on one cable's DDC or HPD. */
export function isCecFault({ type }: { readonly type: string }): boolean {
  return /^(cec|arc)-/.test(type);
}

const ACTOR = { device: NAME.describe('A node.'), atMs: MS.default(0).describe('Since the first character.') };

export const CEC = z.strictObject({
  devices: z
    .record(
      NAME,
      z.strictObject({
        type: keyword(CEC_DEVICE_TYPES).optional(),
        power: keyword(['on', 'standby']).optional(),
        arc: z
          .boolean()
          .optional()
          .describe('Has an end of the audio return channel. A TV and an amplifier do, if an action is about it.'),
        hec: z.boolean().optional().describe('Carries the Ethernet channel. All do, if an action is about it.'),
      }),
    )
    .default({})
    .describe('By node, where it is not on, or not of the usual type.'),
  actions: z
    .array(
      z.discriminatedUnion('type', [
        z.strictObject({ type: z.literal('one-touch-play'), ...ACTOR }),
        z.strictObject({ type: z.literal('standby'), to: NAME.optional(), ...ACTOR }),
        z.strictObject({ type: z.literal('select-input'), input: wholeNumber(1, 15), ...ACTOR }),
        z.strictObject({ type: z.literal('set-stream-path'), to: NAME, ...ACTOR }),
        z.strictObject({ type: z.literal(['start-arc', 'end-arc', 'hec-discover']), ...ACTOR }),
        z.strictObject({ type: z.literal(['hec-activate', 'hec-deactivate']), to: NAME, ...ACTOR }),
        z.strictObject({
          type: z.literal('send'),
          to: NAME.optional(),
          bytes: z.array(wholeNumber(0, 255)).min(1).max(MAX_CEC_BYTES),
          ...ACTOR,
        }),
      ]),
    )
    .max(MAX_LIST_ITEMS)
    .default([]),
});
export type CecSection = z.output<typeof CEC>;

export const PASS_THROUGH = {
  clockOffsetPpm: z.number().min(-100_000).max(100_000).default(0).describe('How fast its output clock runs.'),
  reconfigurationMs: z.number().min(0).max(100).default(2).describe('From the first stored frame to the output.'),
  watchdogMs: z.number().min(1).max(MAX_WATCHDOG_MS).default(100).describe('How long a stored frame is repeated.'),
  minRateMbps: z.number().min(1).max(3400).default(611).describe('Slower links are oversampled.'),
};
