import { controlCharacter } from '@hdmi-lab/tmds';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DelayLine } from './delay-line';
import { fastKernels } from './fast-kernels';
import { IslandBits, VideoCoding } from './kernels';
import { plainKernels } from './plain/plain-kernels';
import { inScratch, scratchBytes, scratchInts, scratchWords, withScratch } from './scratch';

const bytesOf = (maxLength) => fc.uint8Array({ minLength: 3, maxLength, size: 'max' });
const word = fc.integer({ min: 0, max: 2 ** 30 - 1 });
const depths = fc.constantFrom(10, 12, 16);

/** Asserts that `use`, given the generated values, returns the same with either set of kernels. */
function agree(arbitraries, use) {
  const outcome = (kernels, values) => withScratch(() => JSON.stringify(use(kernels, ...values)));
  fc.assert(
    fc.property(fc.tuple(...arbitraries), (values) => {
      expect(outcome(fastKernels, values)).toBe(outcome(plainKernels, values));
    }),
    { numRuns: 300 },
  );
}

function encodeLine(kernels, bytes) {
  const count = Math.floor(bytes.length / 3);
  const [words, spans] = [scratchWords(count), scratchInts(4)];
  spans.set([0, 0, count, 0]);
  kernels.encodeVideo(inScratch(bytes), words, spans, 1);
  return words;
}

