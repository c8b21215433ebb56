import { ratio } from '@hdmi-lab/ratios';
import { inScratch, scratchWords, withScratch } from '@hdmi-lab/kernels';
import {
  countSteadyLines,
  LINE_FIELDS,
  packingOf,
  RUN_DE,
  RUN_FIELDS,
  RUN_MUTED,
  RUN_SYNCS,
  type FormatChange,
  type MediaBatch,
  type SymbolBatch,
} from '@hdmi-lab/streams';
import { controlCharacter, CTL_IDLE } from '@hdmi-lab/tmds';
import { Packing } from '@hdmi-lab/video';
import { BlankingEncoder, FLAG_HDMI } from './blanking-encoder';
import { Scrambler } from './scrambler';
import { scramblesAt, type SourceDefects, type SourceSettings } from './settings';
import { VideoEncoder } from './video-encoder';
import { LOOKAHEAD_CHARACTERS } from './window';

const NO_PIXELS = new Uint8Array(0);

/** The source core: media in, symbols out. Its output lags by at most `LOOKAHEAD_CHARACTERS`. */
export class Transmitter {
  private readonly blanking: BlankingEncoder;
  private readonly video = new VideoEncoder(new Packing(8));
  private scrambler?: Scrambler;
  private clockHz = ratio(0);
  private modeFlag = 0;
  /** The pixel clock that the input has reached, and that at which video last ended. */
  private pixel = 0;
  private videoEndPixel = -Infinity;
  private isInVideo = false;
  /** The character of the first word being written. */
  private batchStart = 0;

  constructor(
    settings: SourceSettings,
    private readonly emit: (batch: SymbolBatch) => void,
    private readonly defects: SourceDefects = {},
  ) {
    this.blanking = new BlankingEncoder(settings, defects);
    this.blanking.multiplexer.setAudio(settings.audio);
  }

  /** Characters sent so far. */
  get characters(): number {
    return this.blanking.cursor;
  }

  /** The user's packets that have not gone out yet. */
  get waitingPackets(): number {
    return this.blanking.multiplexer.auxiliary.length;
  }

  /** For a core that comes out of reset in the middle of a run. Call it before anything else. */
  startAt(character: number): void {
    this.blanking.cursor = character;
  }

  /** Audio starts afresh if its settings are a different object. */
  configure(settings: SourceSettings): void {
    if (settings.audio !== this.blanking.settings.audio) this.blanking.multiplexer.setAudio(settings.audio);
    this.blanking.settings = settings;
  }

  setFormat(format: FormatChange): void {
    const { clockHz } = format;
    const isNewClock = clockHz.numerator !== this.clockHz.numerator || clockHz.denominator !== this.clockHz.denominator;
    if (isNewClock || format.dualLink !== this.video.packing.dualLink) this.finish();
    else if (this.isInVideo) this.sendBatch(NO_PIXELS, 0, 0, () => this.endVideo());

    this.clockHz = clockHz;
    const isScrambled = !format.dualLink && scramblesAt(clockHz, this.blanking.settings.scrambling);
    this.scrambler = isScrambled ? (this.scrambler ?? new Scrambler(this.blanking.cursor, this.defects)) : undefined;
    this.blanking.isScrambled = isScrambled;
    this.modeFlag = format.mode === 'hdmi' ? FLAG_HDMI : 0;
    this.video.packing = this.blanking.generalControl.packing = packingOf(format);
    this.pixel = this.video.packing.pixelOf(format.startCharacter);
    this.videoEndPixel = -Infinity;
  }

  push(batch: MediaBatch): void {
    const { runs } = batch;
    let pixels = 0;
    for (let run = 0; run < runs.length; run += RUN_FIELDS) pixels += runs[run + 1];
    this.blanking.multiplexer.add(batch);
    this.sendBatch(batch.pixels, runs.length / RUN_FIELDS, pixels, () => {
      for (let run = 0; run < runs.length;) {
        const lines = this.isInVideo && this.blanking.maySteady ? this.takeSteadyLines(runs, run) : 0;
        if (lines === 0) this.takeRun(runs[run + 1] | 0, runs[run + 2] | 0);
        run += lines === 0 ? RUN_FIELDS : lines * LINE_FIELDS;
      }
      if (!this.isInVideo) this.blanking.encodeAhead(this.inputCharacter);
    });
  }

  /** Sends what was held back to look ahead. */
  finish(): void {
    this.sendBatch(NO_PIXELS, 0, 0, () => {
      if (this.isInVideo) this.endVideo();
      this.blanking.encodeToEnd(this.inputCharacter);
    });
  }

  private get inputCharacter(): number {
    return Math.max(this.blanking.cursor, this.video.packing.characterOf(this.pixel, this.videoEndPixel));
  }

