// Between processes every byte costs, so pixels stay behind wherever the next stage can do without them.
import { FrameCollector } from '@hdmi-lab/checker';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';
import { withScratch } from '@hdmi-lab/kernels';
import type { SourceSetup } from '@hdmi-lab/scenario';
import { RasterPainter } from '@hdmi-lab/stimulus';
import { NO_AUDIO } from '@hdmi-lab/streams';

const NO_PIXELS = new Uint8Array(0);
const NO_MEDIA = { kind: 'media', runs: new Float64Array(0), pixels: NO_PIXELS, audio: NO_AUDIO, packets: [] } as const;
/** How often a checker hears from a sink that completes no frame, so that it can let go of what was sent. */
const SUMMARY_EVERY_CHARACTERS = 1 << 20;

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

/** Has a receiver send each frame's CRC and line hashes in place of its video. */
export function summarizingFrames(create: (context: StageContext) => Stage, context: StageContext): Stage {
  const collector = new FrameCollector();
  let [reachedCharacter, toldCharacter] = [0, 0];

  function tell(): void {
    const summary = { frames: collector.frames.splice(0), openCharacter: collector.openCharacter };
    context.emit('media', { ...NO_MEDIA, endCharacter: (toldCharacter = reachedCharacter), summary });
  }

  const receiver = create({
    ...context,
    emit(port, message) {
      if (message.kind === 'format') collector.setFormat(message);
      if (message.kind !== 'media') return context.emit(port, message);
      collector.push(message);
      reachedCharacter = message.endCharacter;
      if (collector.frames.length > 0 || reachedCharacter - toldCharacter >= SUMMARY_EVERY_CHARACTERS) tell();
    },
  });
  return {
    get characters() {
      return receiver.characters;
    },
    push: (port, message) => receiver.push?.(port, message),
    finish() {
      const result = receiver.finish();
      collector.finish();
      tell();
      return result;
    },
  };
}