describe('the fast kernels equal the plain ones', () => {
  it('encodeVideo, on lines of any lengths that start at any disparity', () => {
    const half = fc.integer({ min: -4, max: 4 });
    const span = fc.tuple(fc.oneof(fc.integer({ min: 94, max: 103 }), fc.nat(40)), half, half, half);
    agree([fc.array(span, { maxLength: 40, size: 'max' }), fc.integer()], (kernels, lines, key) => {
      const [bytes, words, spans] = [scratchBytes(40 * 311), scratchWords(40 * 110).fill(7), scratchInts(160).fill(0)];
      plainKernels.fillNoise(bytes, 0, bytes.length, key, 1, 0xff, 0xff);
      lines.forEach(([count, a, b, c], line) =>
        spans.set([311 * line, 110 * line, count, (a & 255) | ((b & 255) << 8) | ((c & 255) << 16)], 4 * line),
      );
      kernels.encodeVideo(bytes, words, spans, lines.length);
      return [[...words], [...spans]];
    });
  });

  it('decodeVideo, on sound and damaged lines cut anywhere', () => {
    const damage = fc.array(
      fc.tuple(
        fc.nat(400),
        fc.oneof(
          word,
          fc.nat(29).map((bit) => 1 << bit),
        ),
      ),
      { maxLength: 4 },
    );
    agree([bytesOf(900), damage, fc.nat(300), fc.nat(400)], (kernels, bytes, flips, cut, controlAt) => {
      const words = encodeLine(plainKernels, bytes);
      for (const [index, mask] of flips) words[index] ^= mask;
      words[controlAt] = controlCharacter(1, 0) ^ (cut % 2);
      const [out, coding] = [scratchBytes(bytes.length), new Int32Array(VideoCoding.length)];
      const middle = kernels.decodeVideo(words, 0, Math.min(cut, words.length), out, 0, coding);
      const codingAtMiddle = [...coding];
      const end = kernels.decodeVideo(words, middle, words.length, out, 3 * middle, coding);
      return [middle, end, codingAtMiddle, [...coding], [...out.subarray(0, 3 * end)]];
    });
  });

  it('decodeVideo, on long lines whose disparity is off or runs away', () => {
    const disparity = fc.integer({ min: -130, max: 130 }).map((half) => 2 * half);
    const start = fc.tuple(disparity, disparity, fc.constantFrom(0, 2, -4));
    agree([bytesOf(30), start, fc.boolean()], (kernels, bytes, disparities, isBalanced) => {
      const line = Uint8Array.from({ length: 1200 }, (_, at) => bytes[at % bytes.length] ?? 0);
      const words = encodeLine(plainKernels, line);
      if (!isBalanced) words.forEach((_, at) => (words[at] = words[at % 7]));
      const [out, coding] = [scratchBytes(line.length), new Int32Array(VideoCoding.length)];
      coding.set(disparities, VideoCoding.disparity);
      return [kernels.decodeVideo(words, 0, words.length, out, 0, coding), [...coding], out.join()];
    });
  });

  it('shiftLanes', () => {
    const delay = fc.oneof(fc.nat(69), fc.constantFrom(0, 10, 23));
    agree(
      [fc.array(word, { minLength: 8, maxLength: 60 }), fc.tuple(delay, delay, delay)],
      (kernels, words, delays) => {
        const out = scratchWords(words.length - 8);
        kernels.shiftLanes(inScratch(Uint32Array.from(words)), 8, out.length, out, 0, delays);
        return [...out];
      },
    );
  });

  it('findChange and findControlChange, for every symbol on every lane', () => {
    withScratch(() => {
      const words = scratchWords(50);
      for (let value = 0; value < 3 * 1024; value++) {
        words.fill(0)[value % 50] = (value % 1024) << (10 * (value >> 10));
        const found = (kernels) => [
          kernels.findChange(words, 1, 47),
          ...[1, 12].map((stride) => kernels.findControlChange(words, 0, 50, stride)),
        ];
        expect(found(fastKernels)).toEqual(found(plainKernels));
        words.fill(controlCharacter(0, 0))[value % 50] =
          controlCharacter(1, 5) ^ ((value % 1024) << (10 * (value >> 10)));
        expect(found(fastKernels)).toEqual(found(plainKernels));
      }
    });
  });

  it('a delay line, against one shift of the whole stream', () => {
    const delay = fc.oneof(fc.nat(399), fc.constantFrom(0, 10, 23));
    const batch = fc.tuple(fc.array(word, { minLength: 1, maxLength: 90, size: 'max' }), fc.nat(90), fc.boolean());
    agree([fc.array(batch), fc.tuple(delay, delay, delay)], (kernels, batches, delays) => {
      const line = new DelayLine(40);
      if (kernels === plainKernels) {
        const stream = Uint32Array.from([...Array(40).fill(0), ...batches.flatMap(([words]) => words)]);
        const out = new Uint32Array(stream.length - 40);
        kernels.shiftLanes(stream, 40, out.length, out, 0, delays);
        return [...out];
      }
      return batches.flatMap(([words, at, isCopied]) => {
        const cut = Math.min(at, words.length);
        line.begin(Uint32Array.from(words));
        const first = [...line.delayed(0, cut, delays)];
        if (isCopied) expect([...line.extended.subarray(40)]).toEqual(words);
        const second = [...line.delayed(cut, words.length, delays)];
        line.end();
        return [...first, ...second];
      });
    });
  });

  it('encodePacket and decodePacket, with syncs that change and symbols that are damaged', () => {
    const packets = fc.uint8Array({ minLength: 36, maxLength: 36 });
    agree([packets, fc.nat(32), fc.nat(15), fc.integer(), fc.nat(2000)], (kernels, packet, cut, syncs, flags, bit) => {
      const [words, out, bits] = [scratchWords(33).fill(0), new Uint8Array(36), new Int32Array(IslandBits.length)];
      kernels.encodePacket(packet, 0, cut, syncs & 3, flags, words, 1);
      kernels.encodePacket(packet, cut, 32, syncs >> 2, flags, words, 1);
      words[Math.floor(bit / 30)] ^= 1 << (bit % 30);
      return [[...words], kernels.decodePacket(words, 1, out, bits) && [...out, ...bits]];
    });
  });

  it('packSymbols, with or without a symbol that is too wide', () => {
    agree([bytesOf(100), fc.nat(200), fc.nat(63)], (kernels, random, at, wide) => {
      const bytes = inScratch(
        random.map((byte, index) => (index % 2 ? (byte & 3) | (index === at ? wide << 2 : 0) : byte)),
      );
      const words = scratchWords(Math.floor(bytes.length / 6));
      return kernels.packSymbols(bytes, words) && [...words];
    });
  });

  it('fillWords', () => {
    agree([fc.nat(9), fc.nat(40), word], (kernels, from, count, value) => {
      const words = scratchWords(from + count).fill(0);
      kernels.fillWords(words, from, from + count, value);
      return [...words];
    });
  });

  it('packDeepColor', () => {
    agree([bytesOf(300), depths, fc.nat(3)], (kernels, pixels, depth, start) => {
      const [count, index] = [Math.floor(pixels.length / 6), start % (8 / (depth - 8))];
      const out = scratchBytes(400).fill(1);
      const written = kernels.packDeepColor(inScratch(pixels), 0, count, depth, index, out, 0);
      const hasLeftover = ((index + count) * depth) % 8 !== 0;
      return [written, [...out.subarray(0, 3 * (written + Number(hasLeftover)))]];
    });
  });

  it('unpackDeepColor', () => {
    agree([bytesOf(300), depths, fc.nat(4)], (kernels, bytes, depth, start) => {
      const [count, phase] = [Math.floor(bytes.length / 3) - 1, start % (8 / (depth - 8) + 1)];
      const out = scratchBytes(600);
      const written = kernels.unpackDeepColor(inScratch(bytes), 3, count, depth, phase, out, 0);
      return [...out.subarray(0, 6 * written)];
    });
  });

  it('fillNoise', () => {
    agree([fc.nat(200), fc.integer(), fc.constantFrom(1, 2), fc.nat(0xffff)], (kernels, length, key, size, mask) => {
      const out = scratchBytes(length);
      kernels.fillNoise(out, 0, length, key, size, 0xffc0, mask);
      return [...out];
    });
  });

  it('hashLine', () => {
    agree([bytesOf(400), fc.constantFrom(1, 2)], (kernels, bytes, size) => {
      const hashes = new Uint32Array(3);
      kernels.hashLine(inScratch(bytes), 1, bytes.length - 1, size, hashes, 0);
      return [...hashes];
    });
  });
});

describe.each([
  ['fast', fastKernels],
  ['plain', plainKernels],
])('the %s kernels', (_, kernels) => {
  it('encode a line as worked out from the standard', () => {
    const bytes = Uint8Array.from([0x00, 0x00, 0x00, 0xff, 0xff, 0x10, 0x55, 0x80].flatMap((byte) => [0, 0, byte]));
    const lane0 = withScratch(() => [...encodeLine(kernels, bytes)].map((character) => character & 0x3ff));
    expect(lane0).toEqual([0x100, 0x3ff, 0x100, 0x0ff, 0x200, 0x1f0, 0x133, 0x37f]);
  });

  it.each([1, 2])('change only the hash of the lane that changed, at %i bytes a component', (size) => {
    const hashesWith = (byte) =>
      withScratch(() => {
        const [line, hashes] = [scratchBytes(120).fill(0), new Uint32Array(3)];
        line[byte] = 0x80;
        kernels.hashLine(line, 0, 120, size, hashes, 0);
        return [...hashes];
      });
    for (let byte = 0; byte < 120; byte++) {
      const changed = hashesWith(byte).flatMap((hash, lane) => (hash === hashesWith(-1)[lane] ? [] : [lane]));
      expect(changed).toEqual([2 - (Math.floor(byte / size) % 3)]);
    }
  });
});
