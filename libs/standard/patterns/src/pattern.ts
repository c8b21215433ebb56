import {
  encodeLine,
  bytesPerPixel,
  packingDepthOf,
  pixelsPerClockOf,
  type ColorDepth,
  type PixelEncoding,
  type Rgb,
} from '@hdmi-lab/video';

export interface Canvas {
  /** In distinct pixels, before repetition. */
  readonly width: number;
  readonly height: number;
  readonly encoding: PixelEncoding;
  readonly depth: ColorDepth;
  readonly seed: number;
}

/** Writes row `y` at `at` in a scratch array, and may spoil the bytes just after it. */
export type LinePainter = (pixels: Uint8Array, at: number, frame: number, y: number) => void;

export type Pattern = (canvas: Canvas) => LinePainter;

/** The bytes of one of a canvas's rows. */
export function rowBytesOf({ width, encoding: { format }, depth }: Canvas): number {
  return (width / pixelsPerClockOf(format)) * bytesPerPixel(packingDepthOf(format, depth));
}

/** A picture that never changes, of which each distinct row is worked out once. */
export function paintStill(
  canvas: Canvas,
  rowOf: (y: number) => number,
  colorAt: (x: number, row: number) => Rgb,
): LinePainter {
  const rows: Uint8Array[] = [];
  const forms = canvas.encoding.format === 'ycbcr420' ? 2 : 1;
  return (pixels, at, _frame, y) => {
    const row = rowOf(y);
    const index = forms * row + (y % forms);
    rows[index] ??= encodeLine(canvas.width, (x) => colorAt(x, row), canvas.encoding, canvas.depth, y);
    pixels.set(rows[index], at);
  };
}
