// Finds lines, fields and frames in DE and the syncs. Sync polarity is not known beforehand, but the levels around a
// pixel are the idle ones unless the blank lines say otherwise, so each stretch of blanking is judged when the next
// line starts.
import { RUN_DE, RUN_UNLOCKED } from '@hdmi-lab/streams';
import type { Packing, Polarity } from '@hdmi-lab/video';
import { SyncRecorder, type Edge, type SyncChanges } from './sync-recorder';

export interface LineTiming {
  readonly hActive: number;
  readonly hFront: number;
  readonly hSync: number;
  readonly hBack: number;
  readonly hSyncPolarity: Polarity;
}

/** The blanking between two lines. */
export interface Gap {
  /** Of the pixel that ends it. */
  readonly character: number;
  readonly pixels: number;
  readonly hsyncEdges: number;
  readonly hasVsync: boolean;
  /** Of the line before, where the gap has just the one HSYNC pulse. */
  readonly timing?: LineTiming;
  /** Valid only during the call. */
  readonly syncChanges: SyncChanges;
  /** Whether its blank lines show that the lines so far have no back porch, and were read with the wrong polarity. */
  readonly correctsPolarity: boolean;
}

/** A line whose blanking had one HSYNC pulse and no VSYNC. Its characters count from the end of the line before. */
export interface UsualLine {
  readonly timing: LineTiming;
  readonly hsyncFrom: number;
  readonly hsyncTo: number;
  readonly videoFrom: number;
  /** Set when it has ended. */
  characters: number;
}

/** A VSYNC pulse and its porches, in lines that may have a fraction. What went unseen is undefined. */
export interface VerticalBlanking {
  readonly polarity: Polarity;
  readonly vsyncCharacter?: number;
  readonly frontLines?: number;
  readonly syncLines?: number;
  readonly backLines?: number;
  /** From the nearest leading edge of HSYNC to that of VSYNC. */
  readonly offsetPixels?: number;
  readonly hTotal?: number;
}

export interface Field {
  readonly startCharacter: number;
  readonly lines: number;
  readonly opening: VerticalBlanking;
  readonly closing?: VerticalBlanking;
  /** Which field of an interlaced frame it is; 0 in a progressive one. */
  readonly number: 0 | 1 | 2;
  /** As in a `Gap`, where the stream ends in the blanking that shows it. */
  readonly correctsPolarity: boolean;
}

export interface RasterListener {
  onGap?(gap: Gap): void;
  onFieldStart?(character: number, vsyncCharacter: number | undefined): void;
  onField?(field: Field): void;
  onFrameStart?(character: number): void;
  /** Follows each `onFrameStart`, once it is known whether all of the frame was seen. */
  onFrameEnd?(isComplete: boolean, isInterlaced: boolean): void;
}

/** Whether two fields' VSYNCs are about half a line apart against HSYNC, as interlacing makes them. */
function areHalfALineApart(a: VerticalBlanking, b: VerticalBlanking | undefined): boolean {
  // A VSYNC that was seen but not measured, as when the depth changed just after it, is taken to be on HSYNC.
  const offsetPixels = a.offsetPixels ?? (a.vsyncCharacter === undefined ? undefined : 0);
  const hTotal = a.hTotal ?? b?.hTotal;
  if (offsetPixels === undefined || b?.offsetPixels === undefined || !hTotal) return false;
  return Math.abs(Math.abs(offsetPixels - b.offsetPixels) - hTotal / 2) < hTotal / 8;
}

/** Shorter video is a leftover of reset, and no line. */
const MIN_LINE_PIXELS = 16;
/** No real picture is this much wider than high, and none of this width has a single line. */
const STUB = { aspect: 16, oneLinePixels: 320 };

export class RasterTracker {
  /** Where the stream is: the frame, -1 before the first, and the line from its first active one on into blanking. */
  frame = -1;
  private frameLines = 0;

