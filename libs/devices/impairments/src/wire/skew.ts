import { wholeNumber } from '@hdmi-lab/schema';
import { defineFault, LANE, MAX_DELAY_BITS } from '../fault';

export const skew = defineFault({
  name: 'skew',
  summary: 'Delays one lane against the others.',
  family: 'wire',
  site: 'channel',
  kind: 'state',
  unit: 'characters',
  settings: {
    lane: LANE.default(1),
    bits: wholeNumber(-MAX_DELAY_BITS, MAX_DELAY_BITS).default(10).describe('Negative makes the lane early.'),
  },
  delayBits: ({ bits }) => ({ bits, accumulates: false }),
  create: ({ lane, bits }, { fire }) => ({
    onWire({ skewBits, character, from, to }) {
      skewBits[lane] += bits;
      if (bits !== 0) fire(character, lane, to - from);
    },
  }),
});
