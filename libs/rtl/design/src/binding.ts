// What a user can say about a design: the file of --bind, and the `design` section of a scenario. It is a stored format.
import { keyword, wholeNumber } from '@hdmi-lab/schema';
import * as z from 'zod';
import { parseClockRate } from './clock-rate';
import { parseValue } from './value';

export const BINDING_FORMAT_VERSION = 1;
/** A hundred times the files of the largest public core. */
export const MAX_DESIGN_FILES = 4096;
export const MAX_LATENCY_CLOCKS = 1000;
const MAX_ITEMS = 1024;
/** They take up to half a second each. */
const MAX_CEC_FRAMES = 64;

export const COLOR_ORDERS = ['rgb', 'rbg', 'grb', 'gbr', 'brg', 'bgr'] as const;
export type ColorOrder = (typeof COLOR_ORDERS)[number];

/**
 * `aspect` and `format` are coded as in the AVI InfoFrame, `repeats` is its PR, and a polarity is 1 if positive. The
 * others are 1 where they hold.
 */
export const MODE_FACTS = [
  ...['vic', 'aspect', 'repeats', 'format', 'hSyncPolarity', 'vSyncPolarity'],
  ...['scrambled', 'clockRatio40', 'notPcm', 'hbr', 'oneBit'],
] as const;
export type ModeFact = (typeof MODE_FACTS)[number];

const PATH = z.string().min(1).max(4096);
const IDENTIFIER = z.string().regex(/^[a-z_][\w$]{0,255}$/i, 'Expected a name of letters, digits and _');
const SIGNAL = z.string().min(1).max(1024);
const signal = (meaning: string): z.ZodOptional<z.ZodString> => SIGNAL.optional().describe(meaning);
const oneOrMore = (item: z.ZodString, most: number): z.ZodType<string[], string | string[]> =>
  z.union([item, z.array(item).min(1).max(most)]).transform((value) => [value].flat());
const signals = (meaning: string, most: number): z.ZodOptional<z.ZodType<string[], string | string[]>> =>
  oneOrMore(SIGNAL, most).optional().describe(meaning);

const SETTING = z.union([z.string().max(4096), z.number(), z.boolean()]);
export type Setting = z.output<typeof SETTING>;
const VALUES = z.record(
  SIGNAL,
  SETTING.refine((value) => parseValue(value) !== undefined, "Expected a whole number, such as 5, 0x1f or 4'b1010"),
);
const RATE = z
  .union([z.string().max(64), z.number()])
  .refine(
    (rate) => parseClockRate(rate) !== undefined,
    'Expected a rate such as 25.2MHz, pixel, tmds*5, audio*128 or off',
  );

const PATCH = z.strictObject({
  file: PATH.describe('A source, or the end of its path.'),
  find: z.string().min(1).max(4096).describe('Text that is in the file once, or once in `line`.'),
  replace: z.string().max(4096),
  line: wholeNumber(1, 1e7).optional(),
});

const STEP = z.strictObject({
  set: VALUES.default({}).describe('Inputs to change.'),
  until: VALUES.default({}).describe('Then waits for a rising edge at which these outputs have these values.'),
  clocks: wholeNumber(0, 1e9).optional().describe('Then waits this many clocks: 1, or 0 after `until`.'),
});

const LINK = z.strictObject({
  lanes: signals('Lanes 0, 1 and 2 (blue, green, red), or one bus or array with lane 0 lowest.', 3),
  negatives: signals('The other pin of each pair.', 3),
  clock: z
    .union([SIGNAL, z.literal(false)])
    .optional()
    .describe("The clock lane's pin or word, or `false` for none."),
  bitOrder: keyword(['lsb-first', 'msb-first']).optional().describe('Which end of a symbol is first on the wire.'),
});

