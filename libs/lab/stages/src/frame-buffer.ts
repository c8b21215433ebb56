// The middle of a pass-through: whole frames in on one clock, and out on another.
import { ratioValue } from '@hdmi-lab/ratios';
import { timeAtCharacter, type Segment, type SourceSetup } from '@hdmi-lab/scenario';
import { MAX_BATCH_CHARACTERS, type SentFrame } from '@hdmi-lab/streams';
import { bytesPerPixel, fillBlack } from '@hdmi-lab/video';
import type { Pattern } from '@hdmi-lab/patterns';
import { FrameCollector, type ReceivedFrame } from '@hdmi-lab/checker';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';
import { createSegmentedTpgStage } from './segmented-tpg';
import { SoundBuffer } from './sound-buffer';

export interface FrameBufferSetup {
  readonly input: readonly Segment[];
  readonly output: readonly Segment[];
  readonly watchdogUs: number;
}

export interface FrameBufferResult {
  /** Whole frames in, and frames begun at the output. */
  readonly stored: number;
  readonly sent: number;
  /** Stored, but overtaken by a newer one between two output frames. */
  readonly dropped: number;
  readonly repeated: number;
  /** Sent black, since nothing fresh of the output's format was stored. */
  readonly blank: number;
  /** Each TMDS clock that the receiver was set up for, in turn. */
  readonly inputClocksHz: readonly number[];
  /** The output characters at which sound from the input began, or began again. */
  readonly soundStarts: readonly number[];
}

interface Stored extends ReceivedFrame {
  readonly index: number;
  readonly storedUs: number;
}

function fits({ width, height, format, lines }: Stored, { mode, raster, packing }: SourceSetup): boolean {
  const lineBytes = width * bytesPerPixel(packing.depth);
  const isWhole = lines?.length === height && lines.every(({ length }) => length === lineBytes);
  return isWhole && width === mode.hActive && height === raster.height && format.packingDepth === packing.depth;
}

/** From a sink's `media` and `audio` to a source core's `media`. As `sent` go the frames' hashes as they came in. */
export function createFrameBufferStage(
  { input, output, watchdogUs }: FrameBufferSetup,
  batchCharacters: number,
  context: StageContext,
): Stage {
  const collector = new FrameCollector();
  collector.keepsPictures = true;
  const buffer: Stored[] = [];
  /** By output frame, until its last line has gone. */
  const showing = new Map<number, Stored>();
  const result = { stored: 0, sent: 0, dropped: 0, repeated: 0, blank: 0, inputClocksHz: [] as number[] };
  const sound = new SoundBuffer(input, output);
  const reached = { media: 0, audio: 0 };

  const patternOf = ({ setup, firstFrame }: Segment): Pattern => {
    const { mode, encoding, packing, timeline } = setup;
    const pixelBytes = bytesPerPixel(packing.depth);
    let shown: Stored | undefined;

    /** The newest frame that is whole by the output frame's first pixel. */
    function choose(frame: number): void {
      const nowUs = timeAtCharacter(output, timeline.characterAt({ frame }));
      const newest = buffer.findLast(({ storedUs }) => storedUs < nowUs);
      const before = shown;
      shown = newest && nowUs - newest.storedUs <= watchdogUs && fits(newest, setup) ? newest : undefined;
      result.sent++;
      if (shown) showing.set(frame, shown);
      if (!shown) result.blank++;
      else if (shown === before) result.repeated++;
      else if (before) result.dropped += shown.index - before.index - 1;
    }

    return () => (pixels, at, frame, y) => {
      if (y === 0) choose(firstFrame + frame);
      const line = shown?.lines?.[mode.interlaced ? (y >> 1) + (y & 1) * mode.vActive : y];
      if (!line) return fillBlack(pixels.subarray(at, at + mode.hActive * pixelBytes), encoding, packing.depth);
      if (mode.repetition === 1) return pixels.set(line, at);
      for (let byte = 0; byte < line.length / mode.repetition; byte++) {
        pixels[at + byte] = line[byte * mode.repetition - (byte % pixelBytes) * (mode.repetition - 1)];
      }
    };
  };

  function asReceived(frame: SentFrame): SentFrame {
    const stored = showing.get(frame.index);
    showing.delete(frame.index);
    return stored
      ? { ...frame, index: stored.index, crc32: stored.crc32, lineHashes: stored.lineHashes }
      : { ...frame, index: -1 };
  }

  const segments = output.map((segment) => ({
    ...segment,
    setup: { ...segment.setup, pattern: patternOf(segment), audio: sound.audioOf(segment) },
  }));
  const generator = createSegmentedTpgStage(segments, [], batchCharacters, {
    ...context,
    emit: (port, message) =>
      context.emit(port, message.kind === 'sent' ? { ...message, frames: message.frames.map(asReceived) } : message),
  });
  /** No step of the generator is longer. */
  const stepCharacters =
    batchCharacters + 2 * Math.max(...output.map(({ setup }) => setup.timeline.charactersIn({ lines: 1 })));
  let hasMore = true;

  /** The output never runs ahead of the input, so its choice of frames does not depend on the batches. */
  function catchUp(inputUs: number): void {
    for (const frame of collector.frames.splice(0)) {
      buffer.push({ ...frame, index: result.stored++, storedUs: timeAtCharacter(input, frame.closedCharacter) });
    }
    while (hasMore && timeAtCharacter(output, generator.characters + stepCharacters) < inputUs)
      hasMore = generator.step();
    const outputUs = hasMore ? timeAtCharacter(output, generator.characters) : Infinity;
    while (buffer.length > 1 && buffer[1].storedUs < outputUs) buffer.shift();
    sound.expire(outputUs);
  }

  return {
    get characters() {
      return reached.media;
    },
    isReady: (port) => port === 'audio' || reached.media - reached.audio < 2 * MAX_BATCH_CHARACTERS,
    push(_port, message) {
      if (message.kind === 'format') {
        collector.setFormat(message);
        const clockHz = ratioValue(message.clockHz);
        if (clockHz > 0 && clockHz !== result.inputClocksHz.at(-1)) result.inputClocksHz.push(clockHz);
      } else if (message.kind === 'media') {
        collector.push(message);
        reached.media = message.endCharacter;
      } else if (message.kind === 'audio') {
        sound.add(message.audio);
        reached.audio = message.endCharacter;
      }
      catchUp(timeAtCharacter(input, Math.min(reached.media, reached.audio)));
    },
    finish(): FrameBufferResult {
      collector.finish();
      catchUp(Infinity);
      return { ...result, soundStarts: sound.starts };
    },
  };
}
