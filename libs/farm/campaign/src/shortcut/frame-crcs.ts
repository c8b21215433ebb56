import { RunningCrc } from '@hdmi-lab/checker';
import { withScratch } from '@hdmi-lab/kernels';
import type { SourceSetup } from '@hdmi-lab/scenario';
import { RasterPainter } from '@hdmi-lab/stimulus';

/** Few enough to stay in the processor's cache from painting to summing. */
const BYTES_AT_ONCE = 100_000;

/** The CRCs of the frames that a source draws, worked out without a link. */
export class FrameCrcs {
  /** Of the frames that are complete. */
  readonly frames: number[] = [];
  private open = new RunningCrc();
  private line = 0;
  private readonly painter: RasterPainter;

  constructor(
    private readonly setup: SourceSetup,
    private readonly onFrame?: () => void,
  ) {
    this.painter = new RasterPainter(setup);
  }

  /** Takes the lines that start before a character, and gives the CRC of the frame under way. */
  reach(character: number): number {
    const { raster, packing } = this.setup;
    const { painter } = this;
    const isDue = (line: number): boolean =>
      line < raster.lines && packing.characterOf(line * raster.hTotal) < character;
    const linesAtOnce = Math.ceil(BYTES_AT_ONCE / painter.lineBytes);
    while (isDue(this.line)) {
      const first = this.line++;
      const active = raster.activeLine(first);
      if (!active || active.frame < 0) continue;
      while (this.line - first < linesAtOnce && isDue(this.line) && raster.activeLine(this.line)) this.line++;
      withScratch(() => this.open.add(painter.paintLines(first, this.line)));
      if (active.line + this.line - first < raster.height) continue;
      this.frames.push(this.open.value);
      this.open = new RunningCrc();
      this.onFrame?.();
    }
    return this.open.value;
  }
}
