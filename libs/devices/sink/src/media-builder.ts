import { kernels, scratchBytes } from '@hdmi-lab/kernels';
import { RUN_DE, RUN_HSYNC, RUN_MUTED, RUN_UNLOCKED, RunCollector } from '@hdmi-lab/streams';
import { DEFAULT_ENCODING, fillBlack, Packing } from '@hdmi-lab/video';
import type { SteadyLines } from './observer';
import type { RasterTracker } from './raster-tracker';

/** Room before the video bytes for the last character of the batch before, which deep color may still need. */
const CARRY_BYTES = 3;

/** The sink's gearbox: from characters back to pixel clocks, as runs of equal flags and the pixels under DE. */
export class MediaBuilder {
  packing = new Packing(8);
  encoding = DEFAULT_ENCODING;
  flags = RUN_UNLOCKED;
  /** Shows black, as under AVMUTE. */
  isDark = false;
  /** Just past the latest video period since lock. */
  videoEndCharacter = -Infinity;
  videoBytes: Uint8Array[] = [];
  videoByteCount = CARRY_BYTES;
  readonly runs = new RunCollector();

  private runStartCharacter = 0;
  /** Pixel clocks handed on so far, and the same point as `packing` counts it. */
  private totalPixels = 0;
  private gridPixel = 0;
  /** Of the video run under way. */
  private runPixels = 0;
  private readonly carry = new Uint8Array(CARRY_BYTES);
  /** Where deep color and dual link put their pixels. At 8 bits the video bytes are the pixels. */
  private unpacked: Uint8Array = new Uint8Array(0);
  private unpackedCount = 0;
  private takenByteCount = CARRY_BYTES;
  private takenUnpackedCount = 0;

  constructor(private readonly tracker: RasterTracker) {}

  /** Allocates for a batch, from the caller's scratch memory. */
  begin(characters: number, linkCount: number): void {
    const length = CARRY_BYTES + 3 * characters + 3;
    this.videoBytes = linkCount === 1 ? [scratchBytes(length)] : [scratchBytes(length), scratchBytes(length)];
    for (let byte = 0; byte < CARRY_BYTES; byte++) this.videoBytes[0][byte] = this.carry[byte];
    // A GCP may switch to deep color at any time. Scratch that is never touched costs nothing.
    this.unpacked = scratchBytes(6 * characters);
    this.videoByteCount = this.takenByteCount = CARRY_BYTES;
    this.unpackedCount = this.takenUnpackedCount = 0;
  }

  /** Changes the flags in `mask` from `character` on. */
  setFlags(character: number, mask: number, values: number): void {
    const flags = (this.flags & ~mask) | values;
    if (flags === this.flags) return;
    const endsVideo = (this.flags & ~flags & RUN_DE) !== 0;
    if (endsVideo) this.videoEndCharacter = character;
    this.closeRun(character);
    if (endsVideo) this.gridPixel = this.packing.pixelOf(character, character);
    this.flags = flags;
    this.runStartCharacter = character;
    this.tracker.change(character, this.totalPixels, flags);
  }

  /** Takes the characters just decoded into `videoBytes`. */
  takeVideo(character: number, count: number): void {
    const startsPeriod = (this.flags & RUN_DE) === 0;
    if (startsPeriod) this.setFlags(character, RUN_DE, RUN_DE);
    const { packing, videoByteCount, unpackedCount } = this;
    this.runPixels += this.unpack(character, count, startsPeriod);
    if (this.flags & RUN_MUTED || this.isDark)
      fillBlack(this.pixelsSince(videoByteCount, unpackedCount), this.encoding, packing.depth);
  }

  /** Takes lines that follow the video just ended, and whose own has been decoded into `videoBytes`. */
  takeSteadyLines({ start, count, shape, timing }: SteadyLines): void {
    const { runs, flags } = this;
    const end = start + count * shape.characters;
    for (let line = start; line < end; line += shape.characters) {
      runs.add(line, timing.hFront, flags);
      runs.add(line + shape.hsyncFrom, timing.hSync, flags ^ RUN_HSYNC);
      runs.add(line + shape.hsyncTo, timing.hBack, flags);
      runs.add(line + shape.videoFrom, timing.hActive, flags | RUN_DE);
      this.unpack(line + shape.videoFrom, shape.characters - shape.videoFrom, true);
    }
    const pixels = count * (timing.hFront + timing.hSync + timing.hBack + timing.hActive);
    this.runStartCharacter = this.videoEndCharacter = end;
    this.totalPixels += pixels;
    this.gridPixel += pixels;
    this.tracker.skipLines(count, pixels, end - start);
  }

  /** Ends the batch at `character`. The result is valid until the scratch memory is given back. */
  take(character: number): { runs: Float64Array; pixels: Uint8Array } {
    this.closeRun(character);
    const pixels = this.pixelsSince(this.takenByteCount, this.takenUnpackedCount);
    this.takenByteCount = this.videoByteCount;
    this.takenUnpackedCount = this.unpackedCount;
    for (let byte = 0; byte < CARRY_BYTES; byte++)
      this.carry[byte] = this.videoBytes[0][this.videoByteCount - CARRY_BYTES + byte];
    return { runs: this.runs.take(), pixels };
  }

  /** Call just after `take`. */
  repack(character: number, packing: Packing): void {
    this.tracker.repack(this.packing, packing);
    this.packing = packing;
    this.gridPixel = packing.pixelOf(character);
  }

  finish(): void {
    this.tracker.finish(this.totalPixels);
  }

  /** Says how many pixels the characters completed. */
  private unpack(character: number, count: number, startsPeriod: boolean): number {
    const { packing, videoBytes, videoByteCount, unpacked, unpackedCount } = this;
    this.videoByteCount += 3 * count;
    if (packing.dualLink) {
      joinLinks(videoBytes, videoByteCount, count, unpacked.subarray(unpackedCount));
      this.unpackedCount += 6 * count;
      return 2 * count;
    }
    if (!packing.isDeep) return count;

    // A period's first character only starts a pixel, whatever its phase.
    const skipped = startsPeriod ? 1 : 0;
    const pixels = kernels.unpackDeepColor(
      videoBytes[0],
      videoByteCount + 3 * skipped,
      count - skipped,
      packing.depth,
      packing.phaseOf(character + skipped),
      unpacked,
      unpackedCount,
    );
    this.unpackedCount += 6 * pixels;
    return pixels;
  }

  private pixelsSince(videoByteCount: number, unpackedCount: number): Uint8Array {
    return this.packing.isDeep || this.packing.dualLink
      ? this.unpacked.subarray(unpackedCount, this.unpackedCount)
      : this.videoBytes[0].subarray(videoByteCount, this.videoByteCount);
  }

  private closeRun(character: number): void {
    const isVideo = (this.flags & RUN_DE) !== 0;
    const pixels = isVideo ? this.runPixels : this.packing.pixelOf(character, this.videoEndCharacter) - this.gridPixel;
    if (pixels <= 0) return;
    this.runs.add(this.runStartCharacter, pixels, this.flags);
    this.runStartCharacter = character;
    this.totalPixels += pixels;
    this.gridPixel += pixels;
    this.runPixels = 0;
  }
}

/** Dual-link DVI has even pixels on the first link, and odd ones on the second. */
function joinLinks([even, odd]: Uint8Array[], from: number, characters: number, pixels: Uint8Array): void {
  for (let index = 0; index < 3 * characters; index += 3) {
    for (let byte = 0; byte < 3; byte++) {
      pixels[2 * index + byte] = even[from + index + byte];
      pixels[2 * index + 3 + byte] = odd[from + index + byte];
    }
  }
}
