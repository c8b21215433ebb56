import { paintStill, type Pattern } from './pattern';

const SQUARE_PIXELS = 16;

export const checkerboard: Pattern = (canvas) =>
  paintStill(
    canvas,
    (y) => Math.floor(y / SQUARE_PIXELS) % 2,
    (x, row) => ((Math.floor(x / SQUARE_PIXELS) + row) % 2 === 0 ? [1, 1, 1] : [0, 0, 0]),
  );
