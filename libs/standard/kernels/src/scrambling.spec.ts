import {
  controlCharacter,
  decodeVideoSymbol,
  findScramblerState,
  islandGuard,
  nextScramblerState,
  packCharacter,
  SCRAMBLED_CONTROL_CODES,
  symbolOf,
  TERC4_SYMBOLS,
  VIDEO_GUARD,
} from '@hdmi-lab/tmds';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fastKernels } from './fast-kernels';
import { VideoCoding } from './kernels';
import { Keystream } from './keystream';
import { plainKernels } from './plain/plain-kernels';
import { inScratch, scratchBytes, scratchWords, withScratch } from './scratch';

const keysAt = (character) => new Keystream(0).seek(character);
const character = fc.nat(200_000);
const freshState = () => Int32Array.of(0, 0, 0, -1);

const terc4 = fc.constantFrom(...TERC4_SYMBOLS);
const control = fc.nat(63).map((values) => controlCharacter(values & 3, values >> 2));
const island = fc.oneof(
  fc.tuple(terc4, terc4, terc4).map((symbols) => packCharacter(...symbols)),
  fc.nat(3).map(islandGuard),
);
const runsOf = (word, longest) =>
  fc
    .array(fc.tuple(word, fc.integer({ min: 1, max: longest })), { minLength: 1, maxLength: 12 })
    .map((runs) => Uint32Array.from(runs.flatMap(([value, count]) => Array(count).fill(value))));
const flips = fc.array(fc.tuple(fc.nat(399), fc.constantFrom(1, 0x100, 0x200, 0x3ff, 0x3ff << 10, 1 << 29, 0x401)), {
  maxLength: 3,
});

function scrambled(plain, at, changes = []) {
  const words = inScratch(plain);
  plainKernels.scrambleBlanking(words, 0, words.length, freshState(), keysAt(at));
  for (const [index, mask] of changes) words[index] ^= mask;
  return words;
}

function agree(arbitraries, use) {
  const outcome = (kernels, values) => withScratch(() => JSON.stringify(use(kernels, ...values)));
  const isSame = (values) => void expect(outcome(fastKernels, values)).toBe(outcome(plainKernels, values));
  fc.assert(fc.property(fc.tuple(...arbitraries), isSame), { numRuns: 150 });
}

describe('the keys', () => {
  it('are those that the Plugcat transmitter sends', () => {
    const keys = keysAt(0);
    const firstOf = (lane) =>
      Buffer.from([0, 1, 2, 3, 4, 5, 6, 7].map((later) => keys.key(lane, later))).toString('hex');
    expect([0, 1, 2].map(firstOf)).toEqual(['ffeed225bbb77f52', 'ff6ecebc1c05a290', 'ffaedc75746e0db3']);
    expect([0xffff, 0x77eb, 0x76eb, 0x3b7e].map(nextScramblerState)).toEqual([0x77eb, 0x4b7c, 0x737d, 0xae3e]);
    withScratch(() => {
      const words = scratchWords(6);
      keys.scrambleBlanking(words.fill(controlCharacter(0, 0)), 0, 6, freshState(), 0);
      expect([...words].map((word) => symbolOf(word, 0))).toEqual([0x30f, 0x03c, 0x063, 0x3e2, 0x33c, 0x078]);
    });
  });

  it('run on unbroken through their period, and stay zero from zero', () => {
    withScratch(() => {
      const bytes = scratchBytes(3 * 70_000).fill(0);
      new Keystream(5, [0xffff, 0, 0xfffd]).xorKeys(bytes, bytes, 0, 70_000, 5);
      expect([...bytes.subarray(3 * 65_535, 3 * 65_538)]).toEqual([0xff, 0, 0xff, 0xae, 0, 0xee, 0xdc, 0, 0xd2]);
    });
  });

  it("key pixels from the table for the standard's seeds as they do lane by lane", () => {
    fc.assert(
      fc.property(character, fc.nat(9000), (at, count) =>
        withScratch(() => {
          const [fast, plain] = [0, 1].map(() => scratchBytes(3 * count + 3).fill(7));
          new Keystream(0).xorKeys(fast, fast, 0, count, at);
          for (let done = 0; done < count; done += 1000)
            plainKernels.xorKeys(plain, plain, 3 * done, Math.min(1000, count - done), keysAt(at + done));
          expect(Buffer.compare(fast, plain)).toBe(0);
        }),
      ),
      { numRuns: 60 },
    );
  });

  it('are given away by twelve control codes, but not by those of another lane', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 0xffff }), fc.nat(63), (state, values) =>
        withScratch(() => {
          const words = scratchWords(12);
          words.fill(controlCharacter(values & 3, values >> 2));
          new Keystream(0, [state, state, state]).scrambleBlanking(words, 0, 12, freshState(), 0);
          const codes = words.map((word) => SCRAMBLED_CONTROL_CODES[symbolOf(word, 1)]);
          expect([1, 2].map((lane) => findScramblerState(codes, lane))).toEqual([state, undefined]);
        }),
      ),
    );
  });
});

