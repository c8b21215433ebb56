import { createRandom } from '@hdmi-lab/random';
import { symbolOf } from '@hdmi-lab/tmds';
import { describe, expect, it } from 'vitest';
import {
  bitsOf,
  clockWave,
  dataWave,
  expectWords,
  laneWave,
  PERIOD,
  stream,
  useFiles,
  vcdOf,
  type Wave,
} from '../capture.fixture';

const { read } = useFiles();
const words = stream({ lines: 6 });
const end = words.length * PERIOD;
const clk = clockWave(words.length);
const lanes = (name: (lane: number) => string, source = words, delay = 0) =>
  Object.fromEntries([0, 1, 2].map((lane) => [name(lane), laneWave(source, lane, delay)]));
const plain = { 'tb.clk': clk, ...lanes((lane) => `tb.tmds${lane} [9:0]`) };
const random = createRandom(3);
const decoys = {
  ...Object.fromEntries([0, 1, 2].map((n) => [`tb.count${n}`, dataWave(words.map((_, at) => (at + 85 * n) % 800))])),
  ...Object.fromEntries([...'rgb'].map((n) => [`tb.pixel_${n}`, dataWave(words.map(() => random.integer(0, 1023)))])),
  ...Object.fromEntries([0x354, 0xab, 0x154].map((token, n) => [`tb.tmds_token${n}`, dataWave([token])])),
  'tb.clk_x5': clockWave(5 * words.length, PERIOD / 5),
  'tb.clk_half': clockWave(words.length / 2, PERIOD * 2),
  'tb.clk_other': clockWave(words.length, 39_682),
};

