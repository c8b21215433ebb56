// The kernels of steady lines against their twins, which are all that runs where no batch holds a whole line.
import { runPlanSync } from '@hdmi-lab/dataflow';
import { checkShape, resolveSink, SINK } from '@hdmi-lab/scenario';
import { Transmitter } from '@hdmi-lab/source';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { planTopology } from './all-stages';
import { createAnalysis } from './analysis';
import { topologyOf } from './plan-job';
import { TINY, wireOf } from './simulate.fixture';

function analyze(words, observer) {
  const sink = resolveSink(checkShape(SINK, {}), { path: [] });
  const analysis = createAnalysis({ sink, clockHz: 27e6, partial: true, observe: () => observer });
  analysis.push(words);
  return analysis.finish();
}

function lineCounter() {
  const counter = { lines: 0, onSteadyLines: ({ count }) => (counter.lines += count) };
  return counter;
}

const EVERY_EVENT = { onGuard() {} };

const anyLink = fc.record({
  frames: fc.constant(2),
  seed: fc.nat(1000),
  video: fc.record({
    mode: fc.record({
      hActive: fc.constantFrom(160, 322, 640),
      hFront: fc.constantFrom(2, 16, 42, 88),
      hSync: fc.constantFrom(24, 62, 96),
      hBack: fc.constantFrom(62, 100, 148),
      hSyncPolarity: fc.constantFrom('+', '-'),
      vSyncPolarity: fc.constantFrom('+', '-'),
      vActive: fc.constant(40),
    }),
    depth: fc.constantFrom(8, 8, 10, 12, 16),
  }),
  audio: fc.constantFrom(false, {}, { channels: 8 }, { sampleRate: 192000 }),
  source: fc.record({ scrambling: fc.constantFrom('on', 'off'), symbolsPerClock: fc.constantFrom(1, 2) }),
  faults: fc.constantFrom([], [{ type: 'bit-errors', ber: 2e-5 }], [{ type: 'skew', lane: 1, bits: 23 }]),
});

describe('steady lines', () => {
  it('leave the same wire, periods and report as lines taken one by one', () => {
    fc.assert(
      fc.property(anyLink, (link) => {
        const scenario = JSON.parse(JSON.stringify(link));
        const [whole, cut] = [100_000, 239].map((batchCharacters) => wireOf(scenario, { batchCharacters }));
        expect(whole.words.findIndex((word, index) => word !== cut.words[index])).toBe(-1);
        expect(JSON.stringify(whole.periods) === JSON.stringify(cut.periods)).toBe(true);
        expect(whole.report).toEqual(cut.report);
      }),
      { numRuns: 10 },
    );
  });

  it.each([
    ['HDMI', {}],
    ['DVI', { source: { mode: 'dvi' } }],
    ['scrambled HDMI', { source: { scrambling: 'on' } }],
    ['deep color', { video: { depth: 12 } }],
  ])('are over nine tenths of the lines of %s, at both ends', (_name, scenario) => {
    const [counter, written] = [lineCounter(), vi.spyOn(Transmitter.prototype, 'takeSteadyLines').mockClear()];
    const job = {
      scenario: { frames: 1, ...scenario, video: { mode: '720p60', ...scenario.video } },
      files: new Map(),
    };
    expect(runPlanSync(planTopology(topologyOf(job), { observe: () => () => counter })).verdict).toBe('pass');
    expect(counter.lines).toBeGreaterThan(0.9 * 720);
    expect(written.mock.results.reduce((sum, { value }) => sum + value, 0)).toBeGreaterThan(0.9 * 720);
  });

  it('are not taken where an observer needs every event', () => {
    const counter = lineCounter();
    let videoPeriods = 0;
    const { words, periods } = wireOf({ frames: 1 });
    analyze(words, counter);
    analyze(words, { onVideo: () => videoPeriods++ });
    expect(counter.lines).toBeGreaterThan(TINY.vActive / 2);
    expect(videoPeriods).toBe(periods.filter(({ period }) => period === 'pixels').length);
  });

  it.each(['off', 'on'])('hide no wrong bit anywhere in their blanking, with scrambling %s', (scrambling) => {
    const { words, periods } = wireOf({ frames: 1, source: { scrambling } });
    const lines = periods.filter(({ period }) => period === 'pixels').slice(-12);
    const window = words.slice(lines[0].end, lines[11].end + 1);
    const counter = lineCounter();
    analyze(window, counter);
    expect(counter.lines).toBeGreaterThan(5);
    for (let at = lines[7].end - 1; at <= lines[8].start; at++) {
      const damaged = window.with(at - lines[0].end, words[at] ^ (1 << ((7 * at) % 30)));
      expect(analyze(damaged, {})).toEqual(analyze(damaged, EVERY_EVENT));
    }
  });
});
