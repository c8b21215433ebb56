import type { MeasuredTiming } from '@hdmi-lab/sink';
import type { VideoMode } from '@hdmi-lab/video';
import { announcedMode } from '../announced-mode';
import { describeDifferences, differencesFrom } from '../mode-differences';
import { defineCheck } from '../rule';
import { mayBeStretched } from '../unknown-phase';

export const vic = defineCheck(
  {
    'timing.vic-mismatch': {
      severity: 'error',
      summary: "The timing is not that of the AVI InfoFrame's VIC",
      effect: 'It may shift or stretch the picture, or refuse the mode.',
      cause:
        'A counter compare is off by one, DE and the syncs have different pipeline delays, or the VIC is left at its default.',
      needs: 'an AVI InfoFrame with a VIC, and a whole line',
    },
  },
  ({ facts, capture, checked, raise, keep }) => {
    const state = keep({ lineCharacter: 0 });

    function judge(mode: VideoMode, measured: MeasuredTiming, isVsyncAligned: boolean, character: number): void {
      checked['timing.vic-mismatch']++;
      const wrong = differencesFrom(mode, measured, isVsyncAligned, facts);
      if (wrong.length > 0)
        raise('timing.vic-mismatch', character, () => describeDifferences(wrong, `VIC ${mode.vic}, ${mode.name}`));
    }

    return {
      onVideo({ start }) {
        state.lineCharacter = start;
      },
      onSteadyLines({ lastVideoStart }) {
        state.lineCharacter = lastVideoStart;
      },
      onField({ startCharacter, opening, closing, number }) {
        const [mode, measured] = [announcedMode(facts), facts.meter.latest];
        // Without its closing VSYNC, a first field cannot be told from a progressive one.
        if (!mode || !measured || number === 2 || (mode.interlaced && closing?.offsetPixels === undefined)) return;
        judge(mode, measured, opening.offsetPixels === 0, startCharacter);
      },
      // A capture with no whole field still shows its lines, unless they may be of deep color, whose phase it lacks.
      onEnd() {
        const [mode, { timing, latest }] = [announcedMode(facts), facts.meter];
        if (!capture || !mode || !timing || latest || facts.format?.packingDepth !== 8) return;
        if (!mayBeStretched(facts, timing.hActive)) judge(mode, timing, false, state.lineCharacter);
      },
    };
  },
);
