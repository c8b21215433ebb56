import type { Place } from '@hdmi-lab/impairments';
import type { Packing, Raster } from '@hdmi-lab/video';

/** Where a character lies in the picture. `firstFrame` is the number of the raster's first frame. */
export function placeOf(raster: Raster, packing: Packing, firstFrame: number, character: number): Place {
  const { hTotal, height, mode } = raster;
  // In deep color, the last character of a group starts no pixel, and only ends the one before.
  const pixel = packing.pixelOf(character) - Number(packing.phaseOf(character) === packing.groupPixels);
  const frame = Math.max(-1, Math.floor((pixel - raster.frameStart(0)) / raster.framePixels));
  const active = raster.activeLine(Math.floor(pixel / hTotal));
  const lastBefore = [height - 1, mode.vActive - 1].find((line) => raster.pixelAt(frame, line, 0) <= pixel);
  const line = active?.line ?? lastBefore ?? 0;

  const lineStart = hTotal * Math.floor(pixel / hTotal);
  const vsync = raster.vsyncAtOrAfter(pixel - 2);
  const edges = [lineStart, lineStart + mode.hSync, lineStart + hTotal, vsync, vsync + mode.vSync * hTotal];
  return {
    frame: frame < 0 ? -1 : firstFrame + frame,
    line,
    pixel: pixel - raster.pixelAt(frame, line, 0),
    isActiveLine: active !== undefined,
    isSyncEdge: edges.some((edge) => [0, 1].includes(packing.characterOf(edge) - character)),
  };
}
