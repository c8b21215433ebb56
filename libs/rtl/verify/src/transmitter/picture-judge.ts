// Holds each frame on the wire against the pixels that went in.
import { hex, plural } from '@hdmi-lab/phrasing';
import { componentsOf, kindOf, question, type VideoKind, type Wiring } from '@hdmi-lab/binding';
import type { ReceivedFrame } from '@hdmi-lab/checker';
import type { VideoBinding } from '@hdmi-lab/design';
import { highBytesOf, lineKey } from '@hdmi-lab/harness';
import type { LoopLog } from '../loop-log';
import { IN_ORDER, Line, outward, PixelModel, type Order } from './pixel-search';

/** Where the first judged frame came from. */
export interface Placement {
  /** Among those that went in. */
  readonly frame: number;
  /** What its first pixel really is, against what it should be. */
  readonly dx: number;
  readonly dy: number;
  /** Times that the design or the lab sends each pixel. */
  readonly repeats: number;
}

const COLORS = ['blue', 'green', 'red'];
/** How far off a picture is looked for: by a pipeline, or by counters that start in the blanking. */
const NEAR = { x: 64, y: 2 };
const FAR = { x: 1024, y: 64, frames: 4 };
/** A design may ask for a pixel and show it several times, without a word of it in its AVI InfoFrame. */
const OWN_REPEATS = [2, 4];
/** A design that takes a stream may hide some frames while it finds where they start. */
const MAX_HIDDEN_FRAMES = 4;
/** The order of Xilinx's video buses, which is no mistake there. */
const XILINX_ORDER = { order: 'rbg', name: /vid_\w*data|tdata/i };

export function modelOf({ index }: Wiring, video: VideoBinding, linkDepth: number): PixelModel {
  return new PixelModel(componentsOf(index, video)[0], video.luma !== undefined, linkDepth);
}

export class PictureJudge {
  placement?: Placement;
  /** Those at the start that were not judged. */
  hiddenFrames = 0;
  private order: Order = IN_ORDER;
  private frames = 0;
  private readonly kind: VideoKind;

  /** `pixelsBefore` bounds the pixels that had gone in by a character. */
  constructor(
    private readonly wiring: Wiring,
    private readonly video: VideoBinding,
    private readonly seed: number,
    private readonly log: LoopLog,
    private readonly pixelsBefore: (character: number) => number,
  ) {
    this.kind = kindOf(video);
  }

  /** `lineStarts` has the character of each line's first pixel. */
  judge(frame: ReceivedFrame, lineStarts: readonly number[]): void {
    const { packingDepth } = frame.format;
    const lines = (frame.lines ?? []).map((bytes) => new Line(bytes, packingDepth > 8));
    if (lines.length === 0) return;
    const model = modelOf(this.wiring, this.video, packingDepth);
    const isFirst = !this.placement;
    const traced = this.placement ?? this.place(model, frame, lines);
    if (!traced && this.kind === 'stream' && this.hiddenFrames < MAX_HIDDEN_FRAMES) return void this.hiddenFrames++;
    const placement = (this.placement = traced ?? this.placeNearest(model, frame, lines));
    const keyOf = (y: number): number => this.keyOf(frame, { ...placement, frame: placement.frame + this.frames }, y);
    if (isFirst) this.judgePlace(model, frame, lines, keyOf(lines.length >> 1));

    const characterOf = (x: number, y: number): number =>
      (lineStarts[y] ?? frame.startCharacter) + Math.floor((x * packingDepth) / 8);
    const isPlain = packingDepth === 8 && this.order === IN_ORDER && placement.repeats === 1 && !model.is422;
    const mask = model.masks.reduce((all, bits, lane) => all | ((bits >> 8) << (8 * lane)), 0);
    lines.forEach((line, y) => {
      this.log.check('loop.pixels', line.pixels);
      if (isPlain && isSame(line.bytes, keyOf(y), mask)) return;
      const differs = (x: number, lane: number): number =>
        (line.at(x, lane) & model.maskOf(this.order[lane])) ^
        model.valueOf(keyOf(y) + Math.floor(x / placement.repeats), this.order[lane]);
      let [count, first] = [0, -1];
      for (let x = 0; x < line.pixels; x++)
        if (differs(x, 0) | differs(x, 1) | differs(x, 2) && count++ === 0) first = x;
      if (count === 0) return;
      const show = (valueOf: (lane: number) => number): string =>
        [2, 1, 0].map((lane) => hex(valueOf(lane) >> (line.isDeep ? 0 : 8), line.isDeep ? 4 : 2)).join(' ');
      const describe = (): { measured: string; expected: string } => ({
        measured: `${show((lane) => line.at(first, lane))} on lanes 2, 1, 0 at x ${first}, y ${y}; ${describeBits(line, differs, count)}`,
        expected: show((lane) => line.at(first, lane) ^ differs(first, lane)),
      });
      this.log.raise('loop.pixels', characterOf(first, y), describe, count);
    });
    this.frames++;
  }

