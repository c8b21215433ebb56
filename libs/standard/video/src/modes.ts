import { ratio, ratioValue, scaleRatio } from '@hdmi-lab/ratios';
import { CTA_TABLE } from './cta-table';
import { DMT_TABLE } from './dmt-table';
import { fieldRateHz, fieldsOf, type Timing, type VideoMode } from './timing';

/** The CTA format that each HDMI_VIC, from 1, stands for. */
export const VICS_BY_HDMI_VIC: readonly number[] = [95, 94, 93, 98];

/** Gives a mode the name that its size and rate imply. */
export function nameMode(mode: Omit<VideoMode, 'name'>, suffix = ''): VideoMode {
  const size = `${mode.hActive / mode.repetition}x${mode.vActive * fieldsOf(mode)}`;
  return { ...mode, name: `${size}${mode.interlaced ? 'i' : 'p'}${Number(fieldRateHz(mode).toFixed(2))}${suffix}` };
}

function timingOf(row: readonly number[]): Timing {
  const [, , hActive, hFront, hSync, hBack, hPositive, vActive, vFront, vSync, vBack, vPositive, interlaced] = row;
  const [hSyncPolarity, vSyncPolarity] = [hPositive ? '+' : '-', vPositive ? '+' : '-'] as const;
  return {
    hActive,
    hFront,
    hSync,
    hBack,
    hSyncPolarity,
    vActive,
    vFront,
    vSync,
    vBack,
    vSyncPolarity,
    interlaced: interlaced === 1,
  };
}

/** A format whose rate is a multiple of 6 Hz also exists 1000/1001 as fast; the whole rate comes first. */
function ctaModesOf(row: readonly number[]): VideoMode[] {
  const [repetition, ...aspect] = row.slice(13);
  const listed = {
    ...timingOf(row),
    pixelClockHz: ratio(row[1] * 1000),
    repetition,
    vic: row[0],
    dmt: 0,
    aspect: aspect.join(':'),
  };
  if (Math.round(fieldRateHz(listed)) % 6 !== 0) return [nameMode(listed)];

  // The 240- and 480-line formats are listed at the slower rate, rounded to 1 kHz.
  const wholeHz = listed.vActive <= 480 ? Math.round(row[1] * 1.001) * 1000 : row[1] * 1000;
  return [ratio(wholeHz), scaleRatio(ratio(wholeHz), 1000, 1001)].map((pixelClockHz) =>
    nameMode({ ...listed, pixelClockHz }),
  );
}

export const CTA_MODES: readonly VideoMode[] = CTA_TABLE.flatMap(ctaModesOf);

export const DMT_MODES: readonly VideoMode[] = DMT_TABLE.map((row) =>
  nameMode(
    { ...timingOf(row), pixelClockHz: ratio(row[1] * 1000), repetition: 1, vic: 0, dmt: row[0] },
    row[13] ? 'rb' : '',
  ),
);

export const VIDEO_MODES: readonly VideoMode[] = [...CTA_MODES, ...DMT_MODES];

const MODES_BY_VIC = new Map<number, VideoMode>();
for (const mode of CTA_MODES) if (mode.vActive <= 480 || !MODES_BY_VIC.has(mode.vic)) MODES_BY_VIC.set(mode.vic, mode);

/** At the rate that CTA-861 lists: 59.94 Hz for 240 and 480 lines, else the whole one. */
export function modeOfVic(vic: number): VideoMode | undefined {
  return MODES_BY_VIC.get(vic);
}

/** What people mean by a height alone. */
const USUAL_WIDTHS: Readonly<Record<number, number>> = {
  240: 720,
  288: 720,
  480: 720,
  576: 720,
  720: 1280,
  1080: 1920,
  2160: 3840,
  4320: 7680,
};
/** DMT's nominal rates are up to 0.9 Hz from the true ones. */
const RATE_TOLERANCE_HZ = 0.95;

function modeOfName(name: string): VideoMode | undefined {
  const match = /^(?:(\d+)[x×])?(\d+)(?:([pi])@?|@)(\d+(?:\.\d+)?)(?:hz)?-?(rb)?$/.exec(name);
  if (!match) return undefined;
  const [height, rateHz] = [Number(match[2]), Number(match[4])];
  const width = Number(match[1] ?? USUAL_WIDTHS[height]);
  const isReduced = (mode: VideoMode): boolean => mode.name.endsWith('rb');
  const rateError = (mode: VideoMode): number => Math.abs(fieldRateHz(mode) - rateHz);
  // Two decimals tell 59.94 from 60; beyond that the table's order decides, which has CTA before DMT.
  const rank = (mode: VideoMode): number => Number(isReduced(mode)) * 1000 + Math.round(rateError(mode) * 100);
  return VIDEO_MODES.filter(
    (mode) =>
      (mode.hActive === width || mode.hActive / mode.repetition === width) &&
      mode.vActive * fieldsOf(mode) === height &&
      mode.interlaced === (match[3] === 'i') &&
      (match[5] === undefined || isReduced(mode)) &&
      rateError(mode) < (Number.isInteger(rateHz) ? RATE_TOLERANCE_HZ : 0.05),
  ).sort((a, b) => rank(a) - rank(b))[0];
}

/** Finds `1080p60`, `1920x1080p59.94`, `1920x1200p60rb`, `16`, `vic16`, `hdmi-vic1` or `dmt82`, in any letter case. */
export function findMode(name: string | number): VideoMode | undefined {
  const text = String(name)
    .toLowerCase()
    .replace(/[\s_:]/g, '');
  const code = /^(vic|hdmi-?vic|dmt)?-?(\d+|0x[\da-f]+)$/.exec(text);
  if (!code) return modeOfName(text);
  const number = Number(code[2]);
  if (code[1] === 'dmt') return DMT_MODES.find((mode) => mode.dmt === number);
  return modeOfVic(code[1]?.startsWith('hdmi') ? VICS_BY_HDMI_VIC[number - 1] : number);
}

export function pixelClockMHz(mode: VideoMode): number {
  return ratioValue(mode.pixelClockHz) / 1e6;
}
