import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runJob } from '@hdmi-lab/pipeline';
import { loadScenario } from '@hdmi-lab/scenario';
import { describe, expect, it } from 'vitest';
import { createFolder, TINY } from '../campaign.fixture';
import { compareCampaigns } from '../compare';
import { shrink } from '../shrink';
import { listCases } from '../store/case-list';
import { diagnose } from './cause';
import { describeFaults } from './describe-hit';

const { folder, run } = createFolder();
const mode = { hActive: 64, hFront: 16, hSync: 96, hBack: 48, vActive: 16, vFront: 1, vSync: 2, vBack: 2 };
const base = { ...TINY, video: { mode } };
const flip = (lane, bit, pixel, line = 12) => ({ type: 'bit-flip', lane, bit, at: { frame: 1, line, pixel } });
const simulate = (scenario, batchCharacters?) => runJob({ scenario, files: new Map(), batchCharacters });

describe('a listed hit', () => {
  // Before a line's first pixel come 8 characters of preamble and 2 of guard band. HSYNC ends 48 pixels before it.
  it.each([
    [1, 5, 'pixel', 'pixel 5 of'],
    [1, -1, 'guard-band', 'the second guard band character of'],
    [1, -2, 'guard-band', 'the first guard band character of'],
    [2, -3, 'preamble', 'the eighth character of a preamble in'],
    [2, -10, 'preamble', 'the first character of a preamble in'],
    [2, -11, 'control', 'a control character in'],
    [0, -47, 'control', 'a control character in'],
    [0, -48, 'sync-edge', 'a sync edge in'],
    [0, -49, 'sync-edge', 'a sync edge in'],
    [1, -48, 'control', 'a control character in'],
  ])('on lane %i at pixel %i is of kind %s, whatever the batch', async (lane, pixel, kind, words) => {
    const fault = flip(lane, 3, pixel);
    const report = await simulate({ ...base, faults: [{ ...fault, listHits: 1 }] }, 61);
    const [{ listedHits, firstCharacter }] = report.faults;
    expect(listedHits).toMatchObject([{ kind, bits: 0b1000, at: fault.at }]);
    expect(describeFaults(report)).toEqual([
      `flip bit 3 of lane ${lane} at character ${firstCharacter}, which is ${words} line 12 in frame 1`,
    ]);
  });

  // A group of 4, 2 or 1 pixels takes one character more, which holds the end of the group's last pixel.
  it.each([
    [10, [4, 5, 6, 7, 7, 8]],
    [12, [4, 5, 5, 6, 7, 7]],
    [16, [4, 4, 5, 5, 6, 6]],
  ])('at %i bits names a pixel that the character carries', async (depth, pixels) => {
    const faults = [{ ...flip(0, 0, 4), for: { characters: 6 }, listHits: 6 }];
    const report = await simulate({ ...base, video: { mode, depth }, faults });
    expect(report.faults[0].listedHits.map(({ pixel }) => pixel)).toEqual(pixels);
  });

  it('on the second link of two is of the odd pixel', async () => {
    const faults = [1, 4].map((lane) => ({ ...flip(lane, 0, 6), listHits: 1 }));
    const video = { mode: { ...mode, pixelClockHz: 2e8 } };
    const sentences = describeFaults(await simulate({ ...base, source: { mode: 'dvi' }, video, faults }));
    expect(sentences.map((sentence) => /pixel \d+/.exec(sentence)[0])).toEqual(['pixel 6', 'pixel 7']);
  });

  it('after the last frame is not said to be in a frame', async () => {
    const report = await simulate({ ...base, frames: 1, faults: [{ ...flip(1, 0, 9, 0), listHits: 1 }] });
    expect(describeFaults(report, 1)[0]).toMatch(/a control character in the blanking after the last frame$/);
  });

  it.each([
    ['audioSample', 0, 'packet-header'],
    ['audioSample', 2, 'sample'],
    ['avi', 1, 'packet-body'],
  ])('in a packet of type %s on lane %i is of kind %s', async (packet, lane, kind) => {
    const faults = [{ type: 'bit-flip', packet, lane, at: { frame: 0 }, listHits: 1 }];
    expect((await simulate({ ...base, audio: {}, faults })).faults[0].hitsByKind).toEqual({ [kind]: 1 });
  });

  it.each([
    [{ type: 'bit-errors', ber: 3e-4 }, { mode }],
    [
      { type: 'burst', for: { characters: 2 } },
      { mode, depth: 12 },
    ],
    [
      { type: 'jitter', rmsUi: 0.07 },
      { mode: { ...mode, interlaced: true }, depth: 10 },
    ],
  ])('of %j is what the wire suffered: flipping its bits gives the same digest', async (fault, video) => {
    const random = await simulate({ ...base, video, faults: [{ ...fault, listHits: 256 }] });
    const faults = random.faults[0].listedHits.flatMap(({ lane, bits, at }) =>
      [...Array(10).keys()].filter((bit) => (bits >> bit) & 1).map((bit) => ({ type: 'bit-flip', lane, bit, at })),
    );
    expect([faults.length > 5, random.faults[0].hits < 256]).toEqual([true, true]);
    expect((await simulate({ ...base, video, faults })).digest).toBe(random.digest);
    expect((await simulate({ ...base, video, faults: [fault] })).digest).toBe(random.digest);
  });
});

