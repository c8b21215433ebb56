import type { ActiveFault } from '@hdmi-lab/impairments';
import { scratchBytes, withScratch } from '@hdmi-lab/kernels';
import type { SourceSetup } from '@hdmi-lab/scenario';
import { RUN_DE, RUN_HSYNC, RUN_MUTED, RUN_VSYNC, RunCollector, type SentFrame } from '@hdmi-lab/streams';
import { fillBlack, type ActiveLine } from '@hdmi-lab/video';
import { FrameHasher } from '@hdmi-lab/checker';
import { RasterPainter } from './raster-painter';

/** Draws a source's raster line by line, and notes what a sink should make of each frame. */
export class VideoGenerator {
  readonly runs = new RunCollector();
  /** Frames finished since this list was last replaced. */
  frames: SentFrame[] = [];
  /** Where the frame being drawn started, if one is. */
  openFrameCharacter?: number;
  private readonly painter: RasterPainter;
  private readonly hasher = new FrameHasher();
  private readonly shifters: readonly ActiveFault[];
  /** The flags of blanking without sync. */
  private readonly idleFlags: number;

  constructor(
    private readonly setup: SourceSetup,
    faults: readonly ActiveFault[],
  ) {
    const { mode } = setup;
    this.painter = new RasterPainter(setup);
    this.shifters = faults.filter(({ effect }) => effect.syncShift);
    this.idleFlags = (mode.hSyncPolarity === '-' ? RUN_HSYNC : 0) | (mode.vSyncPolarity === '-' ? RUN_VSYNC : 0);
  }

  /** Adds the runs of some lines, and gives their pixels in the caller's scratch memory. */
  draw(firstLine: number, endLine: number): Uint8Array {
    const { raster, avmute } = this.setup;
    const pixels = this.painter.paintLines(firstLine, endLine);
    const quietPixel = this.shifters.length === 0 ? raster.vsyncAtOrAfter(firstLine * raster.hTotal) : 0;
    let at = 0;
    for (let index = firstLine; index < endLine; index++) {
      const active = raster.activeLine(index);
      const isMuted = avmute.length > 0 && this.isMuted(index);
      const mutedFlag = isMuted ? RUN_MUTED : 0;
      if (active && (index + 1) * raster.hTotal <= quietPixel) this.addSteadyRuns(index, mutedFlag);
      else this.addRuns(index, active !== undefined, mutedFlag);
      if (!active) continue;
      if (active.frame >= 0) this.noteLine(pixels, at, index, active, isMuted);
      at += this.painter.lineBytes;
    }
    this.hasher.flush();
    return pixels;
  }

  private isMuted(index: number): boolean {
    const { raster, avmute } = this.setup;
    const frame = Math.floor((index * raster.hTotal - raster.frameStart(0)) / raster.framePixels);
    return avmute.some((range) => frame >= range.frame && frame < range.frame + range.frames);
  }

  /** For an active line without VSYNC, whose syncs no fault moves. */
  private addSteadyRuns(index: number, mutedFlag: number): void {
    const { runs } = this;
    const { raster, mode, packing } = this.setup;
    const start = index * raster.hTotal;
    const flags = this.idleFlags | mutedFlag;
    runs.add(packing.characterOf(start), mode.hSync, flags ^ RUN_HSYNC);
    runs.add(packing.characterOf(start + mode.hSync), mode.hBack, flags);
    runs.add(packing.characterOf(start + raster.hStart), mode.hActive, flags | RUN_DE);
    if (mode.hFront > 0) runs.add(packing.characterOf(start + raster.hStart + mode.hActive), mode.hFront, flags);
  }

  private addRuns(index: number, isActive: boolean, mutedFlag: number): void {
    const { raster, mode, packing } = this.setup;
    const { hTotal, hStart } = raster;
    const start = index * hTotal;
    let hShift = 0;
    let vShift = 0;
    for (const { schedule, effect } of this.shifters) {
      const shift = schedule.isOpen(packing.characterOf(start))
        ? effect.syncShift?.(packing.characterOf(start))
        : undefined;
      hShift += shift?.hPixels ?? 0;
      vShift += shift?.vPixels ?? 0;
    }

    let flags = this.idleFlags | mutedFlag;
    for (let x = 0, pixels; x < hTotal; x += pixels) {
      if (isActive && x === hStart) {
        this.runs.add(packing.characterOf(start + x), (pixels = mode.hActive), flags | RUN_DE);
        continue;
      }
      const sinceHsync = hShift === 0 ? x : (((x - hShift) % hTotal) + hTotal) % hTotal;
      const sinceVsync = start + x - vShift - raster.vsyncAtOrAfter(start + x - vShift);
      const inHsync = sinceHsync < mode.hSync;
      const inVsync = sinceVsync >= 0;
      pixels = Math.min(
        (isActive && x < hStart ? hStart : hTotal) - x,
        (inHsync ? mode.hSync : hTotal) - sinceHsync,
        (inVsync ? mode.vSync * hTotal : 0) - sinceVsync,
      );
      flags = (this.idleFlags ^ (inHsync ? RUN_HSYNC : 0) ^ (inVsync ? RUN_VSYNC : 0)) | mutedFlag;
      this.runs.add(packing.characterOf(start + x), pixels, flags);
    }
  }

  private noteLine(pixels: Uint8Array, at: number, index: number, { frame, line }: ActiveLine, isMuted: boolean): void {
    const { mode, raster, encoding, packing } = this.setup;
    const { hasher } = this;
    const { lineBytes, pixelBytes } = this.painter;
    if (isMuted) {
      withScratch(() => {
        const black = scratchBytes(lineBytes);
        fillBlack(black, encoding, packing.depth);
        hasher.add(black, 0, lineBytes, pixelBytes, true);
        hasher.flush();
      });
    } else {
      hasher.add(pixels, at, lineBytes, pixelBytes, true);
    }

    const firstPixel = index * raster.hTotal + raster.hStart;
    const startCharacter = (this.openFrameCharacter ??= packing.characterOf(firstPixel));
    if (line < raster.height - 1) return;
    this.frames.push({
      index: frame,
      startCharacter,
      endCharacter: packing.characterOf(firstPixel + mode.hActive),
      ...hasher.take(),
    });
    this.openFrameCharacter = undefined;
  }
}
