// Tells whether a receiver has begun to show the picture that it is sent.
import { PIXEL_DE, PIXEL_LOCKED } from '@hdmi-lab/device-protocol';
import { bytesPerPixel, type ColorDepth } from '@hdmi-lab/video';
import { Line } from '../transmitter/pixel-search';

/** Near the end of the last line, but clear of it: a pixel that is lost there is a fault, and no lack of lock. */
const SIGNATURE = { pixels: 8, fromEnd: 24 };
/** More than one batch of the source has. */
const KEPT_PIXELS = 1 << 17;
const LANES = [0, 1, 2];

export class LockWatch {
  /** For each lane, the top bytes of some of the latest pixels that were sent. */
  private signatures: Buffer[] = [];
  private shown: Buffer[] = LANES.map(() => Buffer.alloc(0));

  constructor(private readonly depth: ColorDepth) {}

  onSent(pixels: Uint8Array): void {
    const bytes = SIGNATURE.fromEnd * bytesPerPixel(this.depth);
    if (pixels.length < bytes) return;
    const line = new Line(pixels.slice(-bytes), this.depth > 8);
    this.signatures = LANES.map((lane) =>
      Buffer.from(Array.from({ length: SIGNATURE.pixels }, (_, x) => line.at(x, lane) >> 8)),
    );
  }

  onShown(words: Uint32Array): void {
    const pixels = words.filter((word) => (~word & (PIXEL_DE | PIXEL_LOCKED)) === 0);
    this.shown = this.shown.map((before, lane) =>
      Buffer.concat([before, new Uint8Array(pixels.map((word) => word >> (8 * lane)))]).subarray(-KEPT_PIXELS),
    );
  }

  /** Lanes lock one by one, so each must show something that was sent. Swapped colors are a matter for the checker. */
  get hasLock(): boolean {
    return this.shown.every((lane) => this.signatures.some((signature) => lane.includes(signature)));
  }
}
