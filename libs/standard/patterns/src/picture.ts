import { paintStill, type Pattern } from './pattern';

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** R, G, B and an unused alpha for each pixel: 0 to 255, or 0 to 65535 in a Uint16Array. */
  readonly rgba: Uint8Array | Uint16Array;
}

/** A picture of another size is stretched to the raster, by nearest pixel. */
export function picturePattern({ width, height, rgba }: Picture): Pattern {
  const white = 2 ** (8 * rgba.BYTES_PER_ELEMENT) - 1;
  return (canvas) =>
    paintStill(
      canvas,
      (y) => Math.floor((y * height) / canvas.height),
      (x, row) => {
        const at = 4 * (row * width + Math.floor((x * width) / canvas.width));
        return [rgba[at] / white, rgba[at + 1] / white, rgba[at + 2] / white];
      },
    );
}
