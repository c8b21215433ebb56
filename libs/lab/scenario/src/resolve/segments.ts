// A sender that stops and starts again sends segments, each in one format. No characters pass while its clock is off,
// so every pause takes the same few on the wire, and the segments say how characters map to time.
import { ratioValue } from '@hdmi-lab/ratios';
import type { Timeline } from '@hdmi-lab/impairments';
import { KeyError } from '../document';
import { MAX_FRAMES } from '../schema/audio';
import type { Excuse } from './route';
import type { RunExtent, Segment, SourceSetup } from './source-setup';

/** Dead characters, without clock or lock, that stand for a pause. */
const PAUSE_CHARACTERS = 1024;
/** Keeps a time that was worked out from a line's start from rounding to the line before. */
const LINE_EPSILON = 1e-4;
/** Audio on its way at a stop is lost, and a sink finds a frame's start a little early or late. */
const SLACK = { beforeStop: { lines: 2, characters: 2048 }, atFrameStart: 64 };

/** A time in which a sender sends one format. */
export interface Stretch {
  readonly startUs: number;
  /** When it is cut off; Infinity if it may finish its frames. */
  readonly endUs: number;
  /** Why this format. */
  readonly reasons: readonly string[];
  /** How many frames it sends if it is not cut off. */
  framesFrom(first: { readonly frame: number; readonly timeUs: number }, frameUs: number): number;
  /** Its setup at any place, as a measure for the raster. */
  readonly model: SourceSetup;
  resolve(extent: Pick<RunExtent, 'frames' | 'start'>): SourceSetup;
}

interface Placement extends Pick<Segment, 'firstFrame' | 'frames' | 'lines'> {
  readonly stretch: Stretch;
}

function lineUsOf({ mode, raster }: SourceSetup): number {
  return (raster.hTotal * 1e6) / ratioValue(mode.pixelClockHz);
}

/** The raster's line that holds an active line of a frame. */
function lineOf({ raster }: SourceSetup, frame: number, line = 0): number {
  return Math.floor(raster.pixelAt(frame, line, 0) / raster.hTotal);
}

function place(stretches: readonly Stretch[]): Placement[] {
  let nextFrame = 0;
  return stretches.flatMap((stretch) => {
    const { model, startUs, endUs } = stretch;
    const lines = Math.floor((endUs - startUs) / lineUsOf(model) + LINE_EPSILON);
    const begun = Math.max(0, Math.ceil((lines - lineOf(model, 0)) / model.raster.vTotal));
    const frames =
      endUs === Infinity
        ? stretch.framesFrom(
            { frame: nextFrame, timeUs: startUs + lineOf(model, 0) * lineUsOf(model) },
            lineUsOf(model) * model.raster.vTotal,
          )
        : begun;
    return lines < 1 ? [] : { stretch, firstFrame: (nextFrame += frames) - frames, frames, lines };
  });
}

/** When the sender reaches a line, if the last stretch runs on for as long as it takes. */
export function timeOfLine(stretches: readonly Stretch[], frame: number, line: number): number | undefined {
  const found = place(stretches).find(
    ({ stretch, firstFrame, frames }) => stretch.endUs === Infinity || frame < firstFrame + frames,
  );
  if (!found) return undefined;
  const { model, startUs } = found.stretch;
  return startUs + lineOf(model, frame - found.firstFrame, line) * lineUsOf(model);
}

export function segmentsOf(stretches: readonly Stretch[]): Segment[] {
  let startCharacter = 0;
  return place(stretches).map(({ stretch, firstFrame, frames, lines: allowed }) => {
    if (firstFrame + frames > MAX_FRAMES) throw new KeyError(['events'], `These take more than ${MAX_FRAMES} frames`);
    const isCut = allowed < Infinity;
    // One frame more keeps the raster and the sound going up to the cut.
    const setup = stretch.resolve({
      frames: frames + Number(isCut),
      start: { character: startCharacter, frame: firstFrame },
    });
    const lines = Math.min(allowed, setup.raster.lines);
    const { startUs, reasons } = stretch;
    const endCharacter = setup.packing.characterOf(lines * setup.raster.hTotal);
    const endUs = startUs + lines * lineUsOf(setup);
    const segment = { setup, reasons, firstFrame, frames, lines, startUs, endUs, startCharacter, endCharacter, isCut };
    startCharacter = endCharacter + PAUSE_CHARACTERS;
    return segment;
  });
}

/** Strictly rising, also through the pauses. */
export function timeAtCharacter(segments: readonly Segment[], character: number): number {
  const index = Math.max(
    0,
    segments.findLastIndex(({ startCharacter }) => startCharacter <= character),
  );
  const [{ setup, startUs, endUs, startCharacter, endCharacter }, next] = segments.slice(index);
  if (next && character > endCharacter)
    return endUs + ((next.startUs - endUs) * (character - endCharacter)) / PAUSE_CHARACTERS;
  return startUs + ((character - startCharacter) * 1e6) / ratioValue(setup.clockHz);
}

/** The first character sent at or after a time. */
export function characterAtTime(segments: readonly Segment[], timeUs: number): number {
  const segment = segments.find(({ endUs }) => timeUs < endUs);
  if (!segment) return segments[segments.length - 1].endCharacter;
  return (
    segment.startCharacter +
    Math.max(0, Math.ceil(((timeUs - segment.startUs) * ratioValue(segment.setup.clockHz)) / 1e6))
  );
}

/** The segments as one source: the first one's setup, with positions that count on through them all. */
export function joinSegments(segments: readonly Segment[]): SourceSetup {
  const [first, last] = [segments[0], segments[segments.length - 1]];
  const segmentOf = (frame = 0): Segment => segments.findLast(({ firstFrame }) => firstFrame <= frame) ?? first;
  const timeline: Timeline = {
    ...first.setup.timeline,
    characterAt: (position) => segmentOf(position.frame).setup.timeline.characterAt(position),
    placeOf: (character) =>
      (segments.findLast(({ startCharacter }) => startCharacter <= character) ?? first).setup.timeline.placeOf(
        character,
      ),
    frameStart: (frame) => segmentOf(frame).setup.timeline.frameStart(frame),
    pictureTo: Math.max(
      first.setup.timeline.pictureFrom + 1,
      Math.min(last.setup.timeline.pictureTo, last.endCharacter),
    ),
    characters: last.endCharacter + (last.isCut ? PAUSE_CHARACTERS : 0),
  };
  return { ...first.setup, timeline, segments };
}

/** Around each pause, up to the next frame's first pixel; and the start of a frame that the pause cuts short. */
export function excusedByPauses(segments: readonly Segment[]): Excuse[] {
  return segments.flatMap(({ setup: { timeline, raster }, isCut, endCharacter, firstFrame, frames }, index) => {
    if (!isCut) return [];
    const next = segments.at(index + 1);
    const resumed = next ? Math.min(next.setup.timeline.pictureFrom, next.endCharacter) : Infinity;
    const pause = {
      from: endCharacter - timeline.charactersIn(SLACK.beforeStop),
      to: resumed - SLACK.atFrameStart,
      stopCharacter: endCharacter,
    };
    const [start, lastLine] = [0, raster.height - 1].map((line) =>
      timeline.characterAt({ frame: firstFrame + frames - 1, line }),
    );
    const isCutShort = frames > 0 && lastLine >= endCharacter;
    return [pause, ...(isCutShort ? [{ from: start - SLACK.atFrameStart, to: start + SLACK.atFrameStart }] : [])];
  });
}
