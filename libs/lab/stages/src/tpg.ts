import { activateFaults, type ActiveFault, type FaultRecord, type PlacedFault } from '@hdmi-lab/impairments';
import { withScratch } from '@hdmi-lab/kernels';
import type { SourceSetup } from '@hdmi-lab/scenario';
import type { FormatChange, TimedPacket } from '@hdmi-lab/streams';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';
import { AudioGenerator, VideoGenerator } from '@hdmi-lab/stimulus';

/** The encoder takes this many lines side by side. The transmitter cuts what is more than a batch. */
const LINES_PER_GROUP = 16;
/** Keeps the runs and line hashes of a batch of tiny lines within a message. */
const MAX_BATCH_LINES = 1024;

/** What a stage that hosts faults gives back. */
export interface FaultResult {
  readonly faults: readonly FaultRecord[];
}

export function formatOf({ clockHz, linkMode, packing, encoding }: SourceSetup): FormatChange {
  const { dualLink, depth, originCharacter } = packing;
  return {
    kind: 'format',
    startCharacter: originCharacter,
    clockHz,
    mode: linkMode,
    dualLink,
    packingDepth: depth,
    packingPhase: 0,
    encoding,
  };
}

/** Packets stop where the last frame does, so that all have time to get out. */
function packetsBetween({ packets, timeline, raster }: SourceSetup, from: number, limit: number): TimedPacket[] {
  const to = Math.min(limit, timeline.frameStart(raster.extent.frames));
  const timed: TimedPacket[] = [];
  for (const { packet, firstCharacter, everyCharacters } of packets) {
    const late = from - firstCharacter;
    const first =
      late <= 0 ? firstCharacter : firstCharacter + Math.max(1, Math.ceil(late / everyCharacters)) * everyCharacters;
    for (let character = first; character < to; character += everyCharacters) timed.push({ character, packet });
  }
  return timed.sort((a, b) => a.character - b.character);
}

/** The test pattern generator. It sends whole lines on port `media`, and what a sink should show on port `sent`. */
export function createTpgStage(
  setup: SourceSetup,
  placed: readonly PlacedFault[],
  batchCharacters: number,
  context: StageContext,
): Stage {
  return createLineGenerator(setup, setup.raster.lines, activateFaults(placed, 'tpg'), batchCharacters, context);
}

/** Generates the first `lines` of a setup's raster. */
export function createLineGenerator(
  setup: SourceSetup,
  lines: number,
  faults: readonly ActiveFault[],
  batchCharacters: number,
  context: StageContext,
): Stage {
  const { raster, packing } = setup;
  const video = new VideoGenerator(setup, faults);
  const audio = new AudioGenerator(setup, faults);
  const fitting = Math.min(MAX_BATCH_LINES, Math.floor(batchCharacters / setup.timeline.charactersIn({ lines: 1 })));
  const batchLines =
    4 * fitting < LINES_PER_GROUP
      ? Math.max(1, fitting)
      : Math.max(LINES_PER_GROUP, fitting - (fitting % LINES_PER_GROUP));
  const state = { video, audio, line: 0 };

  return {
    // A fault's effect keeps its state to itself.
    state: faults.length === 0 ? state : undefined,
    get characters() {
      return packing.characterOf(state.line * raster.hTotal);
    },
    step() {
      if (state.line === 0) context.emit('media', formatOf(setup));
      const [firstLine, startCharacter] = [state.line, this.characters];
      state.line = Math.min(lines, firstLine + batchLines);
      const endCharacter = this.characters;
      withScratch(() => {
        const pixels = video.draw(firstLine, state.line);
        audio.takeUntil(endCharacter);
        const { frames } = video;
        video.frames = [];
        context.emit('sent', {
          kind: 'sent',
          endCharacter: video.openFrameCharacter ?? endCharacter,
          frames,
          audio: audio.expected.take(),
        });
        const packets = packetsBetween(setup, startCharacter, endCharacter);
        context.emit('media', {
          kind: 'media',
          endCharacter,
          runs: video.runs.take(),
          pixels,
          audio: audio.given.take(),
          packets,
        });
      });
      return state.line < lines;
    },
    finish: (): FaultResult => ({ faults: faults.map((fault) => fault.record) }),
  };
}