describe('shrinking a random fault', () => {
  it.each([
    [{ type: 'bit-errors', ber: 1e-4 }],
    [{ type: 'bit-errors', ber: 5e-4 }],
    [{ type: 'jitter', rmsUi: 0.07 }],
    [{ type: 'burst' }],
  ])('cuts %j down to a few flips that fail in the same way', async (fault) => {
    const out = join(folder, 'random');
    const [{ shrunk, outcome }] = (await run({ base: { ...base, frames: 3, faults: [fault] } }, { out })).buckets;
    const { faults } = shrunk.scenario;
    expect([shrunk.events > 10, faults.length < 5]).toEqual([true, true]);
    expect(shrunk.explanation).toEqual(
      faults.map(({ lane, bit }) => expect.stringContaining(`flip bit ${bit} of lane ${lane} at character`)),
    );
    expect(await runJob(loadScenario(join(out, shrunk.file)))).toMatchObject({ verdict: 'fail', outcome });
  });

  it('blames and keeps the fault that does lasting harm, and not a glitch before it', async () => {
    const lasting = { type: 'stuck-lane', lane: 1, period: 'pixels', at: { frame: 3 } };
    const scenario = { ...base, frames: 7, faults: [flip(0, 1, 5), lasting], expect: { maxBadFrames: 2 } };
    const [{ cause, shrunk }] = (await run({ base: scenario })).buckets;
    expect([cause.hit, shrunk.scenario.faults]).toMatchObject(['stuck-lane', [{ type: 'stuck-lane' }]]);
  });

  it.each([
    [{ type: 'stuck-lane', at: 'random', for: { lines: 1 } }],
    [{ type: 'swap-lanes', for: { lines: 1 }, every: { lines: 9 }, spacing: 'random' }],
    [{ type: 'missing-guard', at: 'random', for: { lines: 2 } }],
    [{ type: 'drop-packet', packet: 'audioSample' }],
  ])('leaves the place of %j to chance no more', async (fault) => {
    const [{ shrunk, outcome }] = (await run({ base: { ...base, audio: {}, faults: [fault] } })).buckets;
    expect(shrunk.scenario.faults).toEqual([
      { ...fault, every: undefined, spacing: undefined, at: expect.any(Object) },
    ]);
    expect(await simulate({ ...shrunk.scenario, seed: 99 })).toMatchObject({ verdict: 'fail', outcome });
  });

  it('cuts no frame from under a fault', async () => {
    const faults = [0, 2].map((frame) => ({ type: 'bit-flip', at: { frame } }));
    const needsBoth = async (smaller) => smaller.faults.length === 2;
    expect(await shrink({ frames: 5, faults }, needsBoth)).toEqual({ kept: [0, 1], frames: 3, framesEarlier: 0 });
  });

  it('gives a slip its place, on whichever link it is', async () => {
    const nodes = { a: { type: 'source' }, b: { type: 'splitter' }, c: { type: 'sink' } };
    const links = [
      { from: 'a', to: 'b', faults: [{ type: 'skew', bits: 2 }] },
      { from: 'b', to: 'c', faults: [{ type: 'bit-slip' }] },
    ];
    const [{ cause, shrunk }] = (await run({ base: { ...base, frames: 4, nodes, links } })).buckets;
    expect(cause.hit).toBe('bit-slip');
    expect(shrunk.scenario.links).toMatchObject([{ faults: [] }, { faults: [{ at: { line: expect.any(Number) } }] }]);
  });
});

