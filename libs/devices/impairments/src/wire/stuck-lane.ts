import { wholeNumber } from '@hdmi-lab/schema';
import { SYMBOL_MASK } from '@hdmi-lab/tmds';
import { defineFault, LANE } from '../fault';
import { rewriteLanes } from '../lanes';

export const stuckLane = defineFault({
  name: 'stuck-lane',
  summary: 'Holds one lane at one level.',
  family: 'wire',
  site: 'channel',
  kind: 'state',
  unit: 'symbols',
  settings: { lane: LANE.default(1), level: wholeNumber(0, 1).default(0) },
  create: ({ lane, level }, { fire }) => ({
    onWire: (stretch) => rewriteLanes(stretch, [lane], fire, () => level * SYMBOL_MASK),
  }),
});
