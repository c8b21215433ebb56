import {
  CTL_IDLE,
  CTL_ISLAND_PREAMBLE,
  CTL_VIDEO_PREAMBLE,
  MIN_CONTROL_CHARACTERS,
  PREAMBLE_CHARACTERS,
} from '@hdmi-lab/tmds';
import { defineCheck } from '../rule';

const EXTENDED_CONTROL = { characters: 32, everySeconds: 0.05 };
/** HDCP's "encryption enabled" signal, which a capture from a real source may hold. */
const HDCP_ENABLE = { ctl: 0b1001, characters: 16 };

const bitsOf = (ctl: number): string => ctl.toString(2).padStart(4, '0');

export const control = defineCheck(
  {
    'control.too-short': {
      severity: 'error',
      summary: 'A control period is too short',
      effect: 'Some take it; others cannot align on it, and show no picture.',
      cause:
        "The island's start is counted from the end of video without the 4 control characters before its preamble.",
      needs: 'a whole control period',
      explains: ['preamble.length', 'link.lock-lost'],
      reachCharacters: 32_768,
      explainsLockLoss: true,
    },
    'control.illegal-ctl': {
      severity: 'error',
      summary: 'CTL3..0 have a value that does not belong there',
      effect: 'It may take it for a preamble, and then never locks.',
      cause:
        'The control inputs of lanes 1 and 2 are wired to something other than the preamble logic, or left undriven.',
      needs: 'a control period',
    },
    'control.no-extended': {
      severity: 'error',
      summary: 'The extended control period is missing',
      effect: 'One that aligns only on long control periods never locks.',
      cause: 'Islands fill every blanking period, the vertical one too.',
      needs: 'the TMDS clock rate and 32 control characters in a row',
    },
    'preamble.length': {
      severity: 'error',
      summary: 'A preamble has the wrong length',
      effect: 'It may miss the period that follows.',
      cause: "The preamble's counter compare is off by one, or CTL0 is held high through the blanking.",
      needs: 'a preamble',
    },
    'dvi.hdmi-stream': {
      severity: 'error',
      summary: 'HDMI is being sent to a DVI sink',
      effect: 'It shows guard bands and packets as pixels beside the picture, or stays black.',
      cause: 'The source is fixed in HDMI mode, and does not look for the HDMI vendor block in the EDID.',
      needs: 'a sink that knows only DVI',
      explains: ['dvi.guard-band', 'timing.', 'sync.', 'video.', 'symbol.invalid', 'control.'],
    },
  },
  ({ facts, settings, checked, raise, keep }) => {
    const state = keep({ extendedAt: undefined as number | undefined, extendedPeriods: 0 });
    const patience = (): number => EXTENDED_CONTROL.everySeconds * facts.maxClockHz || Infinity;
    return {
      steadyUntil: () => (state.extendedAt === undefined ? -Infinity : state.extendedAt + patience()),
      onSteadyLines({ start, shape, controlPeriods, extendedPeriods, extendedEnd }) {
        if (extendedPeriods > 0) state.extendedAt = start + extendedEnd;
        state.extendedPeriods += extendedPeriods;
        const preambles = shape.isHdmi ? controlPeriods : 0;
        checked['control.too-short'] += controlPeriods;
        checked['control.illegal-ctl'] += controlPeriods + preambles;
        checked['preamble.length'] += preambles;
        if (settings.dviOnly) checked['dvi.hdmi-stream'] += controlPeriods;
      },
      onEnd() {
        if (facts.clockHz > 0) checked['control.no-extended'] = state.extendedPeriods;
      },
      onLock() {
        state.extendedAt = undefined;
      },
      onControl({ start, length, before, isCut }) {
        const since = start - (state.extendedAt ?? start);
        const isLate = since > patience();
        if (isLate)
          raise('control.no-extended', start, () => ({
            measured: `none for ${since} characters`,
            expected: '32 control characters in a row every 50 ms',
          }));
        if (length >= EXTENDED_CONTROL.characters || isLate || state.extendedAt === undefined)
          state.extendedAt = start + length;
        if (length >= EXTENDED_CONTROL.characters) state.extendedPeriods++;
        if (!isCut) checked['control.too-short']++;
        if (settings.dviOnly) checked['dvi.hdmi-stream']++;
        if (isCut || length >= MIN_CONTROL_CHARACTERS) return;
        raise('control.too-short', start, () => ({
          measured: `${length} characters before ${before === 'video' ? 'video' : 'a data island'}`,
          expected: 'at least 12',
        }));
      },
      onCtl({ start, length, ctl, before, isCut }) {
        checked['control.illegal-ctl']++;
        if (ctl === CTL_IDLE) return;
        const announces = ctl === CTL_VIDEO_PREAMBLE ? 'video' : ctl === CTL_ISLAND_PREAMBLE ? 'island' : undefined;
        if (announces && before && settings.dviOnly) {
          raise('dvi.hdmi-stream', start, () => ({
            measured: `the ${announces} preamble`,
            expected: 'control and video periods only',
          }));
        } else if (announces && announces === before) {
          if (!isCut) checked['preamble.length']++;
          if (length !== PREAMBLE_CHARACTERS && !isCut)
            raise('preamble.length', start, () => ({ measured: `${length} characters`, expected: '8' }));
        } else if (ctl !== CTL_VIDEO_PREAMBLE && !(ctl === HDCP_ENABLE.ctl && length === HDCP_ENABLE.characters)) {
          const hint =
            length > 1 && ctl >> 2 === (ctl & 3) ? ', the same on lanes 1 and 2, as if the syncs drove them' : '';
          raise('control.illegal-ctl', start, () => ({
            measured: `${bitsOf(ctl)} for ${length} characters${hint}`,
            expected: '0000, or 0001 before video and 0101 before an island',
          }));
        }
      },
    };
  },
);
