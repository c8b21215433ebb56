import { hash } from 'node:crypto';
import { runPlanSync } from '@hdmi-lab/dataflow';
import { describe, expect, it } from 'vitest';
import { ALL_STAGES, planJob } from './all-stages';
import { createServicePlanner } from './plan-job';
import { TINY } from './simulate.fixture';

function run(planner, scenario, options = {}) {
  const [pixelBytes, artifacts] = [{}, {}];
  const job = { scenario: { frames: 4, ...scenario, video: { mode: TINY, pattern: 'noise', ...scenario.video } } };
  const report = runPlanSync(planner({ ...job, files: new Map(), ...options }), {
    onMessage: ({ node }, { pixels }) =>
      pixels?.length > 0 && (pixelBytes[node] = (pixelBytes[node] ?? 0) + pixels.length),
    onArtifact: (name, bytes) => (artifacts[name] = hash('sha1', bytes)),
  });
  return { report, artifacts, pixelBytes, pixelSenders: Object.keys(pixelBytes) };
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

  it('has the nodes and edges that a controller plans', () => {
    const job = { scenario: REPEATED, files: new Map(), artifacts: true };
    const shapeOf = ({ nodes, edges }) => [nodes.map(({ id }) => id), edges];
    expect(shapeOf(onServices(job))).toEqual(shapeOf(planJob(job)));
  });

  it('sends the pixels that a repeater passes on', () => {
    const { report } = run(planJob, REPEATED);
    expect(run(onServices, REPEATED)).toMatchObject({ report, pixelSenders: ['rx:b'] });
  });

  it.each([
    ['damaged frames', FLIP],
    ['damaged deep color', { video: { depth: 12 }, ...FLIP }],
    ['a repeater', REPEATED],
  ])('saves the same pictures of %s', (_name, scenario) => {
    const { report, artifacts } = run(planJob, scenario, { artifacts: true });
    expect(report.sinks.at(-1).frames.filter(({ status, picture }) => status !== 'match' && picture)).not.toEqual([]);
    expect(run(onServices, scenario, { artifacts: true })).toMatchObject({ report, artifacts });
  });

  it('sends the pixels of the first sixteen frames and of those that differ, and no others', () => {
    const faults = [20, 27].map((frame) => ({ type: 'bit-flip', period: 'pixels', at: { frame, line: 3 } }));
    const { report, artifacts } = run(planJob, { frames: 30, faults }, { artifacts: true });
    expect(
      Object.keys(artifacts)
        .filter((name) => name.endsWith('.png'))
        .slice(15),
    ).toEqual(['0015', '0020', '0027'].map((number) => `frame-${number}.png`));
    const pixelBytes = { 'rx:rx': 18 * 3 * TINY.hActive * TINY.vActive };
    expect(run(onServices, { frames: 30, faults }, { artifacts: true })).toMatchObject({
      report,
      artifacts,
      pixelBytes,
    });
  });
});
