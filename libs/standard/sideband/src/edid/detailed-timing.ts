import { LabError } from '@hdmi-lab/errors';
import { ratio, ratioValue } from '@hdmi-lab/ratios';
import { nameMode, type VideoMode } from '@hdmi-lab/video';
import type { DetailedTiming, Warn } from './edid';

export const DESCRIPTOR_BYTES = 18;

/** Below this, the bytes are filler such as 01 01, and no timing. */
const MIN_PIXEL_CLOCK_KHZ = 10_000;

/** Reads an 18-byte detailed timing descriptor, or warns that it describes no raster. */
export function parseDetailedTiming(d: Uint8Array, warn: Warn): DetailedTiming | undefined {
  const hFront = d[8] | ((d[11] & 0xc0) << 2);
  const hSync = d[9] | ((d[11] & 0x30) << 4);
  const vFront = (d[10] >> 4) | ((d[11] & 0x0c) << 2);
  const vSync = (d[10] & 15) | ((d[11] & 0x03) << 4);
  const hasSeparateSyncs = (d[17] & 0x18) === 0x18;
  return soundTiming(
    {
      pixelClockKHz: (d[0] | (d[1] << 8)) * 10,
      hActive: d[2] | ((d[4] & 0xf0) << 4),
      hFront,
      hSync,
      hBack: (d[3] | ((d[4] & 15) << 8)) - hFront - hSync,
      hSyncPolarity: (d[17] & 0x12) === 0x12 ? '+' : '-',
      vActive: d[5] | ((d[7] & 0xf0) << 4),
      vFront,
      vSync,
      vBack: (d[6] | ((d[7] & 15) << 8)) - vFront - vSync,
      vSyncPolarity: hasSeparateSyncs && d[17] & 0x04 ? '+' : '-',
      interlaced: d[17] >= 0x80,
    },
    warn,
  );
}

export function soundTiming(timing: DetailedTiming, warn: Warn): DetailedTiming | undefined {
  const { pixelClockKHz, hActive, vActive, hSync, vSync, hBack, vBack } = timing;
  const flaw = [
    pixelClockKHz < MIN_PIXEL_CLOCK_KHZ && 'a pixel clock below 10 MHz',
    (hActive === 0 || vActive === 0) && 'no picture',
    (hSync === 0 || vSync === 0) && 'no sync pulse',
    (hBack < 0 || vBack < 0) && 'a sync pulse that ends after the blanking',
  ].find(Boolean);
  if (!flaw) return timing;
  warn('bad-timing', `the detailed timing ${hActive}x${vActive} has ${flaw}, and is left out`);
  return undefined;
}

export function buildDetailedTiming(t: DetailedTiming, widthMm: number, heightMm: number): number[] {
  const clock = Math.round(t.pixelClockKHz / 10);
  const [hBlank, vBlank] = [t.hFront + t.hSync + t.hBack, t.vFront + t.vSync + t.vBack];
  if (!fitsDescriptor(t)) {
    throw new LabError('input', `${modeOfTiming(t).name} does not fit the fields of a detailed timing descriptor`);
  }
  const highNibbles = (a: number, b: number): number => ((a >> 8) << 4) | (b >> 8);
  return [
    ...[clock, clock >> 8],
    ...[t.hActive, hBlank, highNibbles(t.hActive, hBlank)],
    ...[t.vActive, vBlank, highNibbles(t.vActive, vBlank)],
    ...[t.hFront, t.hSync, (t.vFront << 4) | (t.vSync & 15)],
    ((t.hFront >> 8) << 6) | ((t.hSync >> 8) << 4) | ((t.vFront >> 4) << 2) | (t.vSync >> 4),
    ...[widthMm, heightMm, highNibbles(widthMm, heightMm), 0, 0],
    (t.interlaced ? 0x98 : 0x18) | (t.vSyncPolarity === '+' ? 4 : 0) | (t.hSyncPolarity === '+' ? 2 : 0),
  ].map((byte) => byte & 0xff);
}

function fitsDescriptor(t: DetailedTiming): boolean {
  const sizes = [t.hActive, t.hFront + t.hSync + t.hBack, t.vActive, t.vFront + t.vSync + t.vBack];
  const fitsSyncs = Math.max(t.hFront, t.hSync) < 1024 && Math.max(t.vFront, t.vSync) < 64;
  return t.pixelClockKHz <= 655_350 && Math.max(...sizes) < 4096 && fitsSyncs;
}

export function timingOfMode(mode: VideoMode): DetailedTiming {
  const { hActive, hFront, hSync, hBack, hSyncPolarity, vActive, vFront, vSync, vBack, vSyncPolarity } = mode;
  return {
    pixelClockKHz: Math.round(ratioValue(mode.pixelClockHz) / 10_000) * 10,
    ...{ hActive, hFront, hSync, hBack, hSyncPolarity, vActive, vFront, vSync, vBack, vSyncPolarity },
    interlaced: mode.interlaced,
  };
}

/** The timing as a mode of its own, without a VIC. */
export function modeOfTiming({ pixelClockKHz, ...timing }: DetailedTiming): VideoMode {
  return nameMode({ ...timing, pixelClockHz: ratio(pixelClockKHz * 1000), repetition: 1, vic: 0, dmt: 0 });
}
