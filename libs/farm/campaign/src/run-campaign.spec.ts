import { appendFileSync, existsSync, readFileSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LabError } from '@hdmi-lab/errors';
import { runJob } from '@hdmi-lab/pipeline';
import { loadScenario } from '@hdmi-lab/scenario';
import { parse } from 'csv-parse/sync';
import { SaxesParser } from 'saxes';
import { describe, expect, it } from 'vitest';
import { createFolder, inProcess, TINY } from './campaign.fixture';
import { compareCampaigns } from './compare';
import { findCase } from './replay';
import { medianRankOf, rateOf } from './summary/statistics';

const { folder, run } = createFolder();
const read = (...path) => readFileSync(join(folder, ...path), 'utf8');
const sweep = {
  seed: 3,
  base: { ...TINY, faults: [{ type: 'bit-errors' }] },
  matrix: { 'faults.0.ber': [0, 1e-3], 'faults.0.lane': [0, 2] },
  repeats: 5,
};

describe('a summary', () => {
  it('is the same however many workers there are, and in whatever order they finish', async () => {
    let calls = 0;
    const unevenly = async (job) => sleep((7 * calls++) % 11).then(() => runJob(job));
    const summary = await run(sweep);
    expect(await run(sweep, { execute: inProcess(4, unevenly) })).toEqual(summary);
    expect((await run({ ...sweep, seed: 4 }, { shrink: false })).digest).not.toBe(summary.digest);
  });

  it('gives rates for each value and pair, flags faults that never fired, and lists the holes', async () => {
    const { sweeps, pairs, unfired, coverage, buckets } = await run(sweep, { shrink: false });
    expect(sweeps.map(({ cells }) => cells.map(({ failed }) => failed))).toEqual([
      [0, 10],
      [5, 5],
    ]);
    expect(pairs[0].cells.map(({ values, failureRate }) => [...values, failureRate.value])).toEqual([
      [0, 0, 0],
      [0, 2, 0],
      [1e-3, 0, 1],
      [1e-3, 2, 1],
    ]);
    expect(unfired).toEqual({ cases: 10, ids: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] });
    expect(coverage.faults).toMatchObject([
      { type: 'bit-errors', cases: 20, fired: 10, periods: { control: [5, 0, 5] } },
    ]);
    expect(coverage.holes.places).toContainEqual({ type: 'bit-errors', period: 'control', lanes: [1] });
    expect(coverage.holes.states).toContain('dvi');
    expect(coverage.holes.unusedFaults).toContain('skew');
    expect(coverage.states.deskewed).toBe(20);
    expect(buckets.reduce((sum, { cases }) => sum + cases, 0)).toBe(10);
  });

  it('sets aside a case that breaks the model, and gives up when the lab fails', async () => {
    const breaking = (error) =>
      inProcess(2, async (job) => (job.scenario.frames === 3 ? Promise.reject(error) : runJob(job)));
    const campaign = { base: TINY, matrix: { frames: [2, 3, 4] } };
    expect(await run(campaign, { execute: breaking(new TypeError('oops')) })).toMatchObject({
      ...{ verdict: 'fail', outcomes: { clean: 2, 'set-aside': 1 }, failureRate: { value: 0 } },
      buckets: [{ ids: [1], reason: 'internal error: oops' }],
    });
    await expect(run(campaign, { execute: breaking(new LabError('lab', 'no broker')) })).rejects.toThrow('no broker');
  });

  it.each([
    [81, 263, 0.2553, 0.3662],
    [15, 148, 0.0624, 0.1605],
    [0, 20, 0, 0.1611],
    [1, 29, 0.0061, 0.1718],
  ])('puts %i of %i between %f and %f', (hits, trials, low, high) => {
    expect(rateOf(hits, trials)).toMatchObject({ low: expect.closeTo(low, 4), high: expect.closeTo(high, 4) });
  });

  it('bounds a median by the ranks of the sign test', () => {
    expect([5, 6, 10, 20, 100, 10_000].map(medianRankOf)).toEqual([0, 1, 2, 6, 40, 4902]);
  });
});