describe('parallel lanes in a VCD', () => {
  const bit = (lane: number, index: number) =>
    dataWave(
      words.map((word) => (symbolOf(word, lane) >> index) & 1),
      1,
    );
  const DUMPS: Record<string, Record<string, Wave>> = {
    'numbered vectors': plain,
    'an array': { clk, ...lanes((lane) => `tb.q[${lane}] [9:0]`) },
    'instances named by color': { clk, ...lanes((lane) => `tb.enc_${'bgr'[lane]}.dout[9:0]`) },
    'unrelated names': { clk, ...lanes((lane) => ['foo', 'qux', 'zap'][lane]), ...decoys },
    'a bus of 30 bits': { clk, 'tb.link [29:0]': dataWave(words, 30), ...decoys },
    'a word of 32 bits': { clk, 'tb.word': dataWave(words, 32) },
    'single bits': {
      clk,
      ...Object.fromEntries(
        [0, 1, 2].flatMap((lane) => [...Array(10).keys()].map((n) => [`d${lane} [${n}]`, bit(lane, n)])),
      ),
    },
    'decoys and several clocks': { ...decoys, ...plain },
    'aliases and an earlier copy': {
      ...plain,
      ...Object.fromEntries(Object.entries(plain).map(([name, wave]) => [`top.${name}`, wave])),
      ...lanes((lane) => `tb.tmds_next${lane}`, words.slice(1)),
    },
    'no clock': lanes((lane) => `tmds${lane}`),
    "only the serializer's clock": { ...lanes((lane) => `tmds${lane}`), clk_x5: decoys['tb.clk_x5'] },
    'a delay on each lane': {
      clk,
      a: laneWave(words, 0, 300),
      b: laneWave(words, 1, 1700),
      c: laneWave(words, 2, 4100),
    },
    'two symbols a clock': {
      clk: clockWave(words.length / 2, 2 * PERIOD),
      ...Object.fromEntries(
        [0, 1, 2].map((lane) => {
          const pairs = words.flatMap((word, at) =>
            at % 2 ? [symbolOf(words[at - 1], lane) | (symbolOf(word, lane) << 10)] : [],
          );
          return [`out_${'bgr'[lane]}`, dataWave(pairs, 20, 2 * PERIOD)];
        }),
      ),
    },
  };
  it.each(Object.keys(DUMPS))('are found with %s', async (name) => {
    const capture = await read(vcdOf(DUMPS[name], end));
    expectWords(capture.words, words);
    expect(capture).toMatchObject({ format: 'vcd', clockHz: 25_000_000 });
  });

  it('take their order from their names in DVI', async () => {
    const dvi = stream({ hdmi: false, lines: 6 });
    const waves = { clk, red: laneWave(dvi, 2), blue: laneWave(dvi, 0), green: laneWave(dvi, 1) };
    expectWords((await read(vcdOf(waves))).words, dvi);
  });

  it.each([{ blankLines: 6 }, { flat: 0x10 }])('are sampled when they seldom change: %o', async (raster) => {
    const dvi = stream({ hdmi: false, lines: 6, ...raster });
    const clocks = { clk, clk_x5: decoys['tb.clk_x5'], div2: decoys['tb.clk_half'] };
    expectWords((await read(vcdOf({ ...clocks, ...lanes((lane) => `d${lane}`, dvi) }))).words, dvi);
  });

  it('take the values from before the edge, on either edge', async () => {
    const dump = vcdOf({ ...plain, 'tb.clk': clockWave(words.length, PERIOD, '1') });
    expectWords((await read(dump)).words, words);
    expectWords((await read(dump, { sampleOn: 'clk', sampleEdge: 'falling' })).words, words);
  });

  it('list the choices when two links differ, and --lanes settles it', async () => {
    const other = stream({ lines: 6, seed: 2 });
    const dump = vcdOf({ clk, ...lanes((lane) => `in.tmds${lane}`), ...lanes((lane) => `out.tmds${lane}`, other) });
    await expect(read(dump)).rejects.toThrow(/--lanes in.tmds0,in.tmds1,in.tmds2\n {2}--lanes out.tmds0,/);
    expectWords((await read(dump, { lanes: ['out.tmds0', 'OUT.tmds1', 'out.tmds2[9:0]'] })).words, other);
    await expect(read(dump, { lanes: ['tmds0', 'tmds1', 'tmds2'] })).rejects.toThrow('"tmds0" may be any of');
    await expect(read(dump, { sampleOn: 'clck' })).rejects.toThrow('Did you mean "clk"?');
  });

  it('drop leading unknowns, and mark and count later ones', async () => {
    const green = laneWave(words, 1);
    for (const [at, digits] of [
      [0, 'x'],
      [1, '0UUUUUUUUU'],
      [700, '11z'],
      [900, 'X'],
    ] as const)
      green[1][at][1] = digits;
    const capture = await read(vcdOf({ ...plain, 'tb.tmds1 [9:0]': green }));
    expect(capture.unknowns).toEqual({ leading: 2, count: 2, firstCharacter: 698 });
    expectWords(
      capture.words,
      words.map((word, at) => ([700, 900].includes(at) ? (word & ~0xffc00) | (0x155 << 10) : word)).slice(2),
    );
  });

  it('come through with an undriven lane', async () => {
    const capture = await read(vcdOf({ ...plain, 'tb.tmds2 [9:0]': [10, [[0, 'z']]] }));
    // The first four characters are alike, as in a reset.
    expect(capture.unknowns).toEqual({ leading: 3, count: words.length - 3, firstCharacter: 0 });
    expectWords(
      capture.words,
      words.slice(3).map((word) => (word & 0xfffff) | (0x155 << 20)),
    );
  });

  it('read alike with comments, reals, one long line, UTF-16 and a cut end', async () => {
    const dump = vcdOf(plain).replace('#20000\n', '#20000\n$comment #5 b1 # $end\nr1.5 ?\nsIDLE ??\n');
    for (const content of [
      dump.replaceAll('\n', ' '),
      Buffer.from(`\ufeff${dump.replaceAll('\n', '\r\n')}`, 'utf16le'),
      `${dump}#7`,
      `${dump}b10`,
    ]) {
      expectWords((await read(content)).words, words);
    }
  });

  it.each([
    ['#20000\n', '#20000\n#10\n', /line 21: "#10" is earlier/],
    ['#20000\n', '#20000\nhello\n%%\n', /line 22: "%%" is neither/],
    ['#20000\n', '#20000\nb102 #\n', /line 21: "102" is not a binary value/],
    ['$enddefinitions', '$other', /without \$enddefinitions/],
    ['1ps', '1 mile', /line 1: "1 mile" is not a timescale/],
    [/wire 10/g, 'wire 8', /no three signals carry TMDS/],
  ])('name the place of damage: %s', (from, to, message) =>
    expect(read(vcdOf(plain).replace(from, to))).rejects.toThrow(message),
  );

  it('cut an endless silence short, and say so', async () => {
    const capture = await read(vcdOf(DUMPS['no clock'], 1e15));
    expect(capture.words.length).toBeLessThan(words.length + 2 ** 14 + 1);
    expect(capture.said).toContain('silence is cut');
  });
});

