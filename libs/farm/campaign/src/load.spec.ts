import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { loadScenario, readDocument } from '@hdmi-lab/scenario';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { createFolder, inProcess, TINY } from './campaign.fixture';
import { caseAt, jobOf, scenarioOf } from './cases';
import { loadCampaign } from './load';
import { runCampaign } from './run-campaign';
import { saveScenario } from './store/save-scenario';

const { folder, write, load, run } = createFolder();
const base = { ...TINY, faults: [{ type: 'bit-errors' }, { type: 'skew' }] };
const casesOf = ({ definition, cases }) => Array.from({ length: cases }, (_, id) => caseAt(definition, id));
const picture = (gray) =>
  PNG.sync.write(Object.assign(new PNG({ width: 4, height: 4 }), { data: Buffer.alloc(64, gray) }));

describe('cases', () => {
  it('count repeats fastest, then the last key', () => {
    const cases = casesOf(load({ base, matrix: { 'video.depth': [8, 12], 'faults[1].lane': [0, 2] }, repeats: 2 }));
    expect(cases.map(({ values, repeat }) => [...Object.values(values), repeat].join())).toEqual([
      '8,0,0',
      '8,0,1',
      '8,2,0',
      '8,2,1',
      '12,0,0',
      '12,0,1',
      '12,2,0',
      '12,2,1',
    ]);
    expect(new Set(cases.map(({ seed }) => seed)).size).toBe(8);
    expect(scenarioOf(cases[7])).toEqual({
      ...{ ...base, seed: cases[7].seed, video: { ...base.video, depth: 12 } },
      faults: [{ type: 'bit-errors' }, { type: 'skew', lane: 2 }],
    });
  });

  it('keep their seeds when the campaign grows, and change them with its seed', () => {
    const seedsOf = (seed, bits, repeats) =>
      casesOf(load({ seed, base, matrix: { 'faults.1.bits': bits }, repeats })).map((one) => one.seed);
    const [small, large] = [seedsOf(1, [5], 2), seedsOf(1, [1, 5], 3)];
    expect(large.slice(3, 5)).toEqual(small);
    expect(seedsOf(2, [5], 2)).not.toContain(small[0]);
  });

  it('take a seed that is swept as it is, and vary it for repeats', () => {
    const seeds = casesOf(load({ base, matrix: { seed: [7, 8] }, repeats: 2 })).map((one) => scenarioOf(one).seed);
    expect([seeds[0], seeds[2], new Set(seeds).size]).toEqual([7, 8, 4]);
  });

  it('set a section before the keys within it', () => {
    const [only] = casesOf(load({ base: TINY, matrix: { 'faults.0.lane': [2], faults: [[{ type: 'skew' }]] } }));
    expect(scenarioOf(only).faults).toEqual([{ type: 'skew', lane: 2 }]);
  });

  it.each([
    [{ from: 1e-9, to: 1e-6, steps: 4, scale: 'log' }, [1e-9, 1e-8, 1e-7, 1e-6]],
    [{ from: 0, to: 0.3, step: 0.1 }, [0, 0.1, 0.2, 0.3]],
    [{ from: 1, to: 0 }, [1, 0]],
    [{ from: 1, to: 0, steps: 3 }, [1, 0.5, 0]],
  ])('follow the range %j', (range, values) => {
    expect(load({ base, matrix: { 'faults.0.ber': range } }).definition.matrix[0].values).toEqual(values);
  });

  it('draw whole numbers, logarithms and choices evenly', () => {
    const random = {
      'faults.1.bits': { from: -2, to: 2 },
      'faults.0.ber': { from: 1e-9, to: 1e-5, scale: 'log' },
      'video.depth': [8, 10],
    };
    const drawn = casesOf(load({ base, random, repeats: 2000 })).map(({ values }) => values);
    const share = (test) => drawn.filter(test).length / drawn.length;
    for (const bits of [-2, -1, 0, 1, 2])
      expect(share((values) => values['faults.1.bits'] === bits)).toBeCloseTo(0.2, 1);
    expect(share((values) => values['faults.0.ber'] < 1e-8)).toBeCloseTo(0.25, 1);
    expect(share((values) => values['video.depth'] === 8 && values['faults.0.ber'] < 1e-7)).toBeCloseTo(0.25, 1);
  });

  it('are not listed, so a hundred million load like a few', () => {
    const matrix = { 'faults.1.bits': { from: 0, to: 99 }, 'faults.0.ber': { from: 0, to: 1, steps: 100 } };
    const { definition, cases } = load({ base, matrix, repeats: 10_000 });
    expect(caseAt(definition, cases - 1)).toMatchObject({
      id: 99_999_999,
      repeat: 9999,
      values: { 'faults.1.bits': 99 },
    });
  });
});

