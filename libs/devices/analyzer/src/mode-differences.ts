import { ratioValue } from '@hdmi-lab/ratios';
import type { MeasuredTiming } from '@hdmi-lab/sink';
import { packingOf } from '@hdmi-lab/streams';
import { TIMING_KEYS, type Timing, type VideoMode } from '@hdmi-lab/video';
import type { Evidence } from './rule';
import type { StreamFacts } from './stream-facts';

/** The standard allows 0.5%, but simulations round their clock periods. Formats that differ only in rate are 4% apart. */
const CLOCK_TOLERANCE = 0.02;
/** 240p and 288p formats may have up to two more lines of front porch. */
const LOW_LINE_FORMAT = { vActive: 288, extraLines: 2 };

export type Difference = readonly [name: string, measured: unknown, expected: unknown];

/**
 * Where a measured timing is not a mode's. What was not seen does not differ. Where VSYNC is off HSYNC's edge, the
 * split between the vertical porches is a matter of convention, and only their sum counts.
 */
export function differencesFrom(
  mode: VideoMode,
  measured: MeasuredTiming,
  isVsyncAligned: boolean,
  { format, statedClockHz }: StreamFacts,
): Difference[] {
  const extraLines = mode.vActive <= LOW_LINE_FORMAT.vActive && !mode.interlaced ? LOW_LINE_FORMAT.extraLines : 0;
  const isOff = (lines: number, least: number): boolean => lines < least || lines > least + extraLines;
  const differs = (key: keyof Timing): boolean => {
    const value = measured[key];
    if (value === null || (key === 'interlaced' && measured.vActive === null)) return false;
    if ((key === 'vFront' || key === 'vBack') && !isVsyncAligned) return false;
    return key === 'vFront' ? isOff(Number(value), mode.vFront) : value !== mode[key];
  };
  const wrong = TIMING_KEYS.filter(differs).map((key): Difference => [key, measured[key], mode[key]]);

  const { vFront, vBack } = measured;
  // Each porch is rounded to whole lines, so half a line's offset may add one.
  if (
    !isVsyncAligned &&
    vFront !== null &&
    vBack !== null &&
    Math.abs(vFront + vBack - mode.vFront - mode.vBack) > 1 + extraLines
  )
    wrong.push(['vFront + vBack', vFront + vBack, mode.vFront + mode.vBack]);

  // An inferred rate came from the VIC or the raster, and so says nothing about them.
  if (!format || statedClockHz === 0) return wrong;
  const { groupPixels, groupCharacters } = packingOf(format);
  const [clockMHz, modeMHz] = [
    (statedClockHz * groupPixels) / groupCharacters / 1e6,
    ratioValue(mode.pixelClockHz) / 1e6,
  ];
  if (Math.abs(clockMHz / modeMHz - 1) > CLOCK_TOLERANCE)
    wrong.push(['pixel clock', `${clockMHz.toFixed(3)} MHz`, `${modeMHz.toFixed(3)} MHz`]);
  return wrong;
}

export function describeDifferences(differences: readonly Difference[], modeName: string): Evidence {
  const list = (column: number): string => differences.map((row) => `${row[0]} ${row[column]}`).join(', ');
  return { measured: list(1), expected: `${list(2)} for ${modeName}` };
}
