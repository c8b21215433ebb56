import { SYMBOL_MASK } from '@hdmi-lab/tmds';
import { defineFault, LANE } from '../fault';
import { flipBits, lanesOf } from '../lanes';

export const burst = defineFault({
  name: 'burst',
  summary: 'Garbles every symbol for a moment: 8 characters unless `for` says otherwise.',
  family: 'wire',
  site: 'channel',
  kind: 'state',
  defaultCharacters: 8,
  unit: 'symbols',
  settings: { lane: LANE.optional().describe('All lanes unless given.') },
  create: ({ lane }, { random, fire }) => ({
    onWire(stretch) {
      const lanes = lanesOf(stretch, lane);
      for (let index = stretch.from; index < stretch.to; index++) {
        for (const hitLane of lanes) {
          flipBits(stretch, hitLane, index, random.integer(1, SYMBOL_MASK));
          fire(stretch.character + index - stretch.from, hitLane);
        }
      }
    },
  }),
});
