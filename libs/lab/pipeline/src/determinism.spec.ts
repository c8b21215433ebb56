import { FAULT_TYPES } from '@hdmi-lab/impairments';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { simulate } from './simulate.fixture';

const THREE_FAULTS = [
  { type: 'skew', lane: 1, bits: 23 },
  { type: 'bit-slip', lane: 2, bits: 1, at: { frame: 1, line: 10 } },
  { type: 'bit-errors', ber: 1e-5 },
];

const anyFault = fc.constantFrom(...FAULT_TYPES).chain(({ name, kind }) => {
  const placed = fc.record({
    at: fc.constant('random'),
    every: fc.record({ characters: fc.integer({ min: 3000, max: 30_000 }) }),
    for: fc.record({ characters: fc.integer({ min: 1, max: 2000 }) }),
  });
  const settings = {
    'bit-errors': { ber: 1e-3 },
    jitter: { rmsUi: 0.08 },
    'audio-clock': { offsetPpm: 900 },
    'changing-skew': { stepCharacters: 700 },
  }[name];
  return placed.map((placement) => ({
    type: name,
    ...settings,
    ...(kind !== 'setting' && placement),
    ...(name === 'bit-slip' && { for: undefined }),
  }));
});

describe('a run', () => {
  it('gives one report at any batch size, and another digest with another seed', () => {
    const scenario = { seed: 7, video: { mode: '640x480p60' }, faults: THREE_FAULTS };
    const report = simulate(scenario);
    expect(report.faults.map(({ fired }) => fired)).toEqual([true, true, true]);
    for (const batchCharacters of [997, 100_000]) expect(simulate(scenario, { batchCharacters })).toEqual(report);
    expect(simulate({ ...scenario, seed: 8 }).digest).not.toBe(report.digest);
  });

  it('gives one report at any batch size, whatever the faults, format and topology', () => {
    const video = fc.record({ depth: fc.constantFrom(8, 10, 12, 16) });
    const batch = fc.oneof(fc.integer({ min: 1, max: 70 }), fc.integer({ min: 71, max: 5000 }));
    fc.assert(
      fc.property(
        fc.array(anyFault, { minLength: 1, maxLength: 3 }),
        video,
        fc.constantFrom(1, 2),
        fc.boolean(),
        batch,
        (given, format, symbolsPerClock, hasRepeater, batchCharacters) => {
          const faults = JSON.parse(JSON.stringify(given));
          const chain = {
            nodes: { a: { type: 'source' }, b: { type: 'repeater' }, c: { type: 'sink' } },
            links: [
              { from: 'a', to: 'b', faults },
              { from: 'b', to: 'c' },
            ],
          };
          const scenario = {
            frames: 3,
            video: format,
            source: { symbolsPerClock },
            sink: { symbolsPerClock },
            ...(hasRepeater ? chain : { faults }),
          };
          expect(simulate(scenario, { batchCharacters })).toEqual(simulate(scenario));
        },
      ),
      { numRuns: 60 },
    );
  });

  it('judges the pixels before encryption starts, wherever a batch ends', () => {
    const scenario = { video: { format: 'ycbcr444' }, faults: [{ type: 'hdcp', at: { frame: 2 } }] };
    const report = simulate(scenario);
    expect(report.sinks[0].checklist.find(({ rule }) => rule === 'video.range').status).toBe('passed');
    expect(simulate(scenario, { batchCharacters: 500 })).toEqual(report);
  });

  it('keeps the digests of stored scenarios', () => {
    expect(
      [{}, { faults: THREE_FAULTS }, { video: { depth: 10 }, audio: { channels: 8 } }].map(
        (scenario) => simulate(scenario).digest,
      ),
    ).toMatchInlineSnapshot(`
      [
        "90fd1b4bcda171f75c5e0f804fe28d30",
        "6331219e111d67735955d62840195257",
        "ef5f97c2096d079e064d7529fdc4c9d4",
      ]
    `);
  });
});
