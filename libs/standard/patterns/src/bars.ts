import type { Rgb } from '@hdmi-lab/video';
import { paintStill, type Pattern } from './pattern';

/** White, yellow, cyan, green, magenta, red, blue, black. */
const COLORS: readonly Rgb[] = [
  [1, 1, 1],
  [1, 1, 0],
  [0, 1, 1],
  [0, 1, 0],
  [1, 0, 1],
  [1, 0, 0],
  [0, 0, 1],
  [0, 0, 0],
];

export const bars: Pattern = (canvas) =>
  paintStill(
    canvas,
    () => 0,
    (x) => COLORS[Math.floor((COLORS.length * x) / canvas.width)],
  );
