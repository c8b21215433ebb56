import { paintStill, type Pattern } from './pattern';

/** Four bands from black to full: red, green, blue and gray. */
export const ramps: Pattern = (canvas) =>
  paintStill(
    canvas,
    (y) => Math.floor((4 * y) / canvas.height),
    (x, band) => {
      const level = x / Math.max(1, canvas.width - 1);
      const of = (component: number): number => (band === component || band === 3 ? level : 0);
      return [of(0), of(1), of(2)];
    },
  );