describe('mistakes', () => {
  it.each([
    ['base: {}\nmatrix:\n  video.mod: [720p60]', /campaign.yaml:3:3: .*Did you mean "mode"/],
    ['base: {}\nmatrix:\n  frames: [2]\n  video.mode: [720p60, 721p60]', /campaign.yaml:4:3: .*With 721p60/],
    ['base:\n  frame: 3\nmatrix:\n  video.depth: [8]', /campaign.yaml:2:3: base.frame: .*Did you mean "frames"/],
    ['base: {}\nmatrix:\n  faults.0.ber: [0]', /:3:3: .*no item "0": the list has 0/],
    ['base: {}\nmatrix:\n  video: { mode: [720p60] }', /:3:3: .*Join the keys/],
    ['base: {}\nmatrix:\n  frames: []', /:3:3: .*at least 1/],
    ['base: {}\nmatrix:\n  frames: { from: 1, to: 100000 }', /100000 values; the limit is 10000/],
    ['base: {}\nmatrix:\n  seed: [x]', /:3:3: .*seed/],
    ['base: {}\nmatrix:\n  __proto__.x: [1]', /Expected keys joined by dots/],
    ['base: {}\nmatrix: { frames: [1] }\nrandom: { frames: [2] }', /:3:11: .*already varied/],
    ['base: {}\nrandom: { frames: { from: 0, to: 5, scale: log } }', /cannot reach 0/],
    ['base: {}\nmatrix: { video.pattern: { files: none/*.png } }', /Nothing matches "none\/\*.png"/],
    ['base: {}\nmatrix: { video.pattern: [noise, lost.png] }', /With lost.png.*no such file/],
    ['base: {}\nmatrix: { frames: [1, 2] }\nrepeats: 1e8', /200000000 cases; the limit/],
    ['base: {}\nsearch: { key: frames, from: 1, to: 9, required: 10 }', /must lie between/],
    ['base: {}\nrepeat: 2', /Did you mean "repeats"/],
    ['frames: 2', /hdmi-lab run/],
    ['', /A campaign has/],
  ])('refuses %j', (text, message) => {
    expect(() => load(text)).toThrow(
      expect.objectContaining({ code: 'input', message: expect.stringMatching(message) }),
    );
  });

  const fast = { ...TINY.video.mode, pixelClockHz: 594e6 };
  const pastTheLimit = { base: TINY, matrix: { 'video.mode': [TINY.video.mode, fast], 'video.depth': [8, 12] } };

  it('counts a combination that the model refuses, and fails for it', async () => {
    const summary = await run(pastTheLimit);
    expect(summary).toMatchObject({ verdict: 'fail', cases: 4, failed: 1, outcomes: { clean: 3, refused: 1 } });
    expect(summary.buckets).toMatchObject([{ outcome: 'refused', ids: [3], reason: expect.stringContaining('600') }]);
  });

  it('skips it only when told to, and says so', async () => {
    expect(await run({ ...pastTheLimit, refused: 'skip' })).toMatchObject({
      ...{ verdict: 'pass', skipped: 1, outcomes: { refused: 1 } },
      reason: '3 of 4 cases passed (1 refused by the model and skipped)',
    });
  });
});

