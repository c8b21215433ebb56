import type { Field, SinkObserver, SteadyLines } from '@hdmi-lab/sink';
import { packingOf } from '@hdmi-lab/streams';
import type { StreamFacts } from './stream-facts';

export interface StreamPosition {
  readonly character: number;
  /** From 0 at the first pixel of the first whole frame, and -1 before that. */
  readonly frame: number;
  /** From the frame's first active line, on into the blanking. A line starts at HSYNC's leading edge. */
  readonly line: number;
  /** In a waveform: the time at which the character was sampled, as the file counts it. */
  readonly timeNs?: number;
  /** In a table: its row of data, from 0. */
  readonly sample?: number;
  /** In an export with several trigger windows: which one, from 0. */
  readonly window?: number;
}

/** Over an hour of video. Later positions count their lines on from the last field. */
const MAX_FIELDS = 1 << 18;

/** A field, or all that comes before the first. */
interface Stretch {
  readonly start: number;
  readonly frame: number;
  readonly firstLine: number;
  /** Zero until a line has been measured. */
  lineCharacters: number;
  /** From the leading edge of the HSYNC that opens its first line to `start`. */
  leadCharacters: number;
}

/** The one place where a character gets its frame and line, whenever a rule may have judged it. */
export class FrameMap implements SinkObserver {
  private readonly stretches: Stretch[];
  /** The field that has just ended, until the next starts or lock is lost. */
  private ended?: Field;
  private isFieldOpen = false;

  constructor(
    private readonly facts: StreamFacts,
    startCharacter: number,
  ) {
    this.stretches = [{ start: startCharacter, frame: -1, firstLine: 0, lineCharacters: 0, leadCharacters: 0 }];
  }

  /** Zero until a line has been measured. It has a fraction where deep color's groups do not divide a line. */
  lineCharactersAt(character: number): number {
    return this.measured(this.indexOf(character)).lineCharacters;
  }

  locate(character: number): StreamPosition {
    const index = this.indexOf(character);
    const { start, frame, firstLine } = this.stretches[index];
    const { lineCharacters, leadCharacters, start: anchor } = this.measured(index);
    if (lineCharacters === 0) return { character, frame, line: firstLine };
    const linesTo = (to: number): number => Math.floor((to - anchor + leadCharacters) / lineCharacters);
    // The back porch before a frame's first pixel still belongs to the last line of the frame before.
    const next = this.stretches[index + 1];
    const lastLine = next && frame >= 0 ? linesTo(next.start) - 1 : Infinity;
    return { character, frame, line: firstLine + Math.max(0, Math.min(linesTo(character), lastLine) - linesTo(start)) };
  }

  onLock(): void {
    this.ended = undefined;
    this.isFieldOpen = false;
  }

  onGap({ character }: { character: number }): void {
    const { meter, format } = this.facts;
    const stretch = this.stretches[this.stretches.length - 1];
    if (!meter.line || !format) return;
    const { hActive, hFront, hSync, hBack } = meter.line;
    const perPixel = format.packingDepth > 8 || format.dualLink ? charactersPerPixel(format) : 1;
    stretch.lineCharacters = (hActive + hFront + hSync + hBack) * perPixel;
    const sinceStart = stretch.frame < 0 ? (character - stretch.start) % stretch.lineCharacters : 0;
    stretch.leadCharacters = (hSync + hBack) * perPixel - sinceStart;
  }

  onSteadyLines({ lastVideoStart }: SteadyLines): void {
    this.onGap({ character: lastVideoStart });
  }

  onField(field: Field): void {
    this.ended = field;
    this.isFieldOpen = false;
  }

  onFieldStart(start: number): void {
    const { stretches, ended } = this;
    // A first field that never ended was a leftover of reset.
    if (this.isFieldOpen && stretches.length === 2) stretches.pop();
    const { frame } = stretches[stretches.length - 1];
    const place = ended?.number === 1 ? { frame, firstLine: ended.lines } : { frame: frame + 1, firstLine: 0 };
    if (stretches.length < MAX_FIELDS) stretches.push({ start, ...place, lineCharacters: 0, leadCharacters: 0 });
    this.ended = undefined;
    this.isFieldOpen = true;
  }

  private indexOf(character: number): number {
    let low = 0;
    for (let high = this.stretches.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.stretches[middle].start <= character) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The stretch itself, or if none of its lines was measured, a neighbor to count them by. */
  private measured(index: number): Stretch {
    const near = [index, index + 1, index - 1].map((at) => this.stretches[at]);
    return near.find((stretch) => stretch?.lineCharacters) ?? near[0];
  }
}

function charactersPerPixel(format: NonNullable<StreamFacts['format']>): number {
  const { groupCharacters, groupPixels } = packingOf(format);
  return groupCharacters / groupPixels;
}