  private readonly syncs = new SyncRecorder();
  /** Undefined at the start and without lock. */
  private flags?: number;
  private lineStartPixel = 0;
  /** Of the last line, unless none was seen or the pixel clock has changed since. */
  private lineEndPixel?: number;
  private lineEndCharacter = 0;
  private usual?: UsualLine;
  private isMeasurable = true;
  /** How many edges the blanking had had when the depth changed in it. A change of phase moves none by more than a pixel. */
  private edgesAtOtherDepth = { hsync: 0, vsync: 0 };
  private idleSyncs?: { hsync: boolean; vsync: boolean };

  private field?: {
    startCharacter: number;
    lines: number;
    opening: VerticalBlanking;
    isSecond: boolean;
    isFirstVideo: boolean;
    /** Set if no line came before it at all, as after a reset: whether a blank line did. */
    hadBlankLine?: boolean;
  };
  private linePixels = 0;
  private hadLine = false;
  private lastFieldLines = 0;
  private wasInterlaced = false;

  constructor(private readonly listener: RasterListener) {}

  get line(): number {
    const isInLine = this.flags === undefined || (this.flags & RUN_DE) !== 0;
    return Math.max(0, this.frameLines - 1 + (isInLine ? 0 : Math.ceil(this.syncs.hsyncEdges / 2)));
  }

  /** Just after a line has ended: that line, if it and the one before were alike, so that more such may follow. */
  get steadyLine(): UsualLine | undefined {
    const { usual, linePixels } = this;
    const isLike = usual?.timing.hActive === linePixels && linePixels >= MIN_LINE_PIXELS;
    return isLike && this.syncs.hasOnlyHsyncEdges(0) ? usual : undefined;
  }

  /** Passes over lines like `steadyLine`, which take this long in all, without telling the listener. */
  skipLines(count: number, pixels: number, characters: number): void {
    if (this.field) this.field.lines += count;
    this.frameLines += count;
    this.lineStartPixel += pixels;
    this.lineEndPixel = (this.lineEndPixel as number) + pixels;
    this.lineEndCharacter += characters;
  }

  /** Takes a change of run flags. `pixel` counts pixel clocks from any start. */
  change(character: number, pixel: number, flags: number): void {
    const before = this.flags;
    if (flags & RUN_UNLOCKED) return this.finish(pixel);
    this.flags = flags;
    if (before === undefined) this.syncs.preset(flags);

    const wasInLine = ((before ?? 0) & RUN_DE) !== 0;
    if (flags & RUN_DE) {
      if (!wasInLine) this.startLine(character, pixel);
      return;
    }
    if (wasInLine) {
      this.lineEndPixel = pixel;
      if (this.usual) this.usual.characters = (character - this.lineEndCharacter) | 0;
      this.lineEndCharacter = character;
      this.linePixels = pixel - this.lineStartPixel;
      this.hadLine ||= this.linePixels >= MIN_LINE_PIXELS;
      if (!this.isMeasurable) this.edgesAtOtherDepth = { hsync: 0, vsync: 0 };
      this.isMeasurable = true;
      this.syncs.clear();
    }
    this.syncs.record(character, pixel, flags);
  }

  /** Says that the gearbox changes now. Pixel clocks before and after cannot be measured against each other. */
  repack(before: Packing, after: Packing): void {
    this.usual = undefined;
    if (after.isInStepWith(before)) return;
    // The sink may have had to guess the packing of the first video after lock. A change now shows it guessed wrongly.
    if (this.field?.isFirstVideo) {
      this.listener.onFrameEnd?.(false, false);
      this.field = undefined;
    }
    this.lineEndPixel = undefined;
    this.isMeasurable = false;
    if (after.depth !== before.depth)
      this.edgesAtOtherDepth = { hsync: this.syncs.hsyncEdges, vsync: this.syncs.vsyncEdges.length };
  }

  /** Ends the stream, or a stretch of lock. */
  finish(pixel: number): void {
    const { field, syncs, idleSyncs } = this;
    if (field && idleSyncs && this.flags !== undefined) {
      syncs.settle(pixel);
      const isInBlanking = (this.flags & RUN_DE) === 0;
      const correctsPolarity =
        isInBlanking && field.isFirstVideo && syncs.endsAtLineStart(this.lineStartPixel, this.linePixels);
      const closing =
        isInBlanking && syncs.vsyncEdges.length > 0
          ? this.measureBlanking(idleSyncs.hsync !== correctsPolarity, idleSyncs.vsync)
          : undefined;
      // Without the next VSYNC, a whole blank line or the last field's height shows that no more was to come.
      const isWhole =
        isInBlanking && (closing !== undefined || syncs.hsyncEdges > 2 || field.lines === this.lastFieldLines);
      if (isWhole) this.endField(closing, false, correctsPolarity);
      else this.listener.onFrameEnd?.(false, false);
    }
    this.flags = this.field = this.usual = this.idleSyncs = this.lineEndPixel = undefined;
    this.wasInterlaced = false;
  }