const VIDEO = z.strictObject({
  clock: signal('The pixel clock. It may be one that the design makes.'),
  pixels: signal('One bus with the three components.'),
  order: keyword(COLOR_ORDERS).optional().describe('The components in `pixels`, from the top.'),
  red: signal('Red or Cr: what lane 2 carries.'),
  green: signal('Green or Y: what lane 1 carries.'),
  blue: signal('Blue or Cb: what lane 0 carries.'),
  luma: signal('Y, for 4:2:2.'),
  chroma: signal('Cb and Cr in turn, for 4:2:2.'),
  perClock: z.literal([1, 2, 4]).optional().describe('Pixels in each clock, the first lowest.'),
  de: signal('Data enable. For a blanking signal, write `~blank`.'),
  hsync: signal('Horizontal sync.'),
  vsync: signal('Vertical sync.'),
  syncs: keyword(['wire', 'high']).optional().describe("The sync ports have the mode's polarity, or are active high."),
  x: signal('The column that the design asks for.'),
  y: signal('The line that it asks for.'),
  origin: z.tuple([z.int(), z.int()]).optional().describe('`x` and `y` of the first pixel, if not 0 and 0.'),
  request: signal('High for each pixel that the design asks for.'),
  latency: wholeNumber(0, MAX_LATENCY_CLOCKS).optional().describe('Clocks from `x` or `request` to its pixel.'),
  repeats: wholeNumber(1, 10).optional().describe('Times that the design shows each pixel that it requests.'),
  ready: signal("AXI4-Stream's TREADY."),
  valid: signal("AXI4-Stream's TVALID."),
  first: signal("AXI4-Stream's TUSER: the start of a frame."),
  last: signal("AXI4-Stream's TLAST: the end of a line."),
  lastLine: signal('For a stream that marks the end of a frame: high with `last` in its last line.'),
  enable: signal("For a receiver on the link's clock alone: high in each clock that has a pixel, blank or not."),
  locked: signal('High while a receiver has lock.'),
  compare: z.boolean().optional().describe('`false` for a design that changes the picture on purpose.'),
});

const AUDIO = z.strictObject({
  clock: signal('The clock of the samples, or the bit clock of I2S.'),
  channels: signals('A signal for each channel, left first, or one array. Signals of one bit are DSD streams.', 8),
  strobe: signal('High for one clock with each sample.'),
  request: signal('High for one clock when a transmitter takes a sample.'),
  channel: signal('For a receiver with one sample port: the number of the channel that it holds.'),
  data: signals('The data lines of I2S.', 4),
  select: signal("I2S's word select."),
  n: signal('N, into a transmitter or out of a receiver.'),
  cts: signal('CTS, likewise.'),
  acr: signal('A strobe that asks a transmitter for a clock regeneration packet.'),
  compare: z.boolean().optional().describe('`false` for a design that changes the sound on purpose.'),
});

const PACKETS = z.strictObject({
  valid: signal('High for one clock with a whole packet, or for 32 with its bits.'),
  header: signal('HB0 to HB2 from the lowest bit, or the header bit of each character.'),
  subpackets: signals('Four of 56 bits, one bus of them all, or four of 2 bits for each character.', 4),
  vic: signal("The AVI InfoFrame's VIC."),
  format: signal("The AVI InfoFrame's Y: 0 for RGB, 1 for 4:2:2 and 2 for 4:4:4."),
});

const WIRE = z.strictObject({
  pin: signal('An `inout` pin.'),
  in: signal('What the design reads.'),
  out: signal('Low to pull the wire down.'),
  enable: signal('High to drive it. For a tri-state control, write `~sda_t`.'),
});

const milliseconds = (usual: number, meaning: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0.1).max(60_000).default(usual).describe(meaning);

const DDC = z.strictObject({
  scl: WIRE.optional(),
  sda: WIRE.optional(),
  hpd: signal('Hot plug detect.'),
  hotPlug: z
    .strictObject({ atMs: milliseconds(50, 'When HPD falls.'), lowMs: milliseconds(100, 'How long it stays low.') })
    .optional()
    .describe('Pulses HPD once, which clears SCDC. The link is judged after that.'),
});

const CEC = WIRE.extend({
  send: z
    .array(z.string().regex(/^[\da-f]{2}(:[\da-f]{2}){0,15}$/i, 'Expected up to 16 bytes in hex, such as "04:8f"'))
    .max(MAX_CEC_FRAMES)
    .optional()
    .describe('Frames such as `"04:8f"` that the lab sends in turn, in place of its own questions.'),
  listenMs: z.number().min(0).max(60_000).optional().describe('The least simulated time for which the line is heard.'),
});

