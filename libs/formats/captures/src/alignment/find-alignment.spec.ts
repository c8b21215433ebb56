import { createRandom } from '@hdmi-lab/random';
import { CONTROL_VALUES, decodeVideoSymbol, encodeVideoSymbol, packCharacter, VIDEO_GUARD } from '@hdmi-lab/tmds';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bitsOf, expectWords, lanesOf, LINE_CHARACTERS, rawBytes, stream, useFiles } from '../capture.fixture';

const { read } = useFiles();

/** What a careless recorder would store. All is indexed by lane. */
function record(
  words: number[],
  { delayBits = [0, 0, 0], inverted = [false, false, false], columns = [0, 1, 2], reversed = false },
) {
  const bits = [0, 1, 2].map((lane) => '0'.repeat(delayBits[lane]) + bitsOf(words, lane));
  return words.map((_, at) =>
    bits.reduce((word, own, lane) => {
      let symbol = inverted[lane] ? 0x3ff : 0;
      for (let bit = 0; bit < 10; bit++) if (own[10 * at + bit] === '1') symbol ^= 1 << (reversed ? 9 - bit : bit);
      return word | (symbol << (10 * columns[lane]));
    }, 0),
  );
}

const three = <T>(item: fc.Arbitrary<T>) => fc.array(item, { minLength: 3, maxLength: 3 });
const rasters = fc.record({
  idleSyncs: fc.nat(3),
  flat: fc.constantFrom(-1, -1, 0, 0x10, 0x55, 0xab, 0xff),
  seed: fc.nat(),
});
const mapLanes = (words: number[], change: (lanes: number[], at: number) => number[]) =>
  words.map((word, at) => packCharacter(...(change(lanesOf(word), at) as [number, number, number])));

