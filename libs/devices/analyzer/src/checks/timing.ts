import { isSameLine, type LineTiming } from '@hdmi-lab/sink';
import { MAX_OCCURRENCES } from '../findings';
import { defineCheck, type Evidence } from '../rule';
import { DEEP_COLOR_CYCLE_LINES, differsByAtMost, isOutOfPhase } from '../unknown-phase';

const describeLine = ({ hActive, hFront, hSync, hBack }: LineTiming): string =>
  `${hActive} + ${hFront} + ${hSync} + ${hBack} pixels`;

export const timing = defineCheck(
  {
    'timing.unstable': {
      severity: 'error',
      summary: 'The timing changes from line to line, or from field to field',
      effect: 'It keeps measuring the mode, and flickers or stays dark.',
      cause:
        'A FIFO underrun stalls DE, a counter is reset from another clock domain, or a compare is off in some lines.',
      needs: 'two lines of a field',
    },
    'sync.missing': {
      severity: 'error',
      summary: 'A sync pulse is missing or doubled',
      effect: 'The picture rolls or tears, or it shows "no signal".',
      cause: 'The sync is gated by DE, is not delayed with the pixels, or is not routed to lane 0.',
      needs: 'the blanking between two lines',
    },
    'sync.vsync-alignment': {
      severity: 'error',
      summary: "VSYNC's edges are off HSYNC's leading edge",
      effect: 'Most take it; capture devices may see interlace, and refuse the signal.',
      cause: 'VSYNC is decoded from the line counter alone, which steps at the first pixel and not at HSYNC.',
      needs: 'a whole field with the start of its VSYNC',
    },
  },
  ({ facts, capture, checked, raise, warn, retract, keep }) => {
    const state = keep({
      lastLine: undefined as LineTiming | undefined,
      lastFieldLines: undefined as number | undefined,
      hadFieldStart: false,
      field: { startCharacter: 0, lines: 0 },
    });
    /** Lines before any field may be reset's doing, so they count only in a capture that holds nothing else. */
    const early = keep({
      isAll: capture !== undefined,
      sameLines: 0,
      compared: 0,
      changes: [] as [number, Evidence][],
    });

    /** The last few lines of a capture, until a VSYNC has followed a line, and with it a GCP that can state the phase. */
    const first = keep({ lines: capture ? ([] as LineTiming[]) : undefined });
    const noteLine = (line: LineTiming): void => {
      first.lines &&= [...first.lines, line].slice(-DEEP_COLOR_CYCLE_LINES);
    };

    const describeChange = (line: LineTiming, before: LineTiming): Evidence => ({
      measured: `a line of ${describeLine(line)}`,
      expected: `${describeLine(before)}, as before`,
    });

    function judgeLine(character: number, line: LineTiming, before: LineTiming): void {
      const isSame = isSameLine(line, before);
      const isRight = isSame || (first.lines !== undefined && isOutOfPhase(facts, line, first.lines));
      if (state.hadFieldStart) {
        checked['timing.unstable']++;
        if (!isRight) raise('timing.unstable', character, () => describeChange(line, before));
      } else if (early.isAll) {
        const mayBeDeep = facts.format?.mode === 'hdmi' && early.sameLines < DEEP_COLOR_CYCLE_LINES;
        early.compared++;
        early.sameLines = isSame ? early.sameLines + 1 : 0;
        if (!isRight && !(mayBeDeep && differsByAtMost(1, line, before)) && early.changes.length < MAX_OCCURRENCES)
          early.changes.push([character, describeChange(line, before)]);
      }
    }

    return {
      onLock() {
        state.lastLine = state.lastFieldLines = undefined;
        state.hadFieldStart = false;
      },
      onFormat() {
        state.lastLine = undefined;
        first.lines &&= [];
      },
      onFieldStart(startCharacter) {
        state.hadFieldStart = true;
        early.isAll = false;
        state.field = { startCharacter, lines: 1 };
      },
      onEnd() {
        if (capture && state.lastFieldLines !== undefined && state.field.lines > state.lastFieldLines)
          raise('timing.unstable', state.field.startCharacter, () => ({
            measured: `a field of ${state.field.lines} lines or more`,
            expected: `${state.lastFieldLines}, as before`,
          }));
        if (!early.isAll) return;
        checked['timing.unstable'] += early.compared;
        for (const [character, evidence] of early.changes) raise('timing.unstable', character, () => evidence);
      },
      onGap({ character, pixels, hsyncEdges, hasVsync, timing, correctsPolarity }) {
        checked['sync.missing']++;
        if (!hasVsync) state.field.lines++;
        if (correctsPolarity) {
          state.lastLine = undefined;
          if (capture) retract('sync.missing');
        }
        if (timing) {
          if (state.lastLine) judgeLine(character, timing, state.lastLine);
          state.lastLine = timing;
          noteLine(timing);
        } else if (hasVsync) {
          if (state.lastLine) first.lines = undefined;
          return;
        } else if (hsyncEdges === 0 && state.lastLine && pixels < state.lastLine.hFront + state.lastLine.hSync) {
          raise('timing.unstable', character, () => ({
            measured: `${pixels} pixels of blanking within a line`,
            expected: 'one video period a line',
          }));
        } else if (state.lastLine && pixels > state.lastLine.hActive) {
          raise('sync.missing', character, () => ({
            measured: `${hsyncEdges / 2} lines of blanking without VSYNC`,
            expected: 'a VSYNC pulse',
          }));
        } else {
          raise('sync.missing', character, () => ({
            measured: `${hsyncEdges} HSYNC edges between two lines`,
            expected: '2',
          }));
        }
      },
      onSteadyLines({ count }) {
        checked['sync.missing'] += count;
        state.field.lines += count;
        for (let line = 0; state.lastLine && line < Math.min(count, DEEP_COLOR_CYCLE_LINES); line++)
          noteLine(state.lastLine);
        if (state.hadFieldStart) {
          checked['timing.unstable'] += count;
        } else if (early.isAll) {
          early.compared += count;
          early.sameLines += count;
        }
      },
      onField({ startCharacter, lines, opening, number }) {
        const expected = state.lastFieldLines;
        // A field whose VSYNC was not seen to start may have been cut.
        state.lastFieldLines = opening.vsyncCharacter === undefined ? undefined : lines;
        if (expected !== undefined && lines !== expected)
          raise('timing.unstable', startCharacter, () => ({
            measured: `a field of ${lines} lines`,
            expected: `${expected}, as before`,
          }));

        const { offsetPixels, hTotal, syncLines = 0, vsyncCharacter } = opening;
        if (vsyncCharacter === undefined || offsetPixels === undefined || hTotal === undefined || !facts.meter.line)
          return;
        checked['sync.vsync-alignment']++;
        const isPlaced = number === 2 ? Math.abs(Math.abs(offsetPixels) - hTotal / 2) < 1 : offsetPixels === 0;
        if (isPlaced && Number.isInteger(syncLines)) return;
        // DVI has no such rule, and plain counters step VSYNC at the first pixel.
        (facts.format?.mode === 'dvi' ? warn : raise)('sync.vsync-alignment', vsyncCharacter, () =>
          isPlaced
            ? { measured: `a pulse of ${Math.round(syncLines * hTotal)} pixels`, expected: `whole lines of ${hTotal}` }
            : {
                measured: `the leading edge ${Math.abs(offsetPixels)} pixels ${offsetPixels < 0 ? 'early' : 'late'}`,
                expected: number === 2 ? 'half a line' : '0',
              },
        );
      },
    };
  },
);
