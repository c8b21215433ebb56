import { wholeNumber } from '@hdmi-lab/schema';
import { defineFault, LANE, MAX_DELAY_BITS } from '../fault';

export const changingSkew = defineFault({
  name: 'changing-skew',
  summary: "Moves one lane's delay a bit at a time, up to a peak and back, over and over.",
  family: 'wire',
  site: 'channel',
  kind: 'state',
  unit: 'steps',
  settings: {
    lane: LANE.default(1),
    bits: wholeNumber(1, MAX_DELAY_BITS).default(10).describe('The peak.'),
    stepCharacters: wholeNumber(1, 2 ** 40)
      .default(1_000_000)
      .describe('Between one step and the next.'),
  },
  create({ lane, bits, stepCharacters }, { fire }) {
    let start: number | undefined;
    let steps = 0;
    const stepsAt = (character: number): number => Math.floor((character - (start ?? character)) / stepCharacters);
    return {
      nextChange: (character) => (start ?? character) + (stepsAt(character) + 1) * stepCharacters,
      onWire({ skewBits, character }) {
        start ??= character;
        if (stepsAt(character) > steps) fire(character, lane);
        steps = stepsAt(character);
        skewBits[lane] += bits - Math.abs(bits - (steps % (2 * bits)));
      },
    };
  },
  delayBits: ({ bits }) => ({ bits, accumulates: false }),
});
