// 3D: two eyes' pictures in one frame.
import { scaleRatio } from '@hdmi-lab/ratios';
import { vTotalOf, type VideoMode } from './timing';

/** Each one's 3D_Structure. Side by side is at half the width. */
export const STEREO_STRUCTURES = { 'frame-packing': 0, 'top-and-bottom': 6, 'side-by-side': 8 } as const;
export type StereoStructure = keyof typeof STEREO_STRUCTURES;
export const STEREO_NAMES = Object.keys(STEREO_STRUCTURES) as StereoStructure[];

/** Twice the clock and the lines, under one VSYNC. All that lies between the eyes, or their fields, counts as active. */
export function framePacked(mode: VideoMode): VideoMode {
  const vActive = 2 * vTotalOf(mode) - (mode.vFront + mode.vSync + mode.vBack);
  return { ...mode, vActive, interlaced: false, pixelClockHz: scaleRatio(mode.pixelClockHz, 2) };
}
