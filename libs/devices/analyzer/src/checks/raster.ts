import { AVI, PACKET_TYPES } from '@hdmi-lab/packets';
import type { Field, MeasuredTiming } from '@hdmi-lab/sink';
import { hTotalOf, VIDEO_MODES, type VideoMode } from '@hdmi-lab/video';
import { announcedMode } from '../announced-mode';
import { describeDifferences, differencesFrom, type Difference } from '../mode-differences';
import { defineCheck, type Evidence } from '../rule';

/** A picture within this of a standard size is taken to be meant as that one. Any other is custom, and legal. */
const NEAR = { pixels: 8, lines: 2 };
/** Narrower rasters are those of testbenches, which may have any shape. */
const MIN_REAL_WIDTH = 320;

function isNear({ hActive, hFront, hSync, hBack, vActive }: MeasuredTiming, mode: VideoMode): boolean {
  const hasWidth = Math.abs(hActive - mode.hActive) <= NEAR.pixels;
  if (vActive === null) return hasWidth;
  const hasHeight = Math.abs(vActive - mode.vActive) <= NEAR.lines;
  return hasHeight && (hasWidth || hActive + hFront + hSync + hBack === hTotalOf(mode));
}

/** Each difference counts, and a large one more. */
function distanceOf(differences: readonly Difference[]): number {
  const size = ([, measured, expected]: Difference): number =>
    typeof measured === 'number' ? Math.abs(measured - Number(expected)) / (measured + Number(expected)) : 0;
  return differences.reduce((sum, difference) => sum + 1 + 4 * size(difference), 0);
}

function judgeShape({ lines, opening }: Field, width: number, hasBlankLine: boolean): Evidence | undefined {
  if (lines === 1 && (width >= MIN_REAL_WIDTH || !hasBlankLine))
    return { measured: `a frame of ${width}x1`, expected: 'one VSYNC for many lines' };
  if (!hasBlankLine) return { measured: 'VSYNC within the blanking of one line', expected: 'blank lines around VSYNC' };
  const { syncLines = 1, hTotal = 0 } = opening;
  if (syncLines >= 0.5) return undefined;
  return { measured: `a VSYNC of ${Math.round(syncLines * hTotal)} pixels`, expected: 'one of a line or more' };
}

export const raster = defineCheck(
  {
    'timing.implausible': {
      severity: 'error',
      summary: 'The raster is one that no display accepts',
      effect: 'It shows "no signal" or "out of range".',
      cause: 'VSYNC is decoded from the pixel counter and not the line counter, or is wired to HSYNC.',
      needs: 'a whole field',
      explains: ['timing.', 'sync.missing', 'sync.vsync-alignment', 'infoframe.missing', 'gcp.'],
    },
    'timing.nonstandard': {
      severity: 'warning',
      summary: 'The timing is close to a standard mode, and is not that mode',
      effect: 'Most monitors take it; a TV may shift the picture, or refuse the mode.',
      cause:
        "A counter compare is off by one, DE and the syncs have different pipeline delays, or a sync's polarity is left at its default.",
      needs: 'a whole field, or a whole line of DVI',
      isAdvice: true,
    },
  },
  ({ facts, capture, checked, raise, skip, keep }) => {
    const state = keep({
      judged: undefined as Field | undefined,
      width: 0,
      firstLineCharacter: -1,
      hasBlankLine: true,
      hadBlankLine: true,
    });
    if (!capture) skip('timing.implausible', 'in a run, the scenario says what raster is meant');
    return {
      onSteadyLines: 'ignored',
      onVideo({ start, length }) {
        state.width = length || state.width;
        if (state.firstLineCharacter < 0) state.firstLineCharacter = start;
      },
      onGap({ hasVsync, hsyncEdges }) {
        if (hasVsync) state.hasBlankLine = hsyncEdges > 2;
      },
      onFieldStart() {
        state.hadBlankLine = state.hasBlankLine;
      },
      onField(field) {
        if (field.number !== 2) state.judged ??= field;
        if (!capture) return;
        checked['timing.implausible']++;
        const evidence = judgeShape(field, state.width, state.hadBlankLine);
        if (evidence) raise('timing.implausible', field.startCharacter, () => evidence);
      },
      onEnd() {
        const { timing } = facts.meter;
        const avi = facts.latest.get(PACKET_TYPES.avi);
        if (announcedMode(facts) || (avi && AVI.parse(avi).VIC > 0))
          return skip('timing.nonstandard', 'the stream names a VIC, which timing.vic-mismatch holds it to');
        // Until a field has passed, a line of HDMI may be one of deep color.
        if (!timing || (timing.vActive === null && facts.format?.mode !== 'dvi')) return;
        const isAligned = (state.judged?.opening.offsetPixels ?? state.judged?.closing?.offsetPixels) === 0;
        const [nearest] = VIDEO_MODES.filter((mode) => isNear(timing, mode))
          .map((mode) => ({ mode, differences: differencesFrom(mode, timing, isAligned, facts) }))
          .sort((a, b) => distanceOf(a.differences) - distanceOf(b.differences));
        if (!nearest) return skip('timing.nonstandard', 'the raster is a custom one, near no standard mode');
        checked['timing.nonstandard']++;
        if (nearest.differences.length === 0) return;
        raise('timing.nonstandard', state.judged?.startCharacter ?? state.firstLineCharacter, () =>
          describeDifferences(nearest.differences, `${nearest.mode.name}, the nearest`),
        );
      },
    };
  },
);
