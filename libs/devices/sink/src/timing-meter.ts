import type { FormatChange } from '@hdmi-lab/streams';
import type { Polarity } from '@hdmi-lab/video';
import type { SinkObserver, SteadyLines } from './observer';
import type { Field, Gap, LineTiming } from './raster-tracker';

/** In pixel clocks, and in lines of one field. What a short capture did not show is null. */
export interface MeasuredTiming extends LineTiming {
  readonly vActive: number | null;
  readonly vFront: number | null;
  readonly vSync: number | null;
  readonly vBack: number | null;
  readonly vSyncPolarity: Polarity | null;
  readonly interlaced: boolean;
}

export function isSameLine(a: LineTiming, b: LineTiming): boolean {
  return (
    a.hActive === b.hActive &&
    a.hFront === b.hFront &&
    a.hSync === b.hSync &&
    a.hBack === b.hBack &&
    a.hSyncPolarity === b.hSyncPolarity
  );
}

const whole = (lines: number | undefined): number | null => (lines === undefined ? null : Math.round(lines) + 0);

/** Measures a stream's timing, by majority, so that a damaged line or field does not decide it. */
export class TimingMeter implements SinkObserver {
  /** The timing of most lines in the field under way. */
  line?: LineTiming;
  /** Of the latest progressive or first field. */
  latest?: MeasuredTiming;
  private lineLead = 0;
  private steady?: MeasuredTiming;

  /** The latest timing that two fields in a row agreed on, or else the best there is. */
  get timing(): MeasuredTiming | null {
    const unknown = { vActive: null, vFront: null, vSync: null, vBack: null, vSyncPolarity: null, interlaced: false };
    return this.steady ?? this.latest ?? (this.line ? { ...this.line, ...unknown } : null);
  }

  /** Lines that were measured in another packing have no vote. */
  onFormat({ packingDepth }: FormatChange): void {
    if (packingDepth > 8) this.lineLead = 0;
  }

  /** Boyer and Moore's majority vote. */
  onGap({ timing, correctsPolarity }: Gap): void {
    if (correctsPolarity) this.correctPolarity();
    if (!timing) return;
    if (this.lineLead === 0) this.line = timing;
    this.lineLead += isSameLine(timing, this.line as LineTiming) ? 1 : -1;
  }

  onSteadyLines({ timing, count }: SteadyLines): void {
    this.lineLead += isSameLine(timing, this.line as LineTiming) ? count : -count;
    if (this.lineLead < 0) [this.line, this.lineLead] = [timing, -this.lineLead];
  }

  onField({ lines, opening, closing, number, correctsPolarity }: Field): void {
    if (correctsPolarity) this.correctPolarity();
    this.lineLead = Math.min(this.lineLead, 1);
    if (!this.line || number === 2) return;
    // A first field's porches are those around the VSYNC that is aligned with HSYNC.
    const frontLines =
      number === 1
        ? (opening.frontLines ?? (closing?.frontLines ?? 0.5) - 0.5)
        : (closing?.frontLines ?? opening.frontLines);
    const timing: MeasuredTiming = {
      ...this.line,
      vActive: lines,
      vFront: whole(frontLines) ?? this.latest?.vFront ?? null,
      vSync: whole(opening.syncLines ?? closing?.syncLines),
      vBack: whole(opening.backLines ?? (number === 0 ? closing?.backLines : undefined)),
      vSyncPolarity: opening.polarity,
      interlaced: number === 1,
    };
    if (JSON.stringify(timing) === JSON.stringify(this.latest)) this.steady = timing;
    this.latest = timing;
  }

  /** A line with no back porch looks like one with no front porch and the other polarity. */
  private correctPolarity(): void {
    this.lineLead = 0;
    if (this.line?.hFront !== 0) return;
    const { hActive, hSync, hBack, hSyncPolarity } = this.line;
    this.line = { hActive, hFront: hSync, hSync: hBack, hBack: 0, hSyncPolarity: hSyncPolarity === '+' ? '-' : '+' };
  }
}
