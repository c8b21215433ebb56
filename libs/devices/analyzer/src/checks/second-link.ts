import { hex } from '@hdmi-lab/phrasing';
import {
  CONTROL_SYMBOLS,
  CONTROL_VALUES,
  decodeVideoSymbol,
  disparityOf,
  encodeVideoSymbol,
  isControlCharacter,
  LANES,
  symbolOf,
} from '@hdmi-lab/tmds';
import { MAX_OCCURRENCES } from '../findings';
import { SOUND_VIDEO_CHARACTERS } from '../reset-excuse';
import { defineCheck, type Evidence } from '../rule';

const [IDLE] = CONTROL_SYMBOLS;

// The sink takes its periods from the first link, and only pixels from the second. A run compares those pixels with
// what was sent; a capture has only the code to go by.
export const secondLink = defineCheck(
  {
    'dvi.second-link': {
      severity: 'error',
      summary: 'Lanes 3 to 5 of dual-link DVI break the code',
      effect: 'Every second pixel is wrong, or it does not lock.',
      cause:
        "The second link's encoders are a clock behind the first's, share its running disparity, or have a pair exchanged.",
      needs: 'a capture of dual-link DVI',
    },
  },
  ({ checked, raise, keep }) => {
    /** For each lane; NaN until a control period has cleared it, and after a wrong symbol. */
    const disparities = keep([NaN, NaN, NaN]);

    const faults: (Evidence & { character: number })[] = keep([]);
    const state = keep({
      count: 0,
      /** Nothing counts until a line has shown that reset is over. */
      videoRun: 0,
    });

    function expectedOn(lane: number, symbol: number, isControl: boolean): number {
      // Some sources repeat the syncs on lane 3.
      if (isControl) return lane === 0 && CONTROL_VALUES[symbol] >= 0 ? symbol : IDLE;
      return encodeVideoSymbol(decodeVideoSymbol(symbol), disparities[lane]);
    }

    return {
      onSecondLink(first, second, start) {
        for (let index = 0; index < first.length; index++) {
          const isControl = isControlCharacter(first[index]);
          if (state.videoRun < SOUND_VIDEO_CHARACTERS) state.videoRun = isControl ? 0 : state.videoRun + 1;
          for (let lane = 0; lane < LANES; lane++) {
            if (!isControl && Number.isNaN(disparities[lane])) continue;
            const symbol = symbolOf(second[index], lane);
            const expected = expectedOn(lane, symbol, isControl);
            disparities[lane] = isControl ? 0 : symbol === expected ? disparities[lane] + disparityOf(symbol) : NaN;
            if (state.videoRun < SOUND_VIDEO_CHARACTERS) continue;
            checked['dvi.second-link']++;
            if (symbol === expected || ++state.count > MAX_OCCURRENCES) continue;
            const measured = `${hex(symbol, 3)} on lane ${LANES + lane}, in ${isControl ? 'a control period' : 'video'}`;
            faults.push({ character: start + index, measured, expected: hex(expected, 3) });
          }
        }
      },
      onEnd() {
        faults.forEach((fault, index) =>
          raise('dvi.second-link', fault.character, () => fault, index === faults.length - 1 ? state.count - index : 1),
        );
      },
    };
  },
);
