import { SYMBOL_BITS } from '@hdmi-lab/tmds';
import * as z from 'zod';
import { defineFault, LANE, type Effect, type FaultContext } from '../fault';
import { flipBits, lanesOf } from '../lanes';

/** Draws the gap to each next error, so that the cost follows the errors and not the bits. */
export function randomErrors(ber: number, lane: number | undefined, { random, fire }: FaultContext): Effect {
  const drawGap = (): number => (ber === 0 ? Infinity : Math.floor(Math.log(1 - random.fraction()) / Math.log1p(-ber)));
  let bitsToError = drawGap();
  const bitsIn = (lanes: readonly number[]): number => SYMBOL_BITS * lanesOf({ lanes }, lane).length;
  return {
    quietCharacters: (lanes) => Math.floor(bitsToError / bitsIn(lanes)),
    passQuietly(lanes, characters) {
      bitsToError -= characters * bitsIn(lanes);
    },
    onWire(stretch) {
      const lanes = lanesOf(stretch, lane);
      const characterBits = SYMBOL_BITS * lanes.length;
      const bits = characterBits * (stretch.to - stretch.from);
      for (; bitsToError < bits; bitsToError += 1 + drawGap()) {
        const offset = Math.floor(bitsToError / characterBits);
        const hitLane = lanes[Math.floor((bitsToError % characterBits) / SYMBOL_BITS)];
        const flipped = 1 << (bitsToError % SYMBOL_BITS);
        flipBits(stretch, hitLane, stretch.from + offset, flipped);
        fire(stretch.character + offset, hitLane, 1, flipped);
      }
      bitsToError -= bits;
    },
  };
}

export const bitErrors = defineFault({
  name: 'bit-errors',
  summary: 'Flips each bit with some probability.',
  family: 'wire',
  site: 'channel',
  kind: 'state',
  flipsBits: true,
  unit: 'bits',
  settings: {
    ber: z.number().min(0).max(1).default(1e-7).describe('The bit error ratio.'),
    lane: LANE.optional().describe('All lanes unless given.'),
  },
  create: ({ ber, lane }, context) => randomErrors(ber, lane, context),
});
