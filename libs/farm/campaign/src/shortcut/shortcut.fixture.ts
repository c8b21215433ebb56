import { FAULT_TYPES } from '@hdmi-lab/impairments';
import { runJob } from '@hdmi-lab/pipeline';
import fc from 'fast-check';
import { expect } from 'vitest';
import { Shortcut } from './shortcut';

/** 300 by 40, at 27 MHz, and in steps of three lines, so that a frame has a dozen checkpoints. */
const RASTER = { hActive: 160, hFront: 16, hSync: 62, hBack: 62, vActive: 30, vFront: 3, vSync: 2, vBack: 5 };

export const jobOf = (scenario, files = {}) => ({
  scenario: JSON.parse(
    JSON.stringify({
      frames: 4,
      ...scenario,
      video: { ...scenario.video, mode: { ...RASTER, ...scenario.video?.mode } },
    }),
  ),
  files: new Map<string, Uint8Array>(Object.entries(files)),
  batchCharacters: 1000,
});

/** Holds a job's report against that of the whole run, and gives the share that was skipped. */
export async function skippedShareOf(shortcut: Shortcut, job) {
  const report = await shortcut.run(job);
  expect(report).toEqual(await runJob(job));
  return shortcut.skippedShare;
}

const someOf = (record) => fc.record(record, { requiredKeys: [] });

const anyLink = fc.oneof(
  fc.record({
    video: someOf({
      pattern: fc.constantFrom('noise', 'noise', 'ramps', 'guard-bands'),
      depth: fc.constantFrom(8, 10, 12, 16),
      format: fc.constantFrom('rgb', 'rgb', 'ycbcr444'),
      mode: fc.constantFrom({ interlaced: true }, { hFront: 88 }),
    }),
    audio: fc.constantFrom(undefined, false, { channels: 8 }, { sampleRate: 96_000 }),
    source: someOf({
      scrambling: fc.constant('on'),
      symbolsPerClock: fc.constant(2),
      avmute: fc.constantFrom([], [], [{ frame: 2, frames: 1 }]),
    }),
    sink: someOf({ symbolsPerClock: fc.constant(2), bchCorrection: fc.boolean() }),
  }),
  fc.record({
    video: fc.record({ pattern: fc.constantFrom('noise', 'bars') }),
    source: fc.constantFrom({}, { mode: 'dvi' }, { mode: 'dvi', dualLink: true }),
  }),
);

const SETTINGS = {
  'bit-errors': { ber: 1e-3 },
  jitter: { rmsUi: 0.08 },
  'changing-skew': { stepCharacters: 70 },
};
const at = fc.oneof(fc.constant('random'), fc.record({ character: fc.integer({ min: 0, max: 60_000 }) }));
const again = fc.option(fc.record({ every: fc.record({ characters: fc.integer({ min: 3000, max: 30_000 }) }) }), {
  freq: 2,
});
const period = fc.constantFrom(
  undefined,
  undefined,
  'pixels',
  'control',
  'preamble',
  'guard',
  'packet-header',
  'packet-body',
);
const anyFlip = fc.record({ type: fc.constant('bit-flip'), at, period, listHits: fc.constant(9) });
const anyOther = fc
  .tuple(fc.constantFrom(...FAULT_TYPES.filter(({ site }) => site === 'channel')), at, fc.integer({ min: 1, max: 600 }))
  .map(([{ name, kind }, at, characters]) => ({
    type: name,
    at,
    ...SETTINGS[name],
    ...(kind === 'state' && { for: { characters } }),
  }));
const anyErrors = fc.record({
  type: fc.constant('bit-errors'),
  ber: fc.constantFrom(1e-6, 4e-6),
  lane: fc.constantFrom(undefined, 1),
  period,
  at: fc.option(at, { nil: undefined, freq: 2 }),
});
const repeated = fc.tuple(fc.oneof(anyFlip, anyOther), again).map(([fault, repeats]) => ({ ...fault, ...repeats }));
const anyFault = fc.oneof(repeated, repeated, anyErrors);

export const chainThrough = (type, before, after) => ({
  nodes: { a: { type: 'source' }, b: { type }, c: { type: 'sink' } },
  links: [
    { from: 'a', to: 'b', faults: before },
    { from: 'b', to: 'c', faults: after },
  ],
});

/** Each puts a case's faults into a topology. Only a direct link is shared between seeds of noise. */
const direct = (seed, faults) => ({ seed, faults });
const WIRINGS = [
  ...Array(5).fill(direct),
  (_, faults) => chainThrough('repeater', faults.slice(1), faults.slice(0, 1)),
  (_, faults) => chainThrough('repeater', faults, []),
  (_, faults) => ({ faults, events: [{ type: 'reset', at: { frame: 1 } }] }),
  (_, faults) => ({
    nodes: {
      a: { type: 'source' },
      b: { type: 'source' },
      s: { type: 'switch', select: [{ input: 'b', at: { frame: 1 } }] },
      c: { type: 'sink' },
    },
    links: [
      { from: 'a', to: 's', faults: faults.slice(1) },
      { from: 'b', to: 's', faults: faults.slice(0, 1) },
      { from: 's', to: 'c' },
    ],
  }),
];

/** Runs random cases on random links both ways. Counts those that skipped something, and those that skipped most. */
export async function compareRandomCases(links, casesPerLink, seed?) {
  const counts = { cases: 0, someSkipped: 0, mostSkipped: 0 };
  const anyCase = fc.record({
    seed: fc.integer({ min: 1, max: 1000 }),
    faults: fc.array(anyFault, { minLength: 1, maxLength: 2 }),
  });
  const anyCases = fc.array(anyCase, { minLength: casesPerLink, maxLength: casesPerLink });
  await fc.assert(
    fc.asyncProperty(anyLink, fc.constantFrom(...WIRINGS), anyCases, async (link, wire, cases) => {
      const shortcut = new Shortcut();
      for (const { seed, faults } of cases) {
        const share = await skippedShareOf(shortcut, jobOf({ ...link, ...wire(seed, faults) }));
        counts.cases++;
        counts.someSkipped += Number(share > 0);
        counts.mostSkipped += Number(share > 0.6);
      }
    }),
    { numRuns: links, endOnFailure: true, ...(seed && { seed }) },
  );
  return counts;
}