  private sendBatch(pixels: Uint8Array, runCount: number, pixelClocks: number, fill: () => void): void {
    withScratch(() => {
      const { blanking, video } = this;
      const start = (this.batchStart = blanking.cursor);
      const capacity = Math.max(0, video.packing.characterOf(this.pixel + pixelClocks) - start) + LOOKAHEAD_CHARACTERS;
      const links = [scratchWords(capacity)];
      // The second link carries no syncs (†).
      if (video.packing.dualLink) links.push(scratchWords(capacity).fill(controlCharacter(0, CTL_IDLE)));

      blanking.writeTo(links[0]);
      video.begin(inScratch(pixels), runCount);
      fill();
      const count = blanking.cursor - start;
      const periods = blanking.periods.take();
      if (count === 0) return;
      this.emit(
        this.encodeVideo({
          kind: 'symbols',
          startCharacter: start,
          clockHz: this.clockHz,
          links: links.map((words) => words.subarray(0, count)),
          lostLanes: 0,
          periods,
        }),
      );
    });
  }

  /** Completes a batch that has only its blanking. */
  private encodeVideo(batch: SymbolBatch): SymbolBatch {
    const { scrambler, video } = this;
    const { links, startCharacter, periods } = batch;
    const { editPlain } = this.defects;
    if (scrambler) {
      scrambler.begin(links[0], startCharacter, periods);
      video.encodeScrambled(links[0], scrambler, editPlain && (() => editPlain(batch)));
      scrambler.scrambleBlanking(links[0].length);
    } else {
      video.encode(links);
      editPlain?.(batch);
    }
    return batch;
  }

  /** Takes the steady lines that follow the video under way, from field `at` of `runs`. Says how many it took. */
  private takeSteadyLines(runs: Float64Array, at: number): number {
    const { blanking, video, pixel } = this;
    const { packing } = video;
    const most = packing.dualLink ? 0 : countSteadyLines(runs, at);
    if (most === 0) return 0;
    const hsyncFrom = runs[at + 1] | 0;
    const hsyncTo = hsyncFrom + (runs[at + RUN_FIELDS + 1] | 0);
    const videoFrom = hsyncTo + (runs[at + 2 * RUN_FIELDS + 1] | 0);
    const activePixels = runs[at + 3 * RUN_FIELDS + 1] | 0;
    const linePixels = videoFrom + activePixels;
    if (linePixels % packing.groupPixels !== 0) return 0;

    const start = packing.characterOf(pixel, pixel);
    const flags = (runs[at + 2] & (RUN_SYNCS | RUN_MUTED)) | this.modeFlag;
    const shape = {
      hsyncFrom: packing.characterOf(pixel + hsyncFrom, pixel) - start,
      hsyncTo: packing.characterOf(pixel + hsyncTo, pixel) - start,
      videoFrom: packing.characterOf(pixel + videoFrom, pixel) - start,
      characters: (linePixels / packing.groupPixels) * packing.groupCharacters,
      idleSyncs: flags & RUN_SYNCS,
      isHdmi: this.modeFlag !== 0,
    };
    // A core that has been pushed off its raster must first catch up.
    if (blanking.cursor !== packing.characterOf(pixel)) return 0;
    const count = blanking.encodeSteady(start, shape, flags, most);
    for (let line = 0; line < count; line++) {
      const lineStart = start + line * shape.characters;
      video.endPeriod((this.videoEndPixel = this.pixel), blanking.cursor - this.batchStart);
      const firstPixel = lineStart + shape.videoFrom;
      blanking.skipVideo(
        firstPixel + video.addPixels(this.pixel + videoFrom, activePixels, firstPixel - this.batchStart),
      );
      this.pixel += linePixels;
    }
    return count;
  }

  private takeRun(pixels: number, flags: number): void {
    const { blanking } = this;
    if (flags & RUN_DE) {
      if (!this.isInVideo) blanking.encodeToVideo(this.inputCharacter);
      this.isInVideo = true;
      blanking.skipVideo(blanking.cursor + this.video.addPixels(this.pixel, pixels, blanking.cursor - this.batchStart));
    } else {
      if (this.isInVideo) this.endVideo();
      blanking.change(this.inputCharacter, (flags & (RUN_SYNCS | RUN_MUTED)) | this.modeFlag);
    }
    this.pixel += pixels;
  }

  private endVideo(): void {
    const { blanking } = this;
    this.isInVideo = false;
    this.videoEndPixel = this.pixel;
    blanking.skipVideo(blanking.cursor + this.video.endPeriod(this.pixel, blanking.cursor - this.batchStart));
    blanking.endVideo();
  }
}