describe('a search', () => {
  const base = { ...TINY, video: { mode: { hActive: 640, vActive: 8 } }, faults: [{ type: 'skew' }] };
  const search = { key: 'faults.0.bits', from: 0, to: 300 };

  it("finds the skew threshold at the FIFO's depth", async () => {
    const depths = [1, 4, 7, 16, 24];
    const summary = await run({ base, search, matrix: { 'sink.deskewCharacters': depths } });
    expect(summary.search.thresholds.map(({ survives, fails }) => [survives, fails])).toEqual(
      depths.map((depth) => [10 * depth, 10 * depth + 1]),
    );
    expect(summary.verdict).toBe('pass');
  });

  it('fails a case that survives less than is required, and replays either side of the threshold', async () => {
    const out = join(folder, 'search');
    const summary = await run(
      { base, search: { ...search, required: 50 }, matrix: { 'sink.deskewCharacters': [4, 8, 32] } },
      { out },
    );
    expect(summary.search.thresholds[2]).toMatchObject({ survives: 300, fails: null });
    expect(summary.buckets).toMatchObject([{ ids: [0], shrunk: { scenario: { faults: [{ bits: 41 }] } } }]);
    const bitsOf = async (...args) => (await findCase(...args)).job.scenario.faults[0].bits;
    expect([await bitsOf(out, 1), await bitsOf(join(folder, 'campaign.yaml'), 1, true)]).toEqual([80, 81]);
  });

  it('finds the error rate at which half of the runs get a bad pixel', async () => {
    const errors = { ...TINY, faults: [{ type: 'bit-errors', period: 'pixels' }] };
    const logSearch = { key: 'faults.0.ber', from: 1e-8, to: 1e-3, scale: 'log', steps: 65 };
    const [{ median }] = (await run({ base: errors, search: logSearch, repeats: 30 })).search.thresholds;
    // A run has no error with the probability exp(-ber * bits).
    const expected = Math.LN2 / (2 * 64 * 8 * 30);
    expect([median.low < expected, expected < median.high, median.high / median.low < 5]).toEqual([true, true, true]);
  });
});

describe('shrinking', () => {
  const harmless = Array.from({ length: 20 }, (_, index) =>
    index % 2
      ? { type: 'skew', lane: index % 3, bits: 1 + (index % 4) }
      : { type: 'repeat-packet', packet: 'avi', at: { frame: index % 9 } },
  );
  const culprit = { type: 'bit-flip', lane: 2, bit: 3, at: { frame: 7, line: 4, pixel: 9 } };

  it('finds the one fault among 20 harmless ones, and saves a scenario that fails in the same way', async () => {
    const out = join(folder, 'hidden');
    const summary = await run(
      { base: { ...TINY, frames: 12 }, matrix: { faults: [harmless, harmless.toSpliced(13, 0, culprit)] } },
      { out },
    );
    expect(summary).toMatchObject({ outcomes: { masked: 1 }, failed: 1 });
    const [{ shrunk, outcome }] = summary.buckets;
    expect(shrunk.scenario.faults).toEqual([{ ...culprit, at: { ...culprit.at, frame: 0 } }]);
    expect(shrunk.faults).toEqual({ before: 21, after: 1 });
    expect(shrunk.frames.after).toBeLessThanOrEqual(2);
    const report = await runJob(loadScenario(join(out, shrunk.file)));
    expect(report).toMatchObject({ verdict: 'fail', outcome, faults: [{ fired: true }] });
  });

  it('keeps both of two faults that fail only together, on whichever link they are', async () => {
    const [idle, half] = [
      { type: 'skew', lane: 0, bits: 0 },
      { type: 'skew', lane: 1, bits: 25 },
    ];
    const nodes = { a: { type: 'source' }, b: { type: 'splitter' }, c: { type: 'sink' } };
    const links = [
      { from: 'a', to: 'b', faults: [idle, half, idle] },
      { from: 'b', to: 'c', faults: [half, idle] },
    ];
    const { buckets } = await run({ base: { ...TINY, sink: { deskewCharacters: 4 }, nodes, links } });
    expect(buckets[0].shrunk.scenario.links.map(({ faults }) => faults)).toEqual([[half], [half]]);
  });
});

