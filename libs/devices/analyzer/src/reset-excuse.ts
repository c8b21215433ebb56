import type { FindingLog, Tallies } from './findings';
import type { CheckContext, Watcher } from './rule';

/** Any shorter video period at the start of a stream is taken for a leftover of reset. */
export const SOUND_VIDEO_CHARACTERS = 16;

/**
 * What a design sends before its first sound line or packet is reset's doing, and is not held against it. But in a short
 * window from a running link that may be all there is to see, so there it counts unless something looks like a reset.
 */
export function createResetExcuse(log: FindingLog, isCapture: boolean, keep: CheckContext<string>['keep']): Watcher {
  const state = keep({ excused: undefined as Tallies | undefined, isRunningWindow: isCapture });
  const settle = (character: number): void => {
    state.excused = log.dropRecent(character, () => false);
    log.symptoms.length = 0;
  };
  return {
    onSteadyLines: 'ignored',
    onCtl({ ctl, isCut, before }) {
      if (!state.excused && isCut && ctl !== 0 && !before) state.isRunningWindow = false;
    },
    onPacket({ start, damaged }) {
      if (!state.excused && !damaged) settle(start);
    },
    onVideo({ start, length }) {
      if (state.excused) return;
      if (length >= SOUND_VIDEO_CHARACTERS) settle(start);
      else state.isRunningWindow = false;
    },
    onField() {
      state.isRunningWindow = false;
    },
    onEnd() {
      if (state.excused && state.isRunningWindow) log.restore(state.excused);
    },
  };
}