  private startLine(character: number, pixel: number): void {
    const { syncs, lineEndPixel } = this;
    const lastLine = lineEndPixel === undefined ? undefined : { endPixel: lineEndPixel, pixels: this.linePixels };
    const correctsPolarity = syncs.close({ character, pixel }, lastLine) && (this.field?.isFirstVideo ?? true);
    const hasVsync = syncs.vsyncEdges.length > 0;
    const timing =
      lineEndPixel !== undefined && syncs.hsyncEdges === 2 ? this.measureLine(lineEndPixel, pixel) : undefined;
    this.usual = timing && syncs.hasOnlyHsyncEdges(2) ? this.usualLine(timing, character) : undefined;
    if (lineEndPixel !== undefined) {
      this.listener.onGap?.({
        character,
        pixels: pixel - lineEndPixel,
        hsyncEdges: syncs.hsyncEdges,
        hasVsync,
        timing,
        syncChanges: syncs.changes,
        correctsPolarity,
      });
    }
    if (hasVsync) this.startField(character, this.measureBlanking(syncs.hsync, syncs.vsync, true));
    if (this.idleSyncs?.hsync !== syncs.hsync || this.idleSyncs.vsync !== syncs.vsync)
      this.idleSyncs = { hsync: syncs.hsync, vsync: syncs.vsync };
    if (this.field) this.field.lines++;
    this.frameLines++;
    this.lineStartPixel = pixel;
  }

  private usualLine(timing: LineTiming, videoCharacter: number): UsualLine | undefined {
    const { lineEndCharacter: start } = this;
    const { characters } = this.syncs.changes;
    if (timing.hFront <= 0 || timing.hSync <= 0 || timing.hBack <= 0) return undefined;
    const [hsyncFrom, hsyncTo] = [(characters[0] - start) | 0, (characters[1] - start) | 0];
    return { timing, hsyncFrom, hsyncTo, videoFrom: (videoCharacter - start) | 0, characters: 0 };
  }

  private measureLine(lineEndPixel: number, nextLinePixel: number): LineTiming {
    const { hsync, lastHsyncPixels } = this.syncs;
    return {
      hActive: lineEndPixel - this.lineStartPixel,
      hFront: lastHsyncPixels[1] - lineEndPixel,
      hSync: lastHsyncPixels[0] - lastHsyncPixels[1],
      hBack: nextLinePixel - lastHsyncPixels[0],
      hSyncPolarity: hsync ? '-' : '+',
    };
  }

