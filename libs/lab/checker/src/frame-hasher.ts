import { sums } from '@hdmi-lab/ledger';
import { inScratch, kernels, withScratch } from '@hdmi-lab/kernels';
import { LANES } from '@hdmi-lab/tmds';
import { RunningCrc } from './running-crc';

/** Beyond any raster that a scenario can have. Garbage that runs longer still counts toward the CRC. */
const MAX_LINE_BYTES = 6 * 16_384;
const MAX_LINES = 16_384;

export interface FrameHash {
  /** Of the first line. */
  readonly width: number;
  readonly height: number;
  readonly crc32: number;
  readonly lineHashes: Uint32Array;
}

/** Takes a frame's CRC-32, and a hash of each lane of each line for finding where it went wrong. */
export class FrameHasher {
  private width = 0;
  private height = 0;
  /** These two are ledgers, so each frame has its own. */
  private crc = new RunningCrc();
  private lineHashes = sums(new Uint32Array(256 * LANES));
  /** A line that came in parts. */
  private partial?: Uint8Array;
  private partialBytes = 0;
  /** Pixels that the CRC has yet to take in. It goes fastest over many lines at once. */
  private pending?: Uint8Array;
  private pendingFrom = 0;
  private pendingTo = 0;

  /** What it has made of the frame under way. A line counts once it has ended. */
  get progress(): { crc: RunningCrc; lineHashes: Uint32Array; lines: number } {
    return { crc: this.crc, lineHashes: this.lineHashes, lines: this.height };
  }

  /** Takes all or part of a line from a scratch array. Call `flush` before that array is given back. */
  add(pixels: Uint8Array, from: number, length: number, pixelBytes: number, endsLine: boolean): void {
    if (pixels !== this.pending || from !== this.pendingTo) {
      this.flush();
      this.pending = pixels;
      this.pendingFrom = from;
    }
    this.pendingTo = from + length;
    if (endsLine && this.partialBytes === 0)
      return this.hashLine(pixels, from, Math.min(length, MAX_LINE_BYTES), pixelBytes);

    const partial = (this.partial ??= new Uint8Array(MAX_LINE_BYTES));
    const kept = Math.min(length, MAX_LINE_BYTES - this.partialBytes);
    partial.set(pixels.subarray(from, from + kept), this.partialBytes);
    this.partialBytes += kept;
    if (endsLine) this.endLine(pixelBytes);
  }

  /** Ends a line whose last part has been added, if there is one. */
  endLine(pixelBytes: number): void {
    const { partial, partialBytes } = this;
    if (!partial || partialBytes === 0) return;
    this.partialBytes = 0;
    withScratch(() => this.hashLine(inScratch(partial.subarray(0, partialBytes)), 0, partialBytes, pixelBytes));
  }

  flush(): void {
    if (this.pending) this.crc.add(this.pending.subarray(this.pendingFrom, this.pendingTo));
    this.pending = undefined;
  }

  /** Ends the frame, and starts the next. */
  take(): FrameHash {
    this.flush();
    const { width, height, crc, lineHashes } = this;
    this.width = this.height = this.partialBytes = 0;
    this.crc = new RunningCrc();
    this.lineHashes = sums(new Uint32Array(lineHashes.length));
    return { width, height, crc32: crc.value, lineHashes: lineHashes.subarray(0, LANES * Math.min(height, MAX_LINES)) };
  }

  private hashLine(pixels: Uint8Array, from: number, length: number, pixelBytes: number): void {
    const line = this.height++;
    if (line === 0) this.width = Math.floor(length / pixelBytes);
    if (line >= MAX_LINES) return;
    if (LANES * line === this.lineHashes.length) {
      const larger = new Uint32Array(2 * this.lineHashes.length);
      larger.set(this.lineHashes);
      this.lineHashes = sums(larger);
    }
    kernels.hashLine(pixels, from, length, pixelBytes / LANES, this.lineHashes, LANES * line);
  }
}
