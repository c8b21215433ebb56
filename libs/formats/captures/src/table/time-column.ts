// A table's column of time stamps, if it has one that can be believed.
import { ratioValue } from '@hdmi-lab/ratios';
import { VIDEO_MODES } from '@hdmi-lab/video';

export interface TimeColumn {
  readonly name: string;
  /** Of the first row, and from each to the next. */
  readonly start: number;
  readonly step: number;
  /** Undefined if the file does not say. */
  readonly secondsPerUnit?: number;
}

const UNIT_SECONDS: Readonly<Record<string, number>> = {
  s: 1,
  ms: 1e-3,
  us: 1e-6,
  µs: 1e-6,
  ns: 1e-9,
  ps: 1e-12,
  fs: 1e-15,
};
const UNIT = /(?<![a-z])([mµunpf]?s)[\])]?$/i;
const TIME_NAME = /time|^t(?![a-z])/i;
const MIN_ROWS = 16;
/** TMDS clocks, with room for a testbench's rounding. */
const CLOCK_RANGE_HZ = { min: 20e6, max: 620e6 };
const CLOCK_TOLERANCE = 0.02;

/** The later ones have so many clocks that any round number is near one. */
const isUsualVic = (vic: number): boolean => (vic >= 1 && vic <= 64) || (vic >= 93 && vic <= 97);

/** `rows` are the first rows of data, in order. Without names, only the first column is tried. */
export function findTimeColumn(
  rows: readonly (readonly string[])[],
  labels?: readonly string[],
): TimeColumn | undefined {
  const index = labels ? labels.findIndex((label) => TIME_NAME.test(label)) : 0;
  if (index < 0 || rows.length < MIN_ROWS) return undefined;
  const texts = rows.map((row) => row[index].replace(/^[@#[]/, ''));
  const times = texts.map((text) => (/^[-\d.]+(e[-+]\d+)?\s*([mµunpf]?s)?$/i.test(text) ? parseFloat(text) : NaN));
  const step = (times[times.length - 1] - times[0]) / (times.length - 1);
  // Stamps are rounded to their last digit.
  const isSteady = times.every((time, row) => Math.abs(time - times[0] - row * step) <= step / 4);
  if (!(step > 0) || !isSteady) return undefined;
  const unit = [labels?.[index] ?? '', texts[0], rows[0][index + 1] ?? '']
    .map((text) => UNIT.exec(text)?.[1])
    .find(Boolean);
  return {
    name: labels?.[index] ?? 'column 0',
    start: times[0],
    step,
    secondsPerUnit: UNIT_SECONDS[unit?.toLowerCase() ?? ''],
  };
}

/**
 * The unit in which the stamps give a TMDS clock. Many count only samples, so one that the file does not state is
 * believed only if it gives the clock of a CTA-861 mode.
 */
export function believedUnit({ step, secondsPerUnit }: TimeColumn, rowsPerCharacter: number): number | undefined {
  const rateIn = (seconds: number): number => 1 / (step * seconds * rowsPerCharacter);
  const isInRange = (seconds: number): boolean =>
    rateIn(seconds) >= CLOCK_RANGE_HZ.min && rateIn(seconds) <= CLOCK_RANGE_HZ.max;
  if (secondsPerUnit !== undefined) return isInRange(secondsPerUnit) ? secondsPerUnit : undefined;
  const isStandard = (seconds: number): boolean =>
    VIDEO_MODES.some(
      ({ vic, pixelClockHz }) =>
        isUsualVic(vic) && Math.abs(rateIn(seconds) / ratioValue(pixelClockHz) - 1) < CLOCK_TOLERANCE,
    );
  return [1e-9, 1e-12, 1e-15].find((seconds) => isInRange(seconds) && isStandard(seconds));
}