  /** Leaves a frame out. */
  pass(): void {
    if (this.placement) this.frames++;
  }

  /** Whether a frame shows any trace of the pixels that went in. */
  isFromInputs(frame: ReceivedFrame): boolean {
    const { packingDepth } = frame.format;
    const lines = (frame.lines ?? []).map((bytes) => new Line(bytes, packingDepth > 8));
    return lines.length > 0 && !!this.place(modelOf(this.wiring, this.video, packingDepth), frame, lines, true);
  }

  private keyOf({ width, height }: ReceivedFrame, { frame, dx, dy, repeats }: Placement, y: number): number {
    if (this.kind !== 'request') return lineKey(this.seed, frame, y + dy) + dx;
    return (lineKey(this.seed, 0, 0) + ((((frame * height + y + dy) * width) / repeats + dx) % 2 ** 32)) | 0;
  }

  private framesBefore({ width, height, startCharacter }: ReceivedFrame): number {
    return Math.ceil(this.pixelsBefore(startCharacter) / (width * height)) + 2;
  }

  private place(
    model: PixelModel,
    frame: ReceivedFrame,
    lines: readonly Line[],
    isExact = false,
  ): Placement | undefined {
    const { width, height, format } = frame;
    const y = lines.length >> 1;
    const frames = this.framesBefore(frame);
    const { repetition } = format.encoding;
    const { repeats: stated } = this.video;
    const tried = new Set(stated ? [stated] : [repetition, 1, ...(this.kind === 'request' ? OWN_REPEATS : [])]);
    function* candidates(kind: VideoKind): Generator<Placement> {
      const reaches =
        kind === 'request'
          ? [{ x: width >> 1, y: height >> 1, frames }]
          : [{ ...NEAR, frames }, ...(kind === 'counters' ? [FAR] : [])];
      for (const reach of [{ x: 0, y: 0, frames }, ...(isExact ? [] : reaches)])
        for (const dy of outward(-reach.y, reach.y))
          for (const dx of outward(-reach.x, reach.x))
            for (let index = 0; index < Math.min(frames, reach.frames); index++)
              for (const repeats of tried) yield { frame: index, dx, dy, repeats };
    }
    for (const candidate of candidates(this.kind))
      if (model.isTraceOf(lines[y], this.keyOf(frame, candidate, y), candidate.repeats)) return candidate;
    return undefined;
  }

  /** For a picture that shows no trace of what went in. */
  private placeNearest(model: PixelModel, frame: ReceivedFrame, lines: readonly Line[]): Placement {
    const y = lines.length >> 1;
    const { repetition } = frame.format.encoding;
    const exact = Array.from({ length: this.framesBefore(frame) }, (_, index) => ({
      frame: index,
      dx: 0,
      dy: 0,
      repeats: repetition,
    }));
    const distanceOf = (candidate: Placement): number =>
      model.distanceTo(lines[y], this.keyOf(frame, candidate, y), repetition);
    return exact.reduce((best, candidate) => (distanceOf(candidate) < distanceOf(best) ? candidate : best));
  }

