import { runPlanSync } from '@hdmi-lab/dataflow';
import { describe, expect, it } from 'vitest';
import { ALL_STAGES, planJob } from './all-stages';
import { createServicePlanner } from './plan-job';
import { TINY } from './simulate.fixture';

function run(planner, scenario, options = {}) {
  const [pixelSenders, artifacts] = [new Set(), new Map()];
  const job = { scenario: { frames: 4, ...scenario, video: { mode: TINY, pattern: 'noise', ...scenario.video } } };
  const report = runPlanSync(planner({ ...job, files: new Map(), ...options }), {
    onMessage: ({ node }, { pixels }) => pixels?.length > 0 && pixelSenders.add(node),
    onArtifact: (name, bytes) => artifacts.set(name, Buffer.from(bytes).toString('base64')),
  });
  return { report, artifacts, pixelSenders: [...pixelSenders] };
}

const onServices = createServicePlanner(ALL_STAGES);
const FLIP = { faults: [{ type: 'bit-errors', ber: 1e-4 }] };
const REPLUGGED = {
  frames: 2,
  video: { mode: '480p59.94' },
  sink: { edid: 'tv-480p' },
  events: [
    { type: 'unplug', at: { frame: 1, line: 100 } },
    { type: 'replug', afterMs: 100 },
  ],
};
const REPEATED = {
  nodes: { a: { type: 'source' }, b: { type: 'repeater' }, c: { type: 'sink' } },
  links: [
    { from: 'a', to: 'b' },
    { from: 'b', to: 'c', ...FLIP },
  ],
};

describe('a plan for services', () => {
  it.each([
    ['a clean link', {}],
    ['damaged frames', FLIP],
    ['a lost lock', { faults: [{ type: 'bit-slip', lane: 2, bits: 1, at: { frame: 1, line: 10 } }] }],
    ['deep color', { video: { depth: 10 } }],
    ['an interlaced mode with repeated pixels', { frames: 1, video: { mode: '720x480i60' } }],
    ['dual-link DVI', { source: { mode: 'dvi', dualLink: true } }],
    ['AVMUTE', { source: { avmute: [{ frame: 1, frames: 1 }] } }],
    ['a source that starts again', REPLUGGED],
  ])('sends no pixels, and gives the same report, for %s', (_name, scenario) => {
    const { report, pixelSenders } = run(planJob, scenario);
    expect(pixelSenders).toEqual(['tpg:tx', 'rx:rx']);
    expect(run(onServices, scenario, { batchCharacters: 9000 })).toMatchObject({ report, pixelSenders: [] });
  });

  it('sends the pixels that a repeater passes on', () => {
    const { report } = run(planJob, REPEATED);
    expect(run(onServices, REPEATED)).toMatchObject({ report, pixelSenders: ['rx:b'] });
  });

  it('saves the same pictures of bad frames', () => {
    const { report, artifacts } = run(planJob, FLIP, { artifacts: true });
    expect(report.sinks[0].frames.filter(({ status, picture }) => status === 'mismatch' && picture)).not.toEqual([]);
    expect(run(onServices, FLIP, { artifacts: true })).toEqual({ report, artifacts, pixelSenders: ['rx:rx'] });
  });
});
