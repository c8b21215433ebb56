import { keyword, wholeNumber } from '@hdmi-lab/schema';
import { FAULT_SCHEMAS, POSITION, type FaultSpec } from '@hdmi-lab/impairments';
import * as z from 'zod';
import { AUDIO, MAX_FRAMES, MAX_LIST_ITEMS } from './audio';
import { REPEATER_SOURCE, RULE_NAME, SINK, SOURCE } from './cores';
import { CEC, EVENT, MAX_EVENTS, PASS_THROUGH, SIDEBAND_FAULT_SCHEMAS } from './sideband';
import { VIDEO } from './video';

export const SCENARIO_FORMAT_VERSION = 1;
/** Sixty-four parallel links. */
export const MAX_NODES = 128;

export const OUTCOMES = [
  'clean',
  'masked',
  'corrected',
  'recovered',
  'not-recovered',
  'silent-corruption',
  'device-hang',
  'device-crash',
] as const;
export type Outcome = (typeof OUTCOMES)[number];

const NAME = z.string().min(1).max(64);
const count = wholeNumber(0, Number.MAX_SAFE_INTEGER);

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function withLowerCaseType(value: unknown): unknown {
  return isMapping(value) && typeof value.type === 'string'
    ? { ...value, type: value.type.trim().toLowerCase() }
    : value;
}

const FAULT = z.preprocess(
  withLowerCaseType,
  z.discriminatedUnion('type', [...FAULT_SCHEMAS, ...SIDEBAND_FAULT_SCHEMAS] as [(typeof FAULT_SCHEMAS)[number]]),
);
const FAULTS = z
  .array(FAULT as z.ZodType<FaultSpec, unknown>)
  .max(MAX_LIST_ITEMS)
  .default([]);

const EXPECT = z
  .strictObject({
    relockWithinCharacters: count
      .optional()
      .describe('Lock comes back this soon after each loss, counted from the fault if one led to it.'),
    maxBadFrames: count.optional().describe('Frames that are wrong or lost.'),
    maxBadSamples: count.optional().describe('Audio samples that are wrong, lost or extra.'),
    audioWithinPpm: z.number().min(0).optional().describe('The recovered audio clock is this near a standard rate.'),
    rules: z.array(RULE_NAME).max(MAX_LIST_ITEMS).optional().describe('Each of these fires.'),
    notRules: z.array(RULE_NAME).max(MAX_LIST_ITEMS).optional().describe('None of these fires.'),
    outcome: z
      .array(keyword(OUTCOMES))
      .min(1)
      .or(keyword(OUTCOMES))
      .optional()
      .describe('The outcome is this, or one of these.'),
  })
  .refine((expect) => Object.keys(expect).length > 0, 'Expect something, or leave this out');
export type Expectations = z.output<typeof EXPECT>;

const SOURCE_SECTIONS = {
  video: VIDEO.prefault({}),
  audio: z
    .union([z.literal(false), AUDIO])
    .prefault({})
    .describe('`false` for none.'),
  source: SOURCE.prefault({}),
};
const SINK_SECTIONS = {
  sink: SINK.prefault({}),
  expect: EXPECT.optional().describe('What should happen. With this, only these decide the verdict.'),
};

const NODE = z.preprocess(
  withLowerCaseType,
  z.discriminatedUnion('type', [
    z.strictObject({ type: z.literal('source'), ...SOURCE_SECTIONS }),
    z.strictObject({ type: z.literal('sink'), ...SINK_SECTIONS }),
    z.strictObject({ type: z.literal('repeater'), ...SINK_SECTIONS, source: REPEATER_SOURCE.prefault({}) }),
    z.strictObject({
      type: z.literal('pass-through'),
      ...SINK_SECTIONS,
      sink: SINK.extend({ edid: SINK.shape.edid.default('pass-through') }).prefault({}),
      source: REPEATER_SOURCE.prefault({}),
      ...PASS_THROUGH,
    }),
    z.strictObject({ type: z.literal('splitter') }),
    z.strictObject({
      type: z.literal('switch'),
      select: z
        .array(z.strictObject({ input: NAME.describe('The node that the link comes from.'), at: POSITION }))
        .max(MAX_LIST_ITEMS)
        .default([])
        .describe('Changes of input, in order. It starts on its first link.'),
      gapCharacters: wholeNumber(1, 2 ** 30)
        .default(1024)
        .describe('How long the output is dead at each change.'),
    }),
  ]),
);
export type NodeSection = z.output<typeof NODE>;

const LINK = z.strictObject({
  from: NAME,
  to: NAME,
  name: NAME.optional().describe('`from -> to` unless given.'),
  faults: FAULTS,
});
export type LinkSection = z.output<typeof LINK>;

/** The top-level sections that each type of node starts from. */
const INHERITED: Readonly<Record<string, readonly string[]>> = {
  source: ['video', 'audio', 'source'],
  sink: ['sink', 'expect'],
  repeater: ['sink'],
};

const SECTIONS = ['video', 'audio', 'source', 'sink', 'expect', 'faults', 'events'];

/** Drops sections with no value, as YAML leaves them when their lines are commented out, and fills in each node's sections. */
function normalize(value: unknown): unknown {
  if (!isMapping(value)) return value;
  const scenario = Object.fromEntries(
    Object.entries(value).filter(([key, section]) => section !== null || !SECTIONS.includes(key)),
  );
  if (!isMapping(scenario.nodes)) return scenario;
  const inherit = (node: unknown): unknown => {
    if (!isMapping(node)) return node;
    const keys = Object.entries(INHERITED).find(([type]) => type === String(node.type).toLowerCase())?.[1] ?? [];
    const merged = (key: string): unknown =>
      isMapping(scenario[key]) && isMapping(node[key])
        ? { ...scenario[key], ...node[key] }
        : (node[key] ?? scenario[key]);
    return { ...node, ...Object.fromEntries(keys.map((key) => [key, merged(key)])) };
  };
  return {
    ...scenario,
    nodes: Object.fromEntries(Object.entries(scenario.nodes).map(([name, node]) => [name, inherit(node)])),
  };
}

export const SCENARIO = z.preprocess(
  normalize,
  z.strictObject({
    formatVersion: z.literal(SCENARIO_FORMAT_VERSION).optional(),
    name: z.string().max(200).optional(),
    seed: count.default(1).describe('Decides all that is random.'),
    frames: wholeNumber(1, MAX_FRAMES).default(8),
    ...SOURCE_SECTIONS,
    ...SINK_SECTIONS,
    faults: FAULTS.describe('For one link. In a graph, each link has its own.'),
    events: z
      .array(z.preprocess(withLowerCaseType, EVENT))
      .max(MAX_EVENTS)
      .default([])
      .describe('Hot plugs, new EDIDs, mode changes and resets, in order.'),
    cec: CEC.optional().describe('Simulates the CEC line between the nodes.'),
    nodes: z
      .record(NAME, NODE)
      .optional()
      .describe('A graph, by name. The sections above are then defaults for its nodes.'),
    links: z
      .array(LINK)
      .max(2 * MAX_NODES)
      .optional(),
  }),
);
export type Scenario = z.output<typeof SCENARIO>;
