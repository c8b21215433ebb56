import { wholeNumber } from '@hdmi-lab/schema';
import { SYMBOL_BITS } from '@hdmi-lab/tmds';
import { defineFault, LANE } from '../fault';
import { flipBits, lanesOf } from '../lanes';

export const bitFlip = defineFault({
  name: 'bit-flip',
  summary: 'Flips one chosen bit.',
  family: 'wire',
  site: 'channel',
  kind: 'event',
  flipsBits: true,
  unit: 'bits',
  settings: {
    lane: LANE.optional().describe('Random unless given.'),
    bit: wholeNumber(0, SYMBOL_BITS - 1)
      .optional()
      .describe('Bit 0 is first on the wire. Random unless given.'),
  },
  create: ({ lane, bit }, { random, fire }) => ({
    onWire(stretch) {
      const lanes = lanesOf(stretch, lane);
      for (let index = stretch.from; index < stretch.to && lanes.length > 0; index++) {
        const hitLane = lanes[random.integer(0, lanes.length - 1)];
        const flipped = 1 << (bit ?? random.integer(0, SYMBOL_BITS - 1));
        flipBits(stretch, hitLane, index, flipped);
        fire(stretch.character + index - stretch.from, hitLane, 1, flipped);
      }
    },
  }),
});
