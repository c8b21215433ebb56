import { Packing } from '@hdmi-lab/video';
import type { FormatChange } from './messages';

/** Start character, pixels, flags. */
export const RUN_FIELDS = 3;

/** The levels on the wire, so a mode's polarity shows. They hold their last value during video. */
export const RUN_HSYNC = 1;
export const RUN_VSYNC = 2;
export const RUN_SYNCS = RUN_HSYNC | RUN_VSYNC;
export const RUN_DE = 4;
/** AVMUTE: asked of a source, or being obeyed by a sink. */
export const RUN_MUTED = 8;
/** The sink had no lock, and so nothing to show. */
export const RUN_UNLOCKED = 16;

export function packingOf(format: FormatChange): Packing {
  return new Packing(format.packingDepth, format.dualLink, format.startCharacter - format.packingPhase);
}

/** A steady line is four runs: front porch, HSYNC pulse, back porch and video. */
export const LINE_FIELDS = 4 * RUN_FIELDS;

/** How many steady lines in a row start at field `from` of `runs`, all alike. */
export function countSteadyLines(runs: Float64Array, from: number): number {
  if (from + LINE_FIELDS > runs.length) return 0;
  const flags = runs[from + 2];
  const isLine =
    (flags & RUN_DE) === 0 &&
    runs[from + RUN_FIELDS + 2] === (flags ^ RUN_HSYNC) &&
    runs[from + 2 * RUN_FIELDS + 2] === flags &&
    runs[from + 3 * RUN_FIELDS + 2] === (flags | RUN_DE);
  if (!isLine) return 0;
  let at = from + LINE_FIELDS;
  while (at < runs.length && runs[at + 1] === runs[at + 1 - LINE_FIELDS] && runs[at + 2] === runs[at + 2 - LINE_FIELDS])
    at += RUN_FIELDS;
  return Math.floor((at - from) / LINE_FIELDS);
}