const orNone = <Section extends z.ZodType>(
  section: Section,
): z.ZodOptional<z.ZodUnion<readonly [z.ZodLiteral<false>, Section]>> =>
  z.union([z.literal(false), section]).optional();

export const BINDING = z.strictObject({
  formatVersion: z.literal(BINDING_FORMAT_VERSION).optional(),
  top: IDENTIFIER.optional().describe('The module or entity.'),
  sources: oneOrMore(PATH, MAX_DESIGN_FILES).default([]).describe('Files, folders or patterns such as `rtl/*.sv`.'),
  lists: oneOrMore(PATH, MAX_ITEMS).default([]).describe('File lists, as for `-f`.'),
  includes: oneOrMore(PATH, MAX_ITEMS).default([]).describe('Folders in which to look for included files.'),
  files: z
    .array(PATH)
    .max(MAX_DESIGN_FILES)
    .default([])
    .describe('Other files that it reads, if its text does not name them.'),
  defines: z.record(IDENTIFIER, SETTING).default({}).describe('Macros. `false` removes one, such as `VERILATOR`.'),
  parameters: z.record(IDENTIFIER, SETTING).default({}).describe('Parameters or generics of the top.'),
  library: IDENTIFIER.optional().describe('The VHDL library of `sources`, if they call it by a name.'),
  libraries: z
    .record(IDENTIFIER, oneOrMore(PATH, MAX_DESIGN_FILES))
    .default({})
    .describe('The sources of other VHDL libraries.'),
  standard: z
    .preprocess(String, z.enum(['93', '1993', '8', '08', '2008']))
    .optional()
    .describe('Of VHDL. Both are tried unless given.'),
  synthesize: z.boolean().default(false).describe("Runs VHDL through GHDL's synthesis and Verilator."),
  replace: z.record(IDENTIFIER, PATH).default({}).describe('For a module or entity, a file that takes its place.'),
  patch: z.array(PATCH).max(MAX_ITEMS).default([]).describe('Changes to a copy of the sources.'),
  initialValues: keyword(['unknown', 'zero'])
    .default('unknown')
    .describe('What a Verilog register without one starts as.'),

  role: keyword(['transmitter', 'receiver']).optional(),
  clocks: z
    .record(SIGNAL, RATE)
    .default({})
    .describe('For each clock input: `25.2MHz`, `pixel`, `tmds*5`, `audio*128` or `off`.'),
  resets: z
    .record(SIGNAL, keyword(['high', 'low']))
    .default({})
    .describe('The level at which each reset is active.'),
  set: VALUES.default({}).describe('Inputs that keep one value.'),
  follow: z.record(SIGNAL, keyword(MODE_FACTS)).default({}).describe('Inputs that are told a fact of the format.'),
  powerUp: z.array(STEP).max(MAX_ITEMS).default([]).describe('Steps to take after the reset, such as register writes.'),
  powerUpClock: signal('The clock of those steps, if not the pixel clock.'),
  startWithinMs: z
    .number()
    .positive()
    .max(60_000)
    .optional()
    .describe('The simulated time that the link may take to start, or a receiver to lock.'),
  lockFrames: wholeNumber(0, 1000)
    .default(1)
    .describe('Frames that a receiver is given at least to lock on before it is judged.'),
  link: LINK.default({}),
  video: orNone(VIDEO).describe('`false` for a design that makes its own picture.'),
  audio: orNone(AUDIO).describe('`false` for a design that takes or gives no sound.'),
  packets: orNone(PACKETS).describe('What a receiver shows of the packets.'),
  ddc: orNone(DDC).describe(
    "A transmitter's DDC master, which the lab answers as a display, or a receiver's SCDC, which it writes.",
  ),
  cec: orNone(CEC).describe('The CEC line, on which the lab is the device at the other end of the cable.'),
  arc: orNone(SIGNAL).describe('An output with the audio return channel, as IEC 60958.'),
});
export type Binding = z.output<typeof BINDING>;
export type WrittenBinding = z.input<typeof BINDING>;
export type VideoBinding = z.output<typeof VIDEO>;
export type AudioBinding = z.output<typeof AUDIO>;
export type PacketBinding = z.output<typeof PACKETS>;
export type WireBinding = z.output<typeof WIRE>;
export type DdcBinding = z.output<typeof DDC>;
export type CecBinding = z.output<typeof CEC>;