describe('serial lines in a VCD', () => {
  const BIT = 1346.8;
  const line = (lane: number, delayBits = 0, flip = 0, source = words) =>
    dataWave(
      [...bitsOf(source, lane)].map((bit) => Number(bit) ^ flip),
      1,
      BIT,
      delayBits * BIT,
    );
  const serialEnd = Math.round(words.length * 10 * BIT);
  const clock = clockWave(words.length, 10 * BIT, '1');

  it('are read with a clock lane, positive of each pair', async () => {
    const pairs = [0, 1, 2].flatMap((lane) => [
      [`d${lane}_n`, line(lane, 0, 1)],
      [`d${lane}_p`, line(lane)],
    ]);
    const capture = await read(
      vcdOf({ ...Object.fromEntries(pairs), clk_p: clock, clk_bit: clockWave(10 * words.length, BIT) }, serialEnd),
    );
    expectWords(capture.words, words);
    expect(capture.alignment[0]).toMatchObject({ signal: 'd0_p', inverted: false });
    expect(capture.clockHz! / 1e6).toBeCloseTo(74.25, 2);
  });

  it('are read with no clock, and a skew that is no whole number of bits', async () => {
    const long = stream({ lines: 40 });
    const capture = await read(vcdOf({ b: line(0, 0, 0, long), g: line(1, 23.5, 0, long), r: line(2, 7.3, 1, long) }));
    expectWords(capture.words.subarray(0, long.length - 5), long.slice(0, -5));
    expect(capture.alignment[2].inverted).toBe(true);
  });

  it('give way to parallel lanes, even after a long blanking', async () => {
    const dvi = stream({ hdmi: false, lines: 60, blankLines: 58 });
    const serial = Object.fromEntries([0, 1, 2].map((lane) => [`d${lane}`, line(lane, 0, 0, dvi)]));
    const parallel = [0, 1, 2].map((lane) => [
      `q${lane}`,
      dataWave(
        dvi.map((word) => symbolOf(word, lane)),
        10,
        10 * BIT,
      ),
    ]);
    const capture = await read(
      vcdOf({ ...serial, ...Object.fromEntries(parallel), clk: clockWave(dvi.length, 10 * BIT) }),
    );
    expect(capture.alignment[0].signal).toBe('q0');
    expectWords(capture.words, dvi);
  });

  it('are read from one vector', async () => {
    const bits = [0, 1, 2].map((lane) => bitsOf(words, lane));
    const values = [...bits[0]].map((_, at) =>
      parseInt(`${Number(at % 10 < 5)}${bits[2][at]}${bits[1][at]}${bits[0][at]}`, 2),
    );
    expectWords((await read(vcdOf({ 'gpdi [3:0]': dataWave(values, 4, BIT) }, serialEnd))).words, words);
  });

  it('come through with a dead line', async () => {
    const capture = await read(vcdOf({ d0: line(0), d1: line(1), d2: [1, [[0, '0']]], clk: clock }, serialEnd));
    expectWords(
      capture.words,
      words.map((word) => word & 0xfffff),
    );
  });
});
