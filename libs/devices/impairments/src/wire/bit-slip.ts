import { wholeNumber } from '@hdmi-lab/schema';
import { defineFault, LANE, MAX_DELAY_BITS } from '../fault';

export const bitSlip = defineFault({
  name: 'bit-slip',
  summary: 'Inserts or drops bits on one lane, as a clock recovery circuit does when it slips.',
  family: 'wire',
  site: 'channel',
  kind: 'event',
  unit: 'slips',
  settings: {
    lane: LANE.default(1),
    bits: wholeNumber(-MAX_DELAY_BITS, MAX_DELAY_BITS)
      .default(1)
      .describe('Positive repeats the last bits; negative drops the next.'),
  },
  delayBits: ({ bits }) => ({ bits, accumulates: true }),
  create: ({ lane, bits }, { fire }) => ({
    onWire({ slipBits, character }) {
      slipBits[lane] += bits;
      if (bits !== 0) fire(character, lane);
    },
  }),
});
