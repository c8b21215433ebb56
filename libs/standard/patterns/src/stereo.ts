import { fieldsOf, fillBlack, packingDepthOf, vTotalOf, type StereoStructure, type VideoMode } from '@hdmi-lab/video';
import { rowBytesOf, type Pattern } from './pattern';

/** The eye and its row that a line of a packed frame shows; nothing in the active space. Left comes first (†). */
function packedRowOf(mode: VideoMode, line: number): [eye: number, row: number] | undefined {
  const total = vTotalOf(mode);
  if (!mode.interlaced) return line % total < mode.vActive ? [Math.floor(line / total), line % total] : undefined;
  const field = Math.floor(line / total);
  const eye = Number(line % total >= Math.ceil(total / 2));
  const row = (line % total) - eye * Math.ceil(total / 2);
  return row < mode.vActive ? [eye, 2 * row + field] : undefined;
}

/** Draws a pattern once for each eye. `mode` is the 2D one. Each eye has its own seed, so noise differs between them. */
export function stereoPattern(pattern: Pattern, structure: StereoStructure, mode: VideoMode): Pattern {
  return (canvas) => {
    const height = (mode.vActive * fieldsOf(mode)) / (structure === 'top-and-bottom' ? 2 : 1);
    const eye = { ...canvas, height, width: canvas.width / (structure === 'side-by-side' ? 2 : 1) };
    const eyes = [pattern(eye), pattern({ ...eye, seed: ~canvas.seed })];
    const eyeBytes = rowBytesOf(eye);
    return (pixels, at, frame, y) => {
      if (structure === 'side-by-side')
        return eyes.forEach((paint, index) => paint(pixels, at + index * eyeBytes, frame, y));
      const shown = structure === 'top-and-bottom' ? [Math.floor(y / height), y % height] : packedRowOf(mode, y);
      if (shown) return eyes[shown[0]](pixels, at, frame, shown[1]);
      fillBlack(
        pixels.subarray(at, at + eyeBytes),
        canvas.encoding,
        packingDepthOf(canvas.encoding.format, canvas.depth),
      );
    };
  };
}
