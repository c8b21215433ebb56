import { ratioValue, type Ratio } from '@hdmi-lab/ratios';

export type Polarity = '+' | '-';

/** Horizontal values are pixel clocks, repeated pixels included. Vertical values are lines of one field. */
export interface Timing {
  readonly hActive: number;
  readonly hFront: number;
  readonly hSync: number;
  readonly hBack: number;
  readonly hSyncPolarity: Polarity;
  readonly vActive: number;
  readonly vFront: number;
  readonly vSync: number;
  readonly vBack: number;
  readonly vSyncPolarity: Polarity;
  readonly interlaced: boolean;
}

export const TIMING_KEYS = [
  'hActive',
  'hFront',
  'hSync',
  'hBack',
  'hSyncPolarity',
  'vActive',
  'vFront',
  'vSync',
  'vBack',
  'vSyncPolarity',
  'interlaced',
] as const satisfies readonly (keyof Timing)[];

/** The timing alone, of a mode or of anything else that has one. */
export function pickTiming(timing: Timing): Timing {
  return Object.fromEntries(TIMING_KEYS.map((key) => [key, timing[key]])) as unknown as Timing;
}

export interface VideoMode extends Timing {
  /** Such as `1920x1080p59.94`. */
  readonly name: string;
  readonly pixelClockHz: Ratio;
  /** Times each pixel is sent: the AVI InfoFrame's PR plus one. */
  readonly repetition: number;
  /** The CTA-861 code, or 0. */
  readonly vic: number;
  /** The VESA DMT id, or 0. */
  readonly dmt: number;
  /** The picture's shape, such as `16:9`, where CTA-861 gives one. */
  readonly aspect?: string;
}

/** The one interlaced format whose fields have a whole number of lines. */
const EQUAL_FIELDS_VIC = 39;

export function hTotalOf(timing: Timing): number {
  return timing.hActive + timing.hFront + timing.hSync + timing.hBack;
}

/** Lines in a whole frame: both fields, if interlaced. */
export function vTotalOf(timing: Timing & { readonly vic?: number }): number {
  const fieldLines = timing.vActive + timing.vFront + timing.vSync + timing.vBack;
  return timing.interlaced ? 2 * fieldLines + (timing.vic === EQUAL_FIELDS_VIC ? 0 : 1) : fieldLines;
}

export function fieldsOf(timing: Timing): number {
  return timing.interlaced ? 2 : 1;
}

export function fieldRateHz(mode: Omit<VideoMode, 'name'>): number {
  return (fieldsOf(mode) * ratioValue(mode.pixelClockHz)) / (hTotalOf(mode) * vTotalOf(mode));
}
