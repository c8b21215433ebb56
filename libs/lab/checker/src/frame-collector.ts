import { inScratch, withScratch } from '@hdmi-lab/kernels';
import { RasterTracker } from '@hdmi-lab/sink';
import {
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

  /** Every later frame starts at or after this. */
  get reachedCharacter(): number {
    return this.endCharacter;
  }

  setFormat(format: FormatChange): void {
    if (this.format) this.tracker.repack(packingOf(this.format), packingOf(format));
    this.format = format;
  }

  push(batch: MediaBatch): void {
    const { runs, summary } = batch;
    if (summary) this.adopt(summary);
    const pixelBytes = bytesPerPixel(this.format?.packingDepth ?? 8);
    withScratch(() => {
      const pixels = inScratch(batch.pixels);
      for (let run = 0, from = 0; run < runs.length; run += RUN_FIELDS) {
        const count = runs[run + 1] | 0;
        const flags = runs[run + 2] | 0;
        const continuesLine = (flags & this.flags & RUN_DE) !== 0 && this.flags >= 0;
        if (flags !== this.flags) {
          if (!continuesLine) this.hasher.endLine(pixelBytes);
          this.tracker.change((this.changeCharacter = runs[run]), this.pixel, (this.flags = flags));
        }
        this.pixel += count;
        if ((flags & RUN_DE) === 0) continue;
        const endsLine = run + RUN_FIELDS < runs.length && (runs[run + RUN_FIELDS + 2] & RUN_DE) === 0;
        if (this.open) this.hasher.add(pixels, from, count * pixelBytes, pixelBytes, endsLine);
        if (this.open?.lines) this.keep(pixels.slice(from, from + count * pixelBytes), continuesLine);
        from += count * pixelBytes;
      }
      this.hasher.flush();
    });
    this.endCharacter = batch.endCharacter;
  }

  finish(): void {
    this.changeCharacter = this.endCharacter;
    this.tracker.finish(this.pixel);
    this.adoptedOpenCharacter = undefined;
    this.endCharacter = Infinity;
  }

  private adopt({ frames, openCharacter }: VideoSummary): void {
    const format = this.format as FormatChange;
    for (const frame of frames) this.frames.push({ ...frame, format, lineHashes: frame.lineHashes.slice() });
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
