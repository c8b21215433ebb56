import { inScratch, withScratch } from '@hdmi-lab/kernels';
import { RasterTracker } from '@hdmi-lab/sink';
import {
  countSteadyLines,
  LINE_FIELDS,
  packingOf,
  RUN_DE,
  RUN_FIELDS,
  RUN_MUTED,
  type FormatChange,
  type FrameSummary,
  type MediaBatch,
  type VideoSummary,
} from '@hdmi-lab/streams';
import { bytesPerPixel } from '@hdmi-lab/video';
import { FrameHasher } from './frame-hasher';

/** The largest raster at 16 bits. Garbage without a VSYNC is not kept beyond this. */
const MAX_PICTURE_BYTES = 6 << 24;

export interface ReceivedFrame extends FrameSummary {
  readonly format: FormatChange;
  /** Each line's bytes, in the order sent, if pictures were being kept. */
  readonly lines?: readonly Uint8Array[];
}

/** Cuts a sink's output into frames. */
export class FrameCollector {
  /** The complete ones. The caller takes them from the front. */
  readonly frames: ReceivedFrame[] = [];
  /** Whether to keep the pixels of frames that start from now on. */
  keepsPictures = false;
  private open?: {
    startCharacter: number;
    isMuted: boolean;
    format: FormatChange;
    lines?: Uint8Array[];
    keptBytes: number;
  };
  private format?: FormatChange;
  /** Of the collector whose summaries this one takes. */
  private adoptedOpenCharacter?: number;
  private adoptedLines?: Uint8Array[];
  private endCharacter = 0;
  private changeCharacter = 0;
  private pixel = 0;
  private flags = -1;
  private readonly hasher = new FrameHasher();
  private readonly tracker = new RasterTracker({
    onFrameStart: (startCharacter) => {
      const format = this.format as FormatChange;
      this.open = {
        startCharacter,
        isMuted: (this.flags & RUN_MUTED) !== 0,
        format,
        lines: this.keepsPictures ? [] : undefined,
        keptBytes: 0,
      };
    },
    onFrameEnd: (isComplete, isInterlaced) => {
      const hash = this.hasher.take();
      if (isComplete && this.open)
        this.frames.push({ ...this.open, ...hash, isInterlaced, closedCharacter: this.changeCharacter });
      this.open = undefined;
    },
  });

  /** The start of the frame under way, if there is one. */
  get openCharacter(): number | undefined {
    return this.open?.startCharacter ?? this.adoptedOpenCharacter;
  }

  /** Where the frames start that have not been taken, the one under way among them. */
  get unjudgedStarts(): number[] {
    return [...this.frames.map(({ startCharacter }) => startCharacter), this.openCharacter ?? -Infinity];
  }

  /** Every later frame starts at or after this. */
  get reachedCharacter(): number {
    return this.endCharacter;
  }

  setFormat(format: FormatChange): void {
    if (this.format) this.tracker.repack(packingOf(this.format), packingOf(format));
    this.format = format;
  }

  push(batch: MediaBatch): void {
    this.endCharacter = batch.endCharacter;
    if (batch.summary) this.adopt(batch.summary, batch.pixels);
    else withScratch(() => this.takeRuns(batch.runs, inScratch(batch.pixels)));
  }

  finish(): void {
    this.changeCharacter = this.endCharacter;
    this.tracker.finish(this.pixel);
    this.adoptedOpenCharacter = undefined;
    this.endCharacter = Infinity;
  }

  private takeRuns(runs: Float64Array, pixels: Uint8Array): void {
    const pixelBytes = bytesPerPixel(this.format?.packingDepth ?? 8);
    for (let run = 0, from = 0; run < runs.length; run += RUN_FIELDS) {
      const flags = runs[run + 2] | 0;
      const wasInLine = (this.flags & RUN_DE) !== 0 && this.flags >= 0;
      const continuesLine = wasInLine && (flags & RUN_DE) !== 0;
      if (flags !== this.flags) {
        if (!continuesLine) this.hasher.endLine(pixelBytes);
        this.tracker.change((this.changeCharacter = runs[run]), this.pixel, (this.flags = flags));
      }
      if (wasInLine && !continuesLine) {
        const lines = this.takeSteadyLines(runs, run, pixels, from, pixelBytes);
        if (lines > 0) from += lines * pixelBytes * runs[run + LINE_FIELDS - RUN_FIELDS + 1];
        run += lines * LINE_FIELDS;
      }
      const count = runs[run + 1] | 0;
      this.pixel += count;
      if ((flags & RUN_DE) === 0) continue;
      const endsLine = run + RUN_FIELDS < runs.length && (runs[run + RUN_FIELDS + 2] & RUN_DE) === 0;
      if (this.open) this.hasher.add(pixels, from, count * pixelBytes, pixelBytes, endsLine);
      if (this.open?.lines) this.keep(pixels.slice(from, from + count * pixelBytes), continuesLine);
      from += count * pixelBytes;
    }
    this.hasher.flush();
  }

  /** Takes the steady lines from field `run` on, but for the last, which shows that the others ended. Says how many. */
  private takeSteadyLines(
    runs: Float64Array,
    run: number,
    pixels: Uint8Array,
    from: number,
    pixelBytes: number,
  ): number {
    const like = this.open?.lines ? undefined : this.tracker.steadyLine;
    const count = like ? countSteadyLines(runs, run) - 1 : 0;
    const active = runs[run + LINE_FIELDS - RUN_FIELDS + 1] | 0;
    if (count <= 0 || active !== like?.timing.hActive) return 0;
    const blanking = runs[run + 1] + runs[run + RUN_FIELDS + 1] + runs[run + 2 * RUN_FIELDS + 1];
    const clocks = (count * (blanking + active)) | 0;
    this.changeCharacter = runs[run + count * LINE_FIELDS];
    this.tracker.skipLines(count, clocks, this.changeCharacter - runs[run]);
    this.pixel += clocks;
    for (let line = 0, bytes = active * pixelBytes; this.open && line < count; line++)
      this.hasher.add(pixels, from + line * bytes, bytes, pixelBytes, true);
    return count;
  }

  private adopt({ frames, openCharacter }: VideoSummary, line: Uint8Array): void {
    const format = this.format as FormatChange;
    if (line.length > 0) (this.adoptedLines ??= []).push(new Uint8Array(line));
    for (const frame of frames) {
      this.frames.push({ ...frame, format, lineHashes: frame.lineHashes.slice(), lines: this.adoptedLines });
      this.adoptedLines = undefined;
    }
    this.adoptedOpenCharacter = openCharacter;
  }

  private keep(part: Uint8Array, continuesLine: boolean): void {
    const { open } = this;
    if (!open?.lines) return;
    open.lines.push(continuesLine ? Buffer.concat([open.lines.pop() ?? new Uint8Array(0), part]) : part);
    open.keptBytes += part.length;
    if (open.keptBytes > MAX_PICTURE_BYTES) open.lines = undefined;
  }
}
