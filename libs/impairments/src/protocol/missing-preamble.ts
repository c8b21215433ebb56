import { CONTROL_SYMBOLS } from '@hdmi-lab/tmds';
import { defineFault } from '../fault';
import { rewriteLane } from '../lanes';

export const missingPreamble = defineFault({
  name: 'missing-preamble',
  summary: 'Sends idle control characters where preambles belong.',
  family: 'protocol',
  site: 'channel',
  kind: 'state',
  unit: 'symbols',
  periods: ['preamble'],
  settings: {},
  create: (_, { fire }) => ({
    onWire(stretch) {
      for (const lane of [1, 2]) rewriteLane(stretch, lane, fire, () => CONTROL_SYMBOLS[0]);
    },
  }),
});