describe('files', () => {
  it('stand for a pattern, travel with the campaign, and fail only their own case if broken', async () => {
    for (const [name, content] of Object.entries({
      'a.png': picture(10),
      'B.PNG': picture(20),
      'c.png': 'torn',
      'd.txt': '',
    }))
      write(`pictures/${name}`, content);
    const campaign = load({ base: TINY, matrix: { 'video.pattern': ['bars', { files: 'pictures/*.png' }] } });
    rmSync(join(folder, 'pictures'), { recursive: true });
    const { sweeps } = await runCampaign(campaign, { execute: inProcess(), source: '' });
    expect(sweeps[0].cells.map(({ values, passed }) => [values[0], passed])).toEqual([
      ['bars', 1],
      ['pictures/B.PNG', 1],
      ['pictures/a.png', 1],
      ['pictures/c.png', 0],
    ]);
  });

  it("of a suite are each scenario's own, and are saved beside a scenario that names them", () => {
    for (const [name, gray] of [
      ['one', 1],
      ['two/deeper', 2],
    ]) {
      write(`suite/${name}/link.json`, {
        ...TINY,
        seed: 40 + gray,
        video: { ...TINY.video, pattern: '../picture.png' },
      });
      write(`suite/${name}/../picture.png`, picture(gray));
    }
    write('suite/out/report.json', {});
    write('suite/sweep.yaml', 'base: {}');
    const notes = [];
    const campaign = loadCampaign(join(folder, 'suite'), (note) => notes.push(note));
    expect(notes).toEqual([expect.stringContaining('sweep.yaml is a campaign')]);
    const cases = casesOf(campaign);
    expect(cases.map(({ point, seed }) => [point, seed])).toEqual([
      ['one/link.json', 41],
      ['two/deeper/link.json', 42],
    ]);
    saveScenario(join(folder, 'saved/link.yaml'), jobOf(campaign, cases[1]), 'two\nlines');
    expect([...loadScenario(join(folder, 'saved/link.yaml')).files.values()]).toEqual([picture(2)]);
  });

  it('may not have one name in a scenario and in a value, unless the value replaces it', () => {
    const source = (pattern) => ({ type: 'source', video: { ...TINY.video, pattern } });
    write('picture.png', picture(1));
    write('clash/picture.png', picture(2));
    write('clash/link.json', {
      ...TINY,
      nodes: { a: source('picture.png'), b: source('bars'), x: { type: 'sink' }, y: { type: 'sink' } },
      links: [
        { from: 'a', to: 'x' },
        { from: 'b', to: 'y' },
      ],
    });
    const varying = (node, name) =>
      load({ base: 'clash/link.json', matrix: { [`nodes.${node}.video.pattern`]: [name] } });
    expect(() => varying('b', 'picture.png')).toThrow(/campaign.yaml:1:\d+: base: "picture.png" names one file beside/);
    const filesOf = (campaign) => [...jobOf(campaign, casesOf(campaign)[0]).files.values()].map((bytes) => [...bytes]);
    expect(filesOf(varying('a', 'picture.png'))).toEqual([[...picture(1)]]);
    expect(filesOf(varying('b', './picture.png'))).toEqual([[...picture(2)], [...picture(1)]]);
  });

  it('of a suite stay in it when results are saved beside them, and those stay out', () => {
    const scenarios = ['a/link.yaml', 'b/scenario.yaml', 'c/link.json', 'top.yaml'];
    for (const name of scenarios) write(`mixed/${name}`, TINY);
    const saved = [
      'report.json',
      'a/report.json',
      'b/report.json',
      'c/cases.jsonl',
      'c/summary.json',
      'c/failures/1-x.yaml',
      'c/replay-1/report.json',
    ];
    for (const name of saved) write(`mixed/${name}`, { verdict: 'fail' });
    saveScenario(join(folder, 'mixed/c/replay-1/scenario.yaml'), { scenario: TINY, files: new Map() }, 'Case 1');
    expect(casesOf(loadCampaign(join(folder, 'mixed'))).map(({ point }) => point)).toEqual(scenarios);
  });

  it('of two designs whose files have the same names are saved apart', () => {
    const texts = ['module top; endmodule', 'module top(input a); endmodule'];
    const paths = texts.map((text, index) => {
      const path = join(folder, `designs/${index}.yaml`);
      const scenario = { design: { top: 'top', sources: ['top.sv'] } };
      saveScenario(path, { scenario, files: new Map([['top.sv', Buffer.from(text)]]) }, 'shrunk');
      return path;
    });
    const sources = paths.map((path) => readDocument(path).data.design.sources[0]);
    expect(sources.map((name) => readFileSync(join(folder, 'designs', name), 'utf8'))).toEqual(texts);
  });

  it('of a suite that are wrong are told with their line', () => {
    write('bad/link.yaml', 'frames: 2\nvideo: { depth: 9 }');
    expect(() => loadCampaign(join(folder, 'bad'))).toThrow(/link.yaml:2:10: video.depth/);
  });
});