describe('a campaign of flipped bits', () => {
  const faults = [[flip(0, 1, 5)], [flip(2, 0, 9, 3)], [flip(1, 3, -1)], [flip(1, 3, -11, 2), flip(0, 1, 5)], []];
  const campaign = { base: { ...base, frames: 3 }, matrix: { faults } };

  it('groups by the hit that did the harm, and counts outcomes for each kind of character', async () => {
    const out = join(folder, 'flips');
    const { buckets, coverage } = await run(campaign, { out, shrink: false });
    const pixels = buckets.filter(({ cause }) => cause.hit === 'pixel' && cause.failure === 'wrong pixels');
    expect(pixels.flatMap(({ ids }) => ids).sort()).toEqual([0, 1, 3]);
    expect(buckets.find(({ ids }) => ids.includes(2)).cause.hit).toBe('guard-band');
    const sum = (counts) => Object.values(counts).reduce((a, b) => a + b, 0);
    expect(coverage.hits.map(({ kind, outcomes, alone }) => `${kind} ${sum(outcomes)} ${sum(alone)}`)).toEqual([
      ...['preamble 0 0', 'guard-band 1 1', 'packet-header 0 0', 'sample 0 0', 'packet-body 0 0'],
      ...['pixel 3 2', 'sync-edge 0 0', 'control 1 0'],
    ]);
    expect((await listCases(out, 4)).map(({ id }) => id)).toEqual([0, 1, 2, 3]);
  });

  it("blames a hit on the first line's HSYNC, though the VSYNC before it is what breaks a rule", async () => {
    const { buckets } = await run({ base: { ...base, faults: [flip(0, 1, -144, 0)] } }, { shrink: false });
    expect(buckets).toMatchObject([
      { reason: expect.stringContaining('sync.vsync-alignment'), cause: { hit: 'sync-edge' } },
    ]);
  });

  it.each([
    [0, null],
    [40_000, 'pixel'],
  ])("lays a device's failure at character %i only to what struck before it", async (character, hit) => {
    const late = { frame: 9, line: 3, pixel: 5 };
    const faults = [
      { type: 'bit-flip', at: late, listHits: 1 },
      { type: 'bit-slip', at: { character: 57_000 } },
    ];
    const report = await simulate({ ...base, frames: 12, faults });
    const sinks = [{ ...report.sinks[0], deviceFailure: { device: 'dut', kind: 'crash', character, detail: '' } }];
    expect(diagnose({ ...report, sinks }).cause).toEqual({ hit, failure: 'dut' });
  });

  it('does not take a hot plug for the failure of a receiver', async () => {
    const events = [
      { type: 'unplug', at: { frame: 2 } },
      { type: 'replug', afterMs: 200 },
    ];
    const { buckets } = await run(
      { base: { ...base, events, faults: [{ ...flip(0, 3, 5), at: { frame: 2, line: 5, pixel: 5 } }] } },
      { shrink: false },
    );
    expect(buckets).toMatchObject([
      { reason: expect.stringContaining('broken'), cause: { hit: 'pixel', failure: 'wrong pixels' } },
    ]);
  });

  it('equals a folder whose records have no cause, as those of version 0.1.0', async () => {
    const [before, after] = ['before', 'after'].map((name) => join(folder, name));
    for (const out of [before, after]) await run(campaign, { out, shrink: false });
    const older = readFileSync(join(before, 'cases.jsonl'), 'utf8').replace(/.+/g, (line) => {
      const record = { ...JSON.parse(line), cause: undefined, kindsHit: undefined };
      return JSON.stringify({ ...record, signature: record.signature && `${record.outcome}: symbol.invalid` });
    });
    writeFileSync(join(before, 'cases.jsonl'), older);
    expect(await compareCampaigns(before, after)).toMatchObject({ unchanged: 5 });
    expect(await listCases(before)).toHaveLength(5);
  });
});
