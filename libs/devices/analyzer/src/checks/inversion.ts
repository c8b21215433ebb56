import { CTL_ISLAND_PREAMBLE, PREAMBLE_CHARACTERS } from '@hdmi-lab/tmds';
import { defineCheck, listLanes } from '../rule';
import { raiseRepairs } from './repairs';

/** Lines in a row that must show the same sign. */
const SUSPECT_LINES = 8;

// The complement of a video symbol is a video symbol, so the pixels give no sign. But inversion flips a control
// symbol's D0: on lanes 1 and 2 that shows in the idle CTL values, and lane 0 shows in the guard band.
export const inversion = defineCheck(
  {
    'lane.inverted': {
      severity: 'error',
      summary: 'A lane looks inverted',
      effect: 'It shows wrong colors, or nothing.',
      cause:
        'P and N are exchanged in the pin constraints or on the board, the serializer inverts, or a CTL input is tied high.',
      needs: 'a whole line',
      explains: [
        'control.illegal-ctl',
        'preamble.',
        'guard.',
        'symbol.invalid',
        'packet.',
        'island.',
        'video.',
        'timing.',
        'sync.',
        'infoframe.missing',
      ],
      explainsLockLoss: true,
    },
  },
  ({ capture, checked, raise, warn, keep }) => {
    const state = keep({
      /** The lanes that have looked inverted throughout this blanking, if anything was there to tell by. */
      idleLanes: undefined as number | undefined,
      guardLane: 0,
      lines: 0,
    });
    return {
      onEnd() {
        raiseRepairs('lane.inverted', { capture, raise, warn });
      },
      onCtl({ ctl, length }) {
        if (length <= PREAMBLE_CHARACTERS) return;
        state.idleLanes = (state.idleLanes ?? 0b110) & (ctl & ~CTL_ISLAND_PREAMBLE ? 0 : ((ctl & 1) << 1) | (ctl & 4));
      },
      onGuard({ of, isMissing, wrongLanes }) {
        if (of !== 'video') return;
        state.guardLane = wrongLanes & 1;
        // A guard band that is right on a lane clears it: its CTL input is merely held high.
        if (!isMissing && state.idleLanes !== undefined) state.idleLanes &= wrongLanes;
      },
      onSteadyLines({ count, longestIdle }) {
        checked['lane.inverted'] += count;
        if (longestIdle > PREAMBLE_CHARACTERS) state.lines = 0;
      },
      onVideo({ start }) {
        checked['lane.inverted']++;
        const lanes = (state.idleLanes ?? 0) | state.guardLane;
        if (lanes) state.lines++;
        else if (state.idleLanes !== undefined) state.lines = 0;
        state.idleLanes = undefined;
        state.guardLane = 0;
        if (!lanes || state.lines < SUSPECT_LINES) return;
        raise('lane.inverted', start, () => ({
          measured: `the complements of the right symbols on ${listLanes(lanes)}`,
          expected: 'P and N the other way round',
        }));
      },
    };
  },
);