  private measureBlanking(idleHsync: boolean, idleVsync: boolean, endsAtLine = false): VerticalBlanking {
    const { hsync, vsync, hsyncEdges, firstHsyncPixel, lastHsyncPixels, vsyncEdges } = this.syncs;
    const polarity = idleVsync ? '-' : '+';
    const isOver = vsync === idleVsync;
    const rise: Edge | undefined = vsyncEdges.at(isOver ? -2 : -1);
    const fall = isOver ? vsyncEdges.at(-1) : undefined;
    const unmeasured: VerticalBlanking = { polarity, vsyncCharacter: rise?.character };
    if (hsyncEdges < 3) return unmeasured;

    const hTotal = lastHsyncPixels[0] - lastHsyncPixels[2];
    const lastLinePixel = lastHsyncPixels[hsync === idleHsync ? 1 : 0];
    const lines = (from: number | undefined, to: number | undefined): number | undefined =>
      from === undefined || to === undefined ? undefined : (to - from) / hTotal;
    const offsetOf = ({ pixel }: Edge): number =>
      pixel - lastLinePixel - hTotal * Math.round((pixel - lastLinePixel) / hTotal);
    const isHalfALineOff = (edge: Edge): boolean => Math.abs(offsetOf(edge)) >= (hTotal - 1) / 2;
    if (!this.isMeasurable) {
      // What came after the change of packing can still show that a second field starts.
      const before = this.edgesAtOtherDepth;
      const isShown =
        fall && vsyncEdges.length > before.vsync && hsyncEdges >= before.hsync + 3 && isHalfALineOff(fall);
      return isShown ? { ...unmeasured, offsetPixels: offsetOf(fall) } : unmeasured;
    }
    return {
      polarity,
      hTotal,
      vsyncCharacter: rise?.character,
      frontLines: lines(this.lineEndPixel === undefined ? undefined : firstHsyncPixel, rise?.pixel),
      syncLines: lines(rise?.pixel, fall?.pixel),
      backLines: lines(fall?.pixel, endsAtLine ? lastLinePixel : undefined),
      // Where the pulse's start was cut off, its end can still show which field this is. A runt's cannot.
      offsetPixels: rise
        ? offsetOf(rise)
        : fall && (offsetOf(fall) === 0 || isHalfALineOff(fall))
          ? offsetOf(fall)
          : undefined,
    };
  }

  private startField(character: number, opening: VerticalBlanking): void {
    const isSecond = this.field !== undefined && this.endField(opening, true);
    // A VSYNC left over from reset is a runt, or has a line straight after it, and does not mark a frame's start.
    const isRunt = this.frame < 0 && (opening.syncLines ?? 1) < 0.5;
    const isSure = !isRunt && (opening.vsyncCharacter !== undefined || this.syncs.hsyncEdges > 2);
    const hadBlankLine = this.hadLine || this.frame >= 0 || !this.isMeasurable ? undefined : this.syncs.hsyncEdges > 2;
    this.field = isSure
      ? { startCharacter: character, lines: 0, opening, isSecond, isFirstVideo: !this.idleSyncs, hadBlankLine }
      : undefined;
    if (!isSure) return;
    this.listener.onFieldStart?.(character, opening.vsyncCharacter);
    if (isSecond) return;
    this.frame++;
    this.frameLines = 0;
    this.listener.onFrameStart?.(character);
  }

  /** Whether the field is the few lines that a design sends as it leaves reset, before its first true VSYNC. */
  private isStub(closing: VerticalBlanking | undefined): boolean {
    const { lines, opening, hadBlankLine } = this.field as NonNullable<typeof this.field>;
    if (hadBlankLine === undefined || lines > Math.max(1, this.linePixels / STUB.aspect)) return false;
    if (!hadBlankLine || (lines === 1 && this.linePixels >= STUB.oneLinePixels)) return true;
    if (closing?.backLines === undefined) return lines === 1 && opening.syncLines === undefined;
    return Math.abs(closing.backLines - (opening.backLines ?? closing.backLines)) > 1;
  }

  /** Says whether the frame goes on with a second field. */
  private endField(closing: VerticalBlanking | undefined, isFollowed: boolean, correctsPolarity = false): boolean {
    const { startCharacter, lines, opening, isSecond } = this.field as NonNullable<typeof this.field>;
    if (this.isStub(closing)) {
      this.frame--;
      this.listener.onFrameEnd?.(false, false);
      return false;
    }
    // Where the stream ends before the next VSYNC, the field before tells.
    const isInterlaced =
      isSecond || (closing?.offsetPixels === undefined ? this.wasInterlaced : areHalfALineApart(opening, closing));
    const isFirst =
      isInterlaced && !isSecond && Math.abs(opening.offsetPixels ?? 0) < Math.abs(closing?.offsetPixels ?? Infinity);
    this.lastFieldLines = lines;
    this.wasInterlaced = isInterlaced;
    this.listener.onField?.({
      startCharacter,
      lines,
      opening,
      closing,
      number: isFirst ? 1 : isInterlaced ? 2 : 0,
      correctsPolarity,
    });
    if (isFirst && isFollowed) return true;
    this.listener.onFrameEnd?.(isSecond || !isInterlaced, isInterlaced);
    return false;
  }
}