describe('the fast scrambling kernels equal the plain ones', () => {
  it('xorKeys', () => {
    agree([fc.uint8Array({ minLength: 300, maxLength: 300 }), fc.nat(90), character], (kernels, bytes, count, at) => {
      const out = scratchBytes(300).fill(7);
      kernels.xorKeys(inScratch(bytes), out, 6, count, keysAt(at));
      return [...out];
    });
  });

  it('xorBytes', () => {
    agree([fc.uint8Array({ minLength: 300, maxLength: 300 }), fc.nat(200)], (kernels, values, length) => {
      const [bytes, out] = [inScratch(values), scratchBytes(300).fill(7)];
      kernels.xorBytes(bytes, out, 6, length, bytes, 51);
      return [...out];
    });
  });

  it('scrambleBlanking, cut anywhere', () => {
    const word = fc.oneof(control, island, fc.constant(VIDEO_GUARD), fc.nat(2 ** 30 - 1));
    agree([runsOf(word, 30), fc.nat(400), character], (kernels, plain, cut, at) => {
      const [words, state, end] = [inScratch(plain), freshState(), plain.length - 1];
      const middle = Math.min(cut, end);
      kernels.scrambleBlanking(words, 0, middle, state, keysAt(at));
      kernels.scrambleBlanking(words, middle, end, state, keysAt(at + middle));
      return [...state, ...words];
    });
  });

  it.each([
    ['descrambleControl', runsOf(control, 60)],
    ['descrambleIsland', runsOf(island, 4)],
  ])('%s', (name, blanking) => {
    agree([blanking, character, flips], (kernels, plain, at, changes) => {
      const out = scratchWords(plain.length);
      const end = kernels[name](scrambled(plain, at, changes), 0, plain.length, out, keysAt(at));
      if (changes.length === 0) expect(out.subarray(0, end)).toEqual(plain.subarray(0, end));
      return [...out.subarray(0, end)];
    });
  });

  it('findAnyControlChange, for every symbol on every lane', () => {
    withScratch(() => {
      const words = scrambled(new Uint32Array(16).fill(controlCharacter(0, 0)), 0);
      const sound = words[6];
      const endsBy = (kernels) =>
        Array.from({ length: 3 * 1024 }, (_, at) => {
          const shift = 10 * (at >> 10);
          words[6] = (sound & ~(0x3ff << shift)) | ((at & 0x3ff) << shift);
          return kernels.findAnyControlChange(words, 0, 16, 12);
        });
      expect(endsBy(fastKernels)).toEqual(endsBy(plainKernels));
    });
  });

  it('the searches, and decodeVideo up to scrambled control', () => {
    agree([fc.nat(100), control, character, flips], (kernels, pixels, word, at, changes) => {
      const words = scrambled(new Uint32Array(400).fill(word), at).fill(0x1f07c1f0, 0, pixels);
      const bytes = scratchBytes(1200);
      for (const [index, mask] of changes) words[index] ^= mask;
      const end = kernels.decodeVideo(words, 0, 400, bytes, 0, new Int32Array(VideoCoding.length), true);
      expect(end === 0 || bytes[2] === decodeVideoSymbol(symbolOf(words[0], 0))).toBe(true);
      return [end, ...[0, pixels].map((from) => kernels.findAnyControlChange(words, from, 400, 12))];
    });
  });

  it('followMarkers', () => {
    const marker = fc.tuple(fc.nat(12), fc.nat(100), fc.constant(0));
    agree(
      [runsOf(fc.oneof(control, island), 40), flips, fc.boolean(), marker],
      (kernels, plain, changes, isScrambled, start) => {
        const words = isScrambled ? scrambled(plain, 0) : inScratch(plain);
        for (const [index, mask] of changes) words[index] ^= mask;
        const state = Int32Array.from(start);
        return [kernels.followMarkers(words, 0, words.length, isScrambled, 60, state), ...state];
      },
    );
  });
});
