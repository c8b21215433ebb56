import { wholeNumber } from '@hdmi-lab/schema';
import { UNSCRAMBLED_RUN_CHARACTERS } from '@hdmi-lab/tmds';
import { defineFault, type Effect, type FaultContext } from '../fault';

const ON_RUNS = { family: 'protocol', site: 'tx', kind: 'state', unit: 'fields' } as const;

function sending(lengths: readonly number[], { fire }: FaultContext): Effect {
  return {
    unscrambledRuns(character) {
      if (lengths.join() !== String(UNSCRAMBLED_RUN_CHARACTERS)) fire(character);
      return lengths;
    },
  };
}

export const missingUnscrambledRun = defineFault({
  ...ON_RUNS,
  name: 'missing-unscrambled-run',
  summary: "Leaves out a scrambled field's 8 plain control characters, so that the keys run on.",
  settings: {},
  create: (_, context) => sending([], context),
});

export const shortUnscrambledRun = defineFault({
  ...ON_RUNS,
  name: 'short-unscrambled-run',
  summary: 'Sends another number of plain control characters than 8 in a scrambled field.',
  settings: { characters: wholeNumber(1, 32).default(4).describe('More than 8 makes it too long.') },
  create: ({ characters }, context) => sending([characters], context),
});

export const repeatedUnscrambledRun = defineFault({
  ...ON_RUNS,
  name: 'repeated-unscrambled-run',
  summary: "Sends a scrambled field's 8 plain control characters twice.",
  settings: {},
  create: (_, context) => sending([UNSCRAMBLED_RUN_CHARACTERS, UNSCRAMBLED_RUN_CHARACTERS], context),
});
