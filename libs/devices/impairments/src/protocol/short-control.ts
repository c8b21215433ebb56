import { wholeNumber } from '@hdmi-lab/schema';
import { MIN_CONTROL_CHARACTERS, PREAMBLE_CHARACTERS } from '@hdmi-lab/tmds';
import { defineFault } from '../fault';

export const shortControl = defineFault({
  name: 'short-control',
  summary: "Lets a data island's preamble come too soon after the period before.",
  family: 'protocol',
  site: 'tx',
  kind: 'state',
  unit: 'control periods',
  settings: {
    characters: wholeNumber(PREAMBLE_CHARACTERS, MIN_CONTROL_CHARACTERS - 1)
      .default(PREAMBLE_CHARACTERS)
      .describe('With the preamble.'),
  },
  create: ({ characters }, { fire }) => ({
    idleCharacters(character) {
      fire(character);
      return characters - PREAMBLE_CHARACTERS;
    },
  }),
});