describe('alignment', () => {
  it('undoes any offset, skew, order, reversal and inversion of HDMI', () =>
    fc.assert(
      fc.asyncProperty(
        rasters,
        fc.record({
          delayBits: three(fc.nat(1000)),
          inverted: three(fc.boolean()),
          columns: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
          reversed: fc.boolean(),
        }),
        async (raster, damage) => {
          const words = stream(raster);
          const { words: got, alignment } = await read(rawBytes(record(words, damage)));
          const skews = damage.delayBits.map((bits) => Math.floor(bits / 10));
          const common = Math.min(...skews);
          expect(alignment).toMatchObject(
            damage.delayBits.map((bits, lane) => ({
              column: damage.columns[lane],
              bitOffset: bits % 10,
              skewCharacters: skews[lane] - common,
              reversed: damage.reversed,
              inverted: damage.inverted[lane],
            })),
          );
          expectWords(
            got.subarray(common),
            words.slice(0, words.length - Math.ceil(Math.max(...damage.delayBits) / 10)),
          );
        },
      ),
      { numRuns: 50 },
    ));

  it('undoes offset, skew, reversal, red-green-blue order and inversion of all lanes in DVI', () =>
    fc.assert(
      fc.asyncProperty(
        rasters,
        three(fc.nat(640)),
        three(fc.boolean()),
        async (raster, delayBits, [flip, swap, reversed]) => {
          const words = stream({ ...raster, hdmi: false });
          const damage = { delayBits, reversed, inverted: [flip, flip, flip], columns: swap ? [2, 1, 0] : [0, 1, 2] };
          const { words: got, said } = await read(rawBytes(record(words, damage)));
          expectWords(got.subarray(Math.floor(Math.min(...delayBits) / 10)).subarray(0, 3000), words.slice(0, 3000));
          expect(said).toContain('tells lane 1 (green) from lane 2');
        },
      ),
      { numRuns: 40 },
    ));

  it('leaves every excerpt of an aligned capture as it is', () =>
    fc.assert(
      fc.asyncProperty(
        rasters,
        fc.boolean(),
        fc.nat(2000),
        fc.integer({ min: 1, max: 1024 }),
        async (raster, hdmi, start, length) => {
          const words = stream({ ...raster, hdmi, blankLines: 5 }).slice(start, start + length);
          expectWords((await read(rawBytes(words))).words, words);
        },
      ),
      { numRuns: 300 },
    ));

  it('aligns 1,024 samples', async () => {
    const words = stream().slice(777);
    const { words: got } = await read(rawBytes(record(words, { delayBits: [3, 47, 9] }).slice(0, 1024)));
    expectWords(got, words.slice(0, 1019));
  });

  it('looks past a long vertical blanking, and carries skew across batches', async () => {
    const words = stream({ hdmi: false, lines: 260, blankLines: 250 });
    expectWords((await read(rawBytes(record(words, { delayBits: [0, 645, 20] })))).words, words.slice(0, -65));
  });

  it('passes video alone through, and says so', async () => {
    const words = stream().slice(-160);
    const { words: got, said } = await read(rawBytes(words));
    expectWords(got, words);
    expect(said).toContain('No control period in the first 160 characters');
  });

  it('aligns through bit errors', async () => {
    const random = createRandom(5);
    const noisy = stream({ lines: 30 }).map((word) =>
      random.fraction() < 0.03 ? word ^ (1 << random.integer(0, 29)) : word,
    );
    const stored = record(noisy, { delayBits: [0, 125, 7], columns: [1, 2, 0], inverted: [false, true, false] });
    expectWords((await read(rawBytes(stored))).words, noisy.slice(0, -13));
  });

  const isControl = (symbol: number) => CONTROL_VALUES[symbol] >= 0;
  const x = (at: number) => at % LINE_CHARACTERS;
  const BROKEN: Record<string, (words: number[]) => number[]> = {
    'syncs on all lanes': (words) => mapLanes(words, ([a, b, c]) => (isControl(a) ? [a, a, a] : [a, b, c])),
    'no disparity control': (words) =>
      mapLanes(words, (lanes, at) =>
        lanes.map((s) => (x(at) < 140 || isControl(s) ? s : encodeVideoSymbol(decodeVideoSymbol(s), 0))),
      ),
    'a dead lane 0': (words) => mapLanes(words, ([, b, c]) => [0, b, c]),
    'a dead lane 1': (words) => mapLanes(words, ([a, , c]) => [a, 0x3ff, c]),
    'a lane stuck in control': (words) => mapLanes(words, ([a, b]) => [a, b, 0x354]),
    'a slip in mid-capture': (words) => [
      ...words.slice(0, 1500),
      ...record(words, { delayBits: [0, 0, 3] }).slice(1500),
    ],
    'a wrong guard band on lane 1': (words) =>
      words.map((word) => (word === VIDEO_GUARD ? packCharacter(0x2cc, 0x2cc, 0x2cc) : word)),
    'no island guards on lane 0': (words) =>
      mapLanes(words, ([a, b, c], at) => [[48, 49, 82, 83].includes(x(at)) ? 0x2ab : a, b, c]),
    'reset leftovers': (words) => [...Array(40).fill(0), ...Array(20).fill(packCharacter(0xab, 0xab, 0xab)), ...words],
  };
  it.each(Object.keys(BROKEN))('leaves a design with %s for the analyzer', async (name) => {
    for (const hdmi of [true, false]) {
      for (const idleSyncs of [0, 1, 2, 3]) {
        const words = BROKEN[name](stream({ hdmi, idleSyncs, lines: 24 }));
        if (hdmi) expect(words).not.toEqual(stream({ hdmi, idleSyncs, lines: 24 }));
        expectWords((await read(rawBytes(words))).words, words);
      }
    }
  });

  it('does as it is told', async () => {
    const words = stream();
    const stored = record(words, { columns: [0, 2, 1], inverted: [true, false, false], reversed: true });
    expectWords((await read(rawBytes(stored), { align: false })).words, stored);
    const told = { align: false, lanes: ['0', '2', '1'], invert: [0], bitOrder: 'msb-first' } as const;
    expectWords((await read(rawBytes(stored), told)).words, words);

    const inverted = record(words, { inverted: [false, true, false] });
    expectWords((await read(rawBytes(inverted), { invert: [] })).words, inverted);
    const swapped = record(words, { columns: [2, 1, 0] });
    const { words: got, said } = await read(rawBytes(swapped), { lanes: ['0', '1', '2'] });
    expectWords(got, swapped);
    expect(said).toContain('by what they carry lanes 0, 1, 2 are column 2, column 1, column 0');
  });
});
