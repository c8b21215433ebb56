// Between processes every byte costs, so a pattern generator's pixels stay behind, and are painted again.
import type { Stage, StageContext } from '@hdmi-lab/dataflow';
import { withScratch } from '@hdmi-lab/kernels';
import type { SourceSetup } from '@hdmi-lab/scenario';
import { RasterPainter } from '@hdmi-lab/stimulus';

const NO_PIXELS = new Uint8Array(0);

/** For a pattern generator whose transmitter is wrapped in `repaintingPixels`. */
export function omittingPixels(context: StageContext): StageContext {
  return {
    ...context,
    emit: (port, message) => context.emit(port, message.kind === 'media' ? { ...message, pixels: NO_PIXELS } : message),
  };
}

/** Paints again the pixels that a pattern generator left out. Each format that it sends opens the next of `setups`. */
export function repaintingPixels(setups: readonly SourceSetup[], transmitter: Stage): Stage {
  let [segment, line] = [-1, 0];
  let painter: RasterPainter;
  return {
    get characters() {
      return transmitter.characters;
    },
    push(port, message) {
      if (message.kind === 'format') [painter, line] = [new RasterPainter(setups[++segment]), 0];
      if (message.kind !== 'media') return transmitter.push?.(port, message);
      const { packing, raster } = setups[segment];
      const firstLine = line;
      while (packing.characterOf(line * raster.hTotal) < message.endCharacter) line++;
      withScratch(() => transmitter.push?.(port, { ...message, pixels: painter.paintLines(firstLine, line) }));
    },
    finish: () => transmitter.finish(),
  };
}
