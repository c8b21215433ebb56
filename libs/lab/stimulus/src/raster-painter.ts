import { scratchBytes } from '@hdmi-lab/kernels';
import type { SourceSetup } from '@hdmi-lab/scenario';
import { bytesPerPixel, fillBlack, pixelsPerClockOf, type ActiveLine } from '@hdmi-lab/video';
import type { LinePainter } from '@hdmi-lab/patterns';

/** Sends each of a line's first pixels `repetition` times, in place. */
function repeatPixels(pixels: Uint8Array, at: number, width: number, pixelBytes: number, repetition: number): void {
  for (let x = width * repetition - 1; x > 0; x--) {
    const from = at + Math.floor(x / repetition) * pixelBytes;
    for (let byte = 0; byte < pixelBytes; byte++) pixels[at + x * pixelBytes + byte] = pixels[from + byte];
  }
}

/** The pixels of a source's lines. They depend on its setup alone: no fault changes them. */
export class RasterPainter {
  readonly pixelBytes: number;
  readonly lineBytes: number;
  private readonly paint: LinePainter;

  constructor(private readonly setup: SourceSetup) {
    const { mode, raster, encoding, depth, seed, packing } = setup;
    const width = (mode.hActive / mode.repetition) * pixelsPerClockOf(encoding.format);
    this.paint = setup.pattern({ width, height: raster.height, encoding, depth, seed });
    this.pixelBytes = bytesPerPixel(packing.depth);
    this.lineBytes = mode.hActive * this.pixelBytes;
  }

  private paintLine(pixels: Uint8Array, at: number, { frame, y }: ActiveLine): void {
    const { mode, encoding, packing } = this.setup;
    if (frame < 0) return fillBlack(pixels.subarray(at, at + this.lineBytes), encoding, packing.depth);
    this.paint(pixels, at, frame, y);
    if (mode.repetition > 1) repeatPixels(pixels, at, mode.hActive / mode.repetition, this.pixelBytes, mode.repetition);
  }

  /** The active ones among some lines, in the caller's scratch memory. */
  paintLines(firstLine: number, endLine: number): Uint8Array {
    const pixels = scratchBytes((endLine - firstLine) * this.lineBytes);
    let at = 0;
    for (let index = firstLine; index < endLine; index++) {
      const active = this.setup.raster.activeLine(index);
      if (!active) continue;
      this.paintLine(pixels, at, active);
      at += this.lineBytes;
    }
    return pixels.subarray(0, at);
  }
}
