import { LabError } from '@hdmi-lab/errors';

/** The guide's cores have the first two. */
export const SYMBOLS_PER_CLOCK = [1, 2, 4] as const;
export type SymbolsPerClock = (typeof SYMBOLS_PER_CLOCK)[number];

/** The guide's parameters, which a source core and a sink core both have. */
export interface CoreParameters {
  readonly symbolsPerClock: SymbolsPerClock;
  readonly auxiliary: boolean;
  readonly deepColor: boolean;
  readonly audio: boolean;
  readonly eightChannels: boolean;
}

function refuseParameter(_parameter: string, reason: string): never {
  throw new LabError('input', reason);
}

/** Turns on each feature that is left out and can be on, and holds the rest to the guide's dependencies. */
export function completeParameters(given: Partial<CoreParameters>, refuse = refuseParameter): CoreParameters {
  const {
    symbolsPerClock = 1,
    auxiliary = true,
    deepColor = auxiliary,
    audio = auxiliary,
    eightChannels = audio,
  } = given;
  if (!SYMBOLS_PER_CLOCK.includes(symbolsPerClock))
    refuse('symbolsPerClock', `symbolsPerClock is ${symbolsPerClock}. Allowed: 1, 2, 4`);
  if (deepColor && !auxiliary) refuse('deepColor', 'Deep color needs `auxiliary`');
  if (audio && !auxiliary) refuse('audio', 'Audio needs `auxiliary`');
  if (eightChannels && !audio) refuse('eightChannels', 'Eight channels need `audio`');
  return { symbolsPerClock, auxiliary, deepColor, audio, eightChannels };
}
