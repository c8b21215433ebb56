import { ratio } from '@hdmi-lab/ratios';
import { describe, expect, it } from 'vitest';
import { recommendedN, tickTimesOf } from './regeneration';

const characterOfTick = (clock, tick) => tickTimesOf(clock)(tick);
const clockOf = (clockHz, sampleRateHz) => ({
  clockHz,
  sampleRateHz,
  startCharacter: 0,
  offsetPpm: 0,
  driftPpmPerSecond: 0,
});

describe('audio clock regeneration', () => {
  it.each([
    [25.2e9, 1001, [4576, 28125, 7007, 31250, 6864, 28125]],
    [27.027e6, 1, [4096, 27027, 6272, 30030, 6144, 27027]],
    [74.25e9, 1001, [11648, 210937, 17836, 234375, 11648, 140625]],
    [148.5e9, 1001, [11648, 421875, 8918, 234375, 5824, 140625]],
    [148.5e6, 1, [4096, 148500, 6272, 165000, 6144, 148500]],
    [297e9, 1001, [5824, 421875, 4459, 234375, 5824, 281250]],
    [297e6, 1, [3072, 222750, 4704, 247500, 5120, 247500]],
  ])(
    "gives the standard's N and CTS at %d/%d Hz, and multiples of N at higher rates",
    (numerator, denominator, table) => {
      const clockHz = ratio(numerator, denominator);
      const pair = (rateHz) => [
        recommendedN(clockHz, rateHz),
        characterOfTick(clockOf(clockHz, rateHz), recommendedN(clockHz, rateHz)),
      ];
      expect([32000, 44100, 48000].flatMap(pair)).toEqual(table);
      expect(pair(192000)).toEqual([4 * table[4], table[5]]);
    },
  );

  it('stays exact far past 2^32 characters', () => {
    // 1001 hours at 148.5/1.001 MHz.
    expect(characterOfTick(clockOf(ratio(148.5e9, 1001), 48000), 1001 * 3600 * 48000 * 128)).toBe(148.5e9 * 3600);
  });
});