  private judgePlace(model: PixelModel, frame: ReceivedFrame, lines: readonly Line[], middleKey: number): void {
    const { dx, dy, repeats } = this.placement as Placement;
    const { log, video, kind } = this;
    if (![1, frame.format.encoding.repetition, video.repeats].includes(repeats))
      throw question(
        `each pixel that the design asks for comes out ${repeats} times. How often should it?`,
        ['1  (then it asks too seldom)', `${repeats}  (then the design is right)`],
        'Say it as `video.repeats` in a binding: --bind FILE.',
      );
    const shift = [
      dx !== 0 && `${plural(Math.abs(dx), 'pixel')} ${dx > 0 ? 'left' : 'right'}`,
      dy !== 0 && `${plural(Math.abs(dy), 'line')} ${dy > 0 ? 'up' : 'down'}`,
    ];
    const moved = shift.filter(Boolean).join(' and ');
    if (moved && kind === 'request')
      log.assume(
        `the pixels come in order, but the picture is ${moved} of where a count of the requests since reset puts it`,
        "a source of pixels that starts again at each frame's sync",
      );
    else if (moved) {
      const expected = `each pixel in its place${kind === 'counters' ? ' (`video.origin` and `video.latency` in a binding say where the counters put it)' : ''}`;
      log.raise(
        'loop.pixels',
        frame.startCharacter,
        () => ({ measured: `the picture is shifted ${moved}`, expected }),
        frame.width * frame.height,
      );
    }

    log.check('loop.color-order');
    this.order = model.orderOf(lines[lines.length >> 1], middleKey, repeats) ?? IN_ORDER;
    if (this.order === IN_ORDER) return;
    const measured = [2, 1, 0]
      .flatMap((lane) =>
        this.order[lane] === lane ? [] : `${COLORS[this.order[lane]]} is on lane ${lane}, that of ${COLORS[lane]}`,
      )
      .join(', and ');
    if (!video.pixels || video.order)
      return log.raise('loop.color-order', frame.startCharacter, () => ({
        measured,
        expected: 'blue on lane 0, green on lane 1 and red on lane 2',
      }));
    const order = [2, 1, 0].map((component) => 'bgr'[this.order.indexOf(component)]).join('');
    if (order === XILINX_ORDER.order && XILINX_ORDER.name.test(video.pixels))
      return log.assume(
        `${video.pixels} is in Xilinx's order of red, blue, green, or else blue and green are swapped`,
        '`video.order: rbg` in a binding',
      );
    throw question(
      `the colors come out swapped if ${video.pixels} is in the order red, green, blue: ${measured}. What is its order?`,
      ['rgb  (then the design swaps colors)', `${order}  (then the design is right)`],
      'Say it as `video.order` in a binding: --bind FILE.',
    );
  }
}

function isSame(bytes: Uint8Array, firstKey: number, mask: number): boolean {
  let differences = 0;
  for (let at = 0, key = firstKey | 0; at < bytes.length; at += 3, key = (key + 1) | 0)
    differences |= ((bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2]) ^ highBytesOf(key);
  return (differences & mask) === 0;
}

/** Names the bit, where one is to blame for a whole line. */
function describeBits(line: Line, differs: (x: number, lane: number) => number, count: number): string {
  const wrong = [0, 1, 2].flatMap((lane) => {
    let bits = 0;
    for (let x = 0; x < line.pixels; x++) bits |= differs(x, lane);
    const isOneBit = (bits & (bits - 1)) === 0;
    return bits === 0 ? [] : `${isOneBit && !line.isDeep ? `bit ${Math.log2(bits) - 8} of ` : ''}${COLORS[lane]}`;
  });
  return `${count} of that line's ${line.pixels} pixels are wrong, in ${wrong.join(', ')}`;
}
