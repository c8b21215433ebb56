// Established and standard timings: VESA E-EDID 3.8, 3.9 and 3.10.3.9.
import { LabError } from '@hdmi-lab/errors';
import { DMT_MODES, fieldRateHz, fieldsOf, type VideoMode } from '@hdmi-lab/video';
import type { ListedTiming } from './edid';

export function modeOfDmt(dmt: number): VideoMode | undefined {
  return DMT_MODES.find((mode) => mode.dmt === dmt);
}

function listed(entry: number | readonly number[]): ListedTiming {
  if (typeof entry !== 'number') return { width: entry[0], height: entry[1], rateHz: entry[2], dmt: 0 };
  const mode = modeOfDmt(entry) as VideoMode;
  const rateHz = Math.round(fieldRateHz(mode));
  return { width: mode.hActive, height: mode.vActive * fieldsOf(mode), rateHz, dmt: entry };
}

/** From bit 7 of the first byte: a DMT id, or the size and rate of an IBM or Apple mode. */
// prettier-ignore
const ESTABLISHED = [
  [720, 400, 70], [720, 400, 88], 0x04, [640, 480, 67], 0x05, 0x06, 0x08, 0x09,
  0x0a, 0x0b, [832, 624, 75], 0x0f, 0x10, 0x11, 0x12, 0x24, [1152, 870, 75],
].map(listed);

// prettier-ignore
const ESTABLISHED_III = [
  0x01, 0x02, 0x03, 0x07, 0x0e, 0x0c, 0x13, 0x15, 0x16, 0x17, 0x18, 0x19, 0x20, 0x21, 0x23, 0x25,
  0x27, 0x2e, 0x2f, 0x30, 0x31, 0x29, 0x2a, 0x2b, 0x2c, 0x39, 0x3a, 0x3b, 0x3c, 0x33, 0x34, 0x35,
  0x36, 0x37, 0x3e, 0x3f, 0x41, 0x42, 0x44, 0x45, 0x46, 0x47, 0x49, 0x4a,
].map(listed);

function selectedBy(bytes: Uint8Array, table: readonly ListedTiming[]): ListedTiming[] {
  return table.filter((_, bit) => bytes[bit >> 3] & (0x80 >> (bit & 7)));
}

export function parseEstablished(bytes: Uint8Array): ListedTiming[] {
  return selectedBy(bytes, ESTABLISHED);
}

export function parseEstablishedIii(bytes: Uint8Array): ListedTiming[] {
  return selectedBy(bytes, ESTABLISHED_III);
}

export type SizeAndRate = Omit<ListedTiming, 'dmt'>;

function labelOf({ width, height, rateHz }: SizeAndRate): string {
  return `${width}x${height} at ${rateHz} Hz`;
}

export function buildEstablished(timings: readonly SizeAndRate[]): number[] {
  const bytes = [0, 0, 0];
  for (const label of timings.map(labelOf)) {
    const bit = ESTABLISHED.map(labelOf).indexOf(label);
    if (bit < 0) throw new LabError('input', `${label} is not an established timing`);
    bytes[bit >> 3] |= 0x80 >> (bit & 7);
  }
  return bytes;
}

/** Height over width, by code. Before EDID 1.3, code 0 meant a square. */
const ASPECTS = [10 / 16, 3 / 4, 4 / 5, 9 / 16];
/** The only modes with reduced blanking that have a standard timing code: 1600x900 and 2048x1152. */
const REDUCED_WITH_CODE = [0x53, 0x54];
export const UNUSED_STANDARD_TIMING: readonly number[] = [1, 1];

export function parseStandard([first, second]: Uint8Array, revision: number): ListedTiming[] {
  // 01 01 is the proper filler; zeros and spaces are common ones.
  if (first <= 1 || (first === 0x20 && second === 0x20)) return [];
  const width = (first + 31) * 8;
  const height = second >> 6 === 0 && revision < 3 ? width : Math.floor(width * ASPECTS[second >> 6]);
  const rateHz = (second & 63) + 60;
  const mode = DMT_MODES.find(
    (dmt) =>
      dmt.hActive === width &&
      dmt.vActive === height &&
      Math.abs(fieldRateHz(dmt) - rateHz) < 0.9 &&
      (!dmt.name.endsWith('rb') || REDUCED_WITH_CODE.includes(dmt.dmt)),
  );
  return [{ width, height, rateHz, dmt: mode?.dmt ?? 0 }];
}

export function buildStandard(timing: SizeAndRate): number[] {
  const { width, height, rateHz } = timing;
  const aspect = ASPECTS.findIndex((share) => Math.floor(width * share) === height);
  if (aspect < 0 || width % 8 !== 0 || width < 264 || width > 2288 || rateHz < 60 || rateHz > 123) {
    throw new LabError('input', `${labelOf(timing)} has no standard timing code`);
  }
  return [width / 8 - 31, (aspect << 6) | (rateHz - 60)];
}
