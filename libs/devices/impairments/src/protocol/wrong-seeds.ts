import { wholeNumber } from '@hdmi-lab/schema';
import { LANES, SCRAMBLER_SEEDS } from '@hdmi-lab/tmds';
import * as z from 'zod';
import { defineFault } from '../fault';

export const wrongSeeds = defineFault({
  name: 'wrong-seeds',
  summary: 'Restarts the scrambler from other states than ffff, fffe and fffd.',
  family: 'protocol',
  site: 'tx',
  kind: 'state',
  unit: 'runs',
  settings: {
    seeds: z
      .array(wholeNumber(1, 0xffff))
      .length(LANES)
      .default([0xffff, 0xffff, 0xffff])
      .describe('Of lanes 0, 1 and 2. All 0xffff unless given.'),
  },
  create: ({ seeds }, { fire }) => ({
    scramblerSeeds(character) {
      if (seeds.join() !== SCRAMBLER_SEEDS.join()) fire(character);
      return seeds;
    },
  }),
});