describe('an output folder', () => {
  const stoppedAfter = (cases, campaign, out) => {
    const onProgress = (done) => expect(done, 'stopped').toBeLessThan(cases);
    return expect(run(campaign, { out, onProgress })).rejects.toThrow('stopped');
  };

  it.each([
    ['in the middle of a line', (path) => appendFileSync(path, '{"formatVersion":1,"id":8,"poi'), 12],
    ['just before the end of a line', (path) => truncateSync(path, readFileSync(path).length - 1), 13],
  ])('resumes a campaign that was stopped %s', async (name, damage, casesLeft) => {
    const whole = await run(sweep, { out: join(folder, 'whole'), shrink: false });
    await stoppedAfter(8, sweep, join(folder, name));
    damage(join(folder, name, 'cases.jsonl'));
    let runs = 0;
    const execute = inProcess(1, (job) => (runs++, runJob(job)));
    const resumed = await run(sweep, { out: join(folder, name), shrink: false, execute });
    expect([runs, { ...resumed, buckets: [] }]).toEqual([casesLeft, { ...whole, buckets: [], reused: 20 - casesLeft }]);
    expect(read(name, 'cases.jsonl')).toBe(read('whole', 'cases.jsonl'));
    expect(resumed.buckets[0].replay).toMatch(/^hdmi-lab replay '.*line' \d+$/);
  });

  // Every write to /dev/full fails as on a full disk.
  it.runIf(existsSync('/dev/full')).each(['report.html', 'summary.json.part'])(
    'loses no result when the disk fills up in %s',
    async (name) => {
      const [out, campaign] = [join(folder, `full-${name}`), { base: TINY, repeats: 2 }];
      const makePage = async ({ reused }) => `${reused} reused`;
      const onProgress = (done) => done === 2 && symlinkSync('/dev/full', join(out, name));
      await expect(run(campaign, { out, makePage, onProgress })).rejects.toThrow('no space left on device');
      rmSync(join(out, name));
      expect(await run(campaign, { out, makePage })).toMatchObject({ passed: 2, reused: 2 });
      expect(read(`full-${name}`, 'report.html')).toBe('2 reused');
    },
  );

  it("does not leave the last campaign's page beside the results of a stopped one", async () => {
    const out = join(folder, 'stale');
    await run({ base: TINY }, { out, makePage: async () => 'pass' });
    expect(read('stale', 'report.html')).toBe('pass');
    await stoppedAfter(1, sweep, out);
    expect(existsSync(join(out, 'report.html'))).toBe(false);
  });

  it('drops part of another campaign only when told to', async () => {
    const out = join(folder, 'other');
    await stoppedAfter(2, sweep, out);
    await expect(compareCampaigns(out, out)).rejects.toThrow('holds 2 of 20 cases');
    await expect(run({ base: TINY }, { out })).rejects.toThrow('--restart');
    expect((await run({ base: TINY }, { out, restart: true })).cases).toBe(1);
  });

  it("keeps users' text as text in CSV and XML, and negative numbers as numbers", async () => {
    const names = ['=1+1', '<a href="x">&\u0001,\n'];
    const base = { ...TINY, faults: [{ type: 'skew' }] };
    await run(
      { name: 'true', base, matrix: { name: names, 'faults.0.bits': [-3, 200] } },
      { out: join(folder, 'text') },
    );
    expect(
      parse(read('text', 'cases.csv'), { columns: true }).map((row) => [row.name, row['faults.0.bits'], row.verdict]),
    ).toEqual([
      ["'=1+1", '-3', 'pass'],
      ["'=1+1", '200', 'fail'],
      [names[1], '-3', 'pass'],
      [names[1], '200', 'fail'],
    ]);
    const [parser, tags] = [new SaxesParser(), []];
    parser.on('opentag', (tag) => tags.push(tag));
    parser.write(read('text', 'junit.xml')).close();
    expect(tags.map(({ name }) => name).join(' ')).toBe(
      'testsuites testsuite testcase testcase failure testcase testcase failure',
    );
    expect(tags[1].attributes).toEqual({ name: 'true', tests: '4', failures: '2', errors: '0', skipped: '0' });
    expect(tags[5].attributes.name).toBe('faults.0.bits=-3 name=<a href="x">&\ufffd,\ufffd');
  });

  it('is compared with another by values, and not by position', async () => {
    const save = async (name, lane, deskewCharacters, bits) => {
      const base = { ...TINY, sink: { deskewCharacters }, faults: [{ type: 'skew', lane }] };
      await run({ base, matrix: { 'faults.0.bits': bits } }, { out: join(folder, name), shrink: false });
      return join(folder, name);
    };
    const [deep, shallow] = [await save('deep', 1, 8, [0, 10, 60, 70]), await save('shallow', 2, 4, [60, 20, 10, 0])];
    const only = (name) => ({ count: 1, cases: [{ name: `faults.0.bits=${name}` }] });
    expect(await compareCampaigns(deep, shallow)).toMatchObject({
      ...{ verdict: 'fail', unchanged: 1, newlyFailing: only(60), newlyPassing: { count: 0 } },
      ...{ changed: only(10), added: only(20), removed: only(70) },
    });
    expect(await compareCampaigns(shallow, deep)).toMatchObject({ verdict: 'pass', newlyPassing: only(60) });
  });
});
