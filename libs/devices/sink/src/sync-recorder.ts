import { RUN_HSYNC, RUN_SYNCS, RUN_VSYNC } from '@hdmi-lab/streams';

/**
 * One wrong bit turns a control symbol into the one with the other VSYNC level, so a level must last this long to
 * count. A true VSYNC lasts a line or more.
 */
const MIN_VSYNC_PIXELS = 16;
/** A video guard band carries no syncs, so an edge in this many pixels before a line goes unseen. */
const GUARD_PIXELS = 2;
/** Several lines' worth, even of syncs that are broken. */
const MAX_CHANGES = 64;

export interface Edge {
  readonly character: number;
  readonly pixel: number;
}

/** The first changes of the sync bits in a stretch of blanking, glitches included. */
export class SyncChanges {
  count = 0;
  readonly characters = new Float64Array(MAX_CHANGES);
  /** `RUN_HSYNC`, `RUN_VSYNC` or both. */
  readonly bits = new Uint8Array(MAX_CHANGES);

  add(character: number, bits: number): void {
    const last = this.count - 1;
    if (last >= 0 && this.characters[last] === character) {
      if ((this.bits[last] ^= bits) === 0) this.count--;
    } else if (this.count < MAX_CHANGES) {
      this.characters[this.count] = character;
      this.bits[this.count++] = bits;
    }
  }
}

/** Keeps the sync edges of one stretch of blanking: as many as it takes to measure it, however long it is. */
export class SyncRecorder {
  /** The levels now; VSYNC's with glitches left out. */
  hsync = false;
  vsync = false;
  hsyncEdges = 0;
  /** Pixel clocks of the first HSYNC edge and of the last four, newest first. */
  firstHsyncPixel = 0;
  readonly lastHsyncPixels = [0, 0, 0, 0];
  /** The last two VSYNC edges, oldest first. */
  vsyncEdges: Edge[] = [];
  readonly changes = new SyncChanges();
  private levels = 0;
  private hasOddVsyncEdges = false;
  private candidate?: Edge;
  /** Of a raster with no back porch, whose HSYNC ends where the wire no longer shows it. */
  private hiddenPulse?: { level: boolean; pixels: number };

  /** Whether the blanking so far has held just this many HSYNC edges, and nothing is left in doubt. */
  hasOnlyHsyncEdges(edges: number): boolean {
    const { changes } = this;
    for (let change = 0; change < changes.count; change++) if (changes.bits[change] !== RUN_HSYNC) return false;
    const isSettled = !this.candidate && !this.hiddenPulse && this.vsyncEdges.length === 0;
    return isSettled && this.hsyncEdges === edges && changes.count === edges;
  }

  /** Starts from these levels, with no edge. */
  preset(flags: number): void {
    this.hsync = (flags & RUN_HSYNC) !== 0;
    this.vsync = (flags & RUN_VSYNC) !== 0;
    this.levels = flags & RUN_SYNCS;
    this.hiddenPulse = undefined;
    this.clear();
  }

  clear(): void {
    this.hsyncEdges = this.changes.count = 0;
    this.hasOddVsyncEdges = false;
    this.candidate = undefined;
    if (this.vsyncEdges.length > 0) this.vsyncEdges = [];
  }

  /** Takes the levels from `pixel` on. */
  record(character: number, pixel: number, flags: number): void {
    this.settle(pixel);
    if ((flags & RUN_SYNCS) !== this.levels) this.changes.add(character, (flags & RUN_SYNCS) ^ this.levels);
    this.levels = flags & RUN_SYNCS;
    if (((flags & RUN_HSYNC) !== 0) !== this.hsync) this.addHsyncEdge(pixel);
    if (((flags & RUN_VSYNC) !== 0) === this.vsync) this.candidate = undefined;
    else this.candidate ??= { character, pixel };
  }

  /** Accepts a change of VSYNC that has lasted until `pixel`. */
  settle(pixel: number): void {
    if (this.candidate && pixel - this.candidate.pixel >= MIN_VSYNC_PIXELS) this.addVsyncEdge(this.candidate);
  }

  /**
   * Ends the blanking at a line's first pixel, and with it any pulse that has no back porch. `lastLine` is the line
   * before, if it was seen. Says whether this has just shown that HSYNC's polarity was being misread.
   */
  close(line: Edge, lastLine: { endPixel: number; pixels: number } | undefined): boolean {
    const { pixel } = line;
    this.settle(pixel);
    const last = this.lastHsyncPixels;
    const hTotal = last[0] - last[2];
    const hasBlankLines = this.hsyncEdges >= 4 ? hTotal === last[1] - last[3] : this.hsyncEdges === 3 && !lastLine;
    // Damage can start a line anywhere, and that shows nothing about the raster.
    const isInStep = hasBlankLines && (!lastLine || (pixel - lastLine.endPixel + lastLine.pixels) % hTotal === 0);
    let isNews = false;
    if (isInStep) {
      // The blank lines show how long the present level lasts. One that is due to end by now is the pulse. So is the
      // shorter one if it runs a little way into the line.
      const pixels = last[1] - last[2];
      const overrun = last[0] + pixels - pixel;
      const isPulse = overrun >= -GUARD_PIXELS && overrun <= (2 * pixels < hTotal ? (lastLine?.pixels ?? 0) / 2 : 0);
      isNews = isPulse && !this.hiddenPulse;
      this.hiddenPulse = isPulse ? { level: this.hsync, pixels } : undefined;
      if (isNews && lastLine) this.firstHsyncPixel = lastLine.endPixel + ((last[0] - lastLine.endPixel) % hTotal);
    }
    if (this.hiddenPulse?.level === this.hsync && this.hsyncEdges > 0) {
      this.addHsyncEdge(Math.min(pixel, last[0] + this.hiddenPulse.pixels));
      this.levels ^= RUN_HSYNC;
    }

    // A change just before the line ends a pulse if one is open, or may have been when the stream began.
    if (this.candidate && (this.hasOddVsyncEdges || !lastLine)) this.addVsyncEdge(this.candidate);
    if (!this.hasOddVsyncEdges || !lastLine || !isInStep) return isNews;
    const sinceRise = pixel - this.vsyncEdges[this.vsyncEdges.length - 1].pixel;
    if (sinceRise % hTotal === 0) {
      this.addVsyncEdge(line);
      this.levels ^= RUN_VSYNC;
    }
    return isNews;
  }

  /** Whether the blank lines after a line have just shown that HSYNC ends where that line began. */
  endsAtLineStart(lineStartPixel: number, linePixels: number): boolean {
    const last = this.lastHsyncPixels;
    const hTotal = last[0] - last[2];
    if (this.hiddenPulse || this.hsyncEdges < 4 || hTotal !== last[1] - last[3]) return false;
    const end = [0, 1].find((index) => (last[index] - lineStartPixel) % hTotal === 0);
    if (end === undefined) return false;
    const endPixel = lineStartPixel + linePixels;
    this.firstHsyncPixel = endPixel + ((last[1 - end] - endPixel) % hTotal);
    return true;
  }

  private addHsyncEdge(pixel: number): void {
    const last = this.lastHsyncPixels;
    this.hsync = !this.hsync;
    // A line ends with the levels from before it, which a hidden pulse has since left.
    if (this.hiddenPulse && this.hsyncEdges === 1 && pixel === last[0]) return void (this.hsyncEdges = 0);
    if (this.hsyncEdges++ === 0) this.firstHsyncPixel = pixel;
    last[3] = last[2];
    last[2] = last[1];
    last[1] = last[0];
    last[0] = pixel;
  }

  private addVsyncEdge(edge: Edge): void {
    this.vsync = !this.vsync;
    this.vsyncEdges = [...this.vsyncEdges.slice(-1), edge];
    this.hasOddVsyncEdges = !this.hasOddVsyncEdges;
    this.candidate = undefined;
  }
}
