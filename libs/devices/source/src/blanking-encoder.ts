import { kernels, withScratch, writeLines, type LineShape } from '@hdmi-lab/kernels';
import {
  PERIOD_CODES,
  PeriodCollector,
  RUN_HSYNC,
  RUN_MUTED,
  RUN_SYNCS,
  RUN_VSYNC,
  UNSCRAMBLED_RUN_CODE,
} from '@hdmi-lab/streams';
import {
  controlCharacter,
  CTL_IDLE,
  CTL_ISLAND_PREAMBLE,
  CTL_VIDEO_PREAMBLE,
  GUARD_CHARACTERS,
  islandGuard,
  PACKET_CHARACTERS,
  PREAMBLE_CHARACTERS,
  UNSCRAMBLED_RUN_CHARACTERS,
  VIDEO_GUARD,
} from '@hdmi-lab/tmds';
import { GeneralControl } from './general-control';

import { Multiplexer } from './multiplexer';
import type { SourceDefects, SourceSettings } from './settings';
import { IDLE_CHARACTERS, KEEP_OUT, LEADER_CHARACTERS, LOOKAHEAD_CHARACTERS, PACKET_ROOM_CHARACTERS } from './window';

/** Beside the run flags: the link is in HDMI mode. */
export const FLAG_HDMI = 1 << 8;

/** A GCP that changes AVMUTE must be out within 384 pixels of VSYNC; this leaves it time to get its turn. */
const MUTE_WINDOW_CHARACTERS = 200;

/** Keeps two unscrambled runs of a faulty source apart, and both before HDCP's window. */
const RUN_GAP_CHARACTERS = 64;

/** Writes everything but the pixels: control periods, preambles, guard bands and data islands. */
export class BlankingEncoder {
  readonly multiplexer: Multiplexer;
  readonly generalControl = new GeneralControl();
  /** Whether to mark out the unscrambled run of each field. */
  isScrambled = false;
  /** The next character to write. */
  cursor = 0;
  private words: Uint32Array = new Uint32Array(0);
  private wordsStart = 0;
  /** The periods begun since they were last taken. */
  readonly periods = new PeriodCollector();
  private periodCode = -1;

  /** Changes of flags that the cursor has not reached: character, flags, character, flags. */
  private readonly changes: number[] = [];
  private nextChange = 0;
  private changesEnd = 0;
  private flags = -1;
  /** The levels that mean "no sync": those during video, and before any, the first ones. */
  private idleSyncs = 0;
  private vsyncCharacter = -Infinity;

  /** Packets so far in the open island, or 0 outside one. */
  private islandPackets = 0;
  /** Where the next island's preamble may start. */
  private islandAllowedAt = IDLE_CHARACTERS;
  /** Once video has begun every line gets an island, of a null packet if there is no other. */
  private lineHasIsland = true;
  private lineIsBlank = true;
  /** The lengths of the unscrambled runs that this field is still owed, and where the next may start. */
  private owedRuns: readonly number[] = [];
  private runAllowedAt = Infinity;

  constructor(
    public settings: SourceSettings,
    private readonly defects: SourceDefects,
  ) {
    this.multiplexer = new Multiplexer(defects);
  }

  /** Gives the scratch array to write to, whose first word is the cursor's. */
  writeTo(words: Uint32Array): void {
    this.words = words;
    this.wordsStart = this.cursor;
  }

  /** Announces the flags from `character` on. */
  change(character: number, flags: number): void {
    if (this.flags < 0) {
      this.flags = flags;
      this.idleSyncs = flags & RUN_SYNCS;
    }
    if (this.nextChange >= 256) {
      for (let at = this.nextChange; at < this.changesEnd; at++) this.changes[at - this.nextChange] = this.changes[at];
      this.changesEnd -= this.nextChange;
      this.nextChange = 0;
    }
    this.changes[this.changesEnd++] = character;
    this.changes[this.changesEnd++] = flags;
  }

  /** Writes as far as can be decided, knowing only that no video starts before `character`. */
  encodeAhead(character: number): void {
    this.encode(character - LOOKAHEAD_CHARACTERS, Infinity);
  }

  /** Writes up to the end of the stream. */
  encodeToEnd(character: number): void {
    this.encode(character, character);
    this.closeIsland();
  }

  /** Writes up to a video period's first pixel. */
  encodeToVideo(character: number): void {
    this.encode(character - LEADER_CHARACTERS, character);
    this.closeIsland();
    this.catchUp();
    const isHdmi = (this.flags & FLAG_HDMI) !== 0;
    this.writeControl(character - GUARD_CHARACTERS, isHdmi ? CTL_VIDEO_PREAMBLE : CTL_IDLE);
    if (!isHdmi) this.writeControl(character, CTL_IDLE);
    if (this.cursor < character) this.beginPeriod(PERIOD_CODES['video-guard']);
    while (this.cursor < character) this.write(VIDEO_GUARD);
    this.beginPeriod(PERIOD_CODES.pixels);
    this.catchUp();
    this.idleSyncs = this.flags & RUN_SYNCS;
  }

  /** Steps over video, which may go on in a later call. */
  skipVideo(endCharacter: number): void {
    this.cursor = endCharacter;
  }

  endVideo(): void {
    this.generalControl.videoEndCharacter = this.cursor;
    this.startControl();
    this.lineIsBlank = false;
    this.openWindow();
  }

  /** During video: whether the blanking that follows is free of all that belongs to a VSYNC or a defect. */
  get maySteady(): boolean {
    return (
      this.runAllowedAt === Infinity &&
      this.vsyncCharacter > -Infinity &&
      this.vsyncCharacter + KEEP_OUT.toCharacters <= this.cursor &&
      this.multiplexer.isPlain &&
      !this.defects.idleCharacters
    );
  }

  /**
   * Writes the blanking of up to `most` steady lines, whose flags outside the pulse are `flags`, and says how many. It
   * stops before any that would hold more than their own sound.
   */
  encodeSteady(startCharacter: number, shape: LineShape, flags: number, most: number): number {
    const { multiplexer, settings } = this;
    if (flags !== this.flags || shape.videoFrom < IDLE_CHARACTERS + LEADER_CHARACTERS) return 0;
    const maxIslandPackets = settings.auxiliary && shape.isHdmi ? settings.maxIslandPackets : 0;
    const quietCharacters = maxIslandPackets > 0 ? multiplexer.othersReadyAt - startCharacter : Infinity;
    const count = Math.min(most, Math.floor((quietCharacters - shape.videoFrom) / shape.characters) + 1);
    if (count <= 0) return 0;

    const samples = maxIslandPackets > 0 ? multiplexer.waitingSamples : undefined;
    const { symbolsPerClock } = settings;
    const order = { shape, count, startCharacter, maxIslandPackets, symbolsPerClock, samples };
    withScratch(() => {
      const { periods, samplesTaken } = writeLines(this.words, startCharacter - this.wordsStart, order);
      this.periods.addAll(periods);
      multiplexer.passSamples(samplesTaken);
    });
    return count;
  }

  private encode(horizon: number, videoCharacter: number): void {
    while (this.cursor < horizon) {
      this.catchUp();
      const { cursor, multiplexer } = this;
      if (this.islandPackets > 0) {
        const mayGoOn = this.islandPackets < this.settings.maxIslandPackets && this.fits(cursor, videoCharacter);
        if (mayGoOn && multiplexer.readyAt <= cursor && this.runAllowedAt > cursor) this.writePacket();
        else this.closeIsland();
        continue;
      }

      const start = this.nextIslandStart(videoCharacter);
      const runStart = this.runAllowedAt === Infinity ? Infinity : this.nextRunStart(videoCharacter);
      if (runStart === cursor) this.writeUnscrambledRun();
      else if (start === cursor && runStart > cursor + IDLE_CHARACTERS) this.openIsland();
      else this.fillControl(Math.min(start === cursor ? runStart : start, runStart, horizon), CTL_IDLE);
    }
  }

  /** Where the next island's preamble starts, unless the flags change first. */
  private nextIslandStart(videoCharacter: number): number {
    if (!this.settings.auxiliary || (this.flags & FLAG_HDMI) === 0) return Infinity;
    const due = this.lineHasIsland ? this.multiplexer.readyAt : 0;
    let start = this.onClock(Math.max(this.cursor, this.islandAllowedAt, due));
    if (this.meetsKeepOut(start, start + LEADER_CHARACTERS))
      start = this.onClock(this.vsyncCharacter + KEEP_OUT.toCharacters);
    return start + LOOKAHEAD_CHARACTERS <= videoCharacter ? start : Infinity;
  }

  /** No rule for the run's place is known (†). Ours follows VSYNC's leading edge, as soon as any island has closed. */
  private nextRunStart(videoCharacter: number): number {
    const start = this.onClock(Math.max(this.cursor, this.runAllowedAt));
    return start + LOOKAHEAD_CHARACTERS <= videoCharacter ? start : Infinity;
  }

  private writeUnscrambledRun(): void {
    const [length, ...later] = this.owedRuns;
    for (const end = this.cursor + length; this.cursor < end;) this.fillControl(end, CTL_IDLE, UNSCRAMBLED_RUN_CODE);
    this.islandAllowedAt = this.cursor + IDLE_CHARACTERS;
    this.oweRuns(later, this.cursor + RUN_GAP_CHARACTERS);
  }

  private oweRuns(lengths: readonly number[], fromCharacter: number): void {
    this.owedRuns = lengths;
    this.runAllowedAt = lengths.length > 0 ? fromCharacter : Infinity;
  }

  /** A packet is a whole number of clocks, so an island starts with a clock. */
  private onClock(character: number): number {
    const { symbolsPerClock } = this.settings;
    return symbolsPerClock === 1 ? character : symbolsPerClock * Math.ceil(character / symbolsPerClock);
  }

  private fits(packetStart: number, videoCharacter: number): boolean {
    return packetStart + PACKET_ROOM_CHARACTERS <= videoCharacter && !this.meetsKeepOut(packetStart, packetStart);
  }

  private meetsKeepOut(start: number, packetStart: number): boolean {
    const end = packetStart + PACKET_CHARACTERS + GUARD_CHARACTERS;
    return end > this.vsyncCharacter + KEEP_OUT.fromCharacters && start < this.vsyncCharacter + KEEP_OUT.toCharacters;
  }

  private openIsland(): void {
    this.writeControl(this.cursor + PREAMBLE_CHARACTERS, CTL_ISLAND_PREAMBLE);
    this.writeIslandGuard();
    this.writePacket();
  }

  private closeIsland(): void {
    if (this.islandPackets === 0) return;
    this.islandPackets = 0;
    this.writeIslandGuard();
    this.startControl();
  }

  private startControl(): void {
    this.islandAllowedAt = this.cursor + (this.defects.idleCharacters?.(this.cursor) ?? IDLE_CHARACTERS);
  }

  private writePacket(): void {
    this.catchUp();
    const packet = this.multiplexer.take(this.cursor);
    this.periods.add(this.cursor, (this.periodCode = PERIOD_CODES.packet + 256 * packet[0]));
    // The flag is low only on an island's first packet character.
    const firstFlags = this.islandPackets++ === 0 ? ~1 : ~0;
    this.lineHasIsland = true;
    for (let t = 0, end; t < PACKET_CHARACTERS; t = end) {
      end = Math.min(PACKET_CHARACTERS, t + this.catchUp() - this.cursor) | 0;
      kernels.encodePacket(
        packet,
        t,
        end,
        this.flags & RUN_SYNCS,
        firstFlags,
        this.words,
        (this.cursor - this.wordsStart - t) | 0,
      );
      this.cursor += end - t;
    }
  }

  private writeIslandGuard(): void {
    this.beginPeriod(PERIOD_CODES['island-guard']);
    for (let count = 0; count < GUARD_CHARACTERS; count++) {
      this.catchUp();
      this.write(islandGuard(this.flags & RUN_SYNCS));
    }
  }

  private beginPeriod(code: number): void {
    if (code !== this.periodCode) this.periods.add(this.cursor, (this.periodCode = code));
  }

  private write(word: number): void {
    this.words[this.cursor++ - this.wordsStart] = word;
  }

  private writeControl(end: number, ctl: number): void {
    while (this.cursor < end) this.fillControl(end, ctl);
  }

  /** Stops early where the flags change. */
  private fillControl(
    limit: number,
    ctl: number,
    code = ctl === CTL_IDLE ? PERIOD_CODES.control : PERIOD_CODES.preamble,
  ): void {
    const end = Math.min(limit, this.catchUp());
    this.beginPeriod(code);
    const word = controlCharacter(this.flags & RUN_SYNCS, ctl);
    kernels.fillWords(this.words, (this.cursor - this.wordsStart) | 0, (end - this.wordsStart) | 0, word);
    this.cursor = end;
  }

  /** Applies the changes that the cursor has reached, and gives the character of the next. */
  private catchUp(): number {
    const { changes } = this;
    for (; this.nextChange < this.changesEnd; this.nextChange += 2) {
      if (changes[this.nextChange] > this.cursor) return changes[this.nextChange];
      this.apply(changes[this.nextChange], changes[this.nextChange + 1]);
    }
    return Infinity;
  }

  private apply(character: number, flags: number): void {
    const changed = flags ^ this.flags;
    const leadingEdges = changed & (flags ^ this.idleSyncs);
    this.flags = flags;
    if (leadingEdges & RUN_HSYNC) {
      if (this.lineIsBlank && this.generalControl.videoEndCharacter !== undefined) this.openWindow();
      this.lineIsBlank = true;
    }
    if (leadingEdges & RUN_VSYNC) {
      this.vsyncCharacter = character;
      if (this.isScrambled)
        this.oweRuns(this.defects.unscrambledRuns?.(character) ?? [UNSCRAMBLED_RUN_CHARACTERS], character);
      this.multiplexer.control.clear();
      this.queueGeneralControl(character);
      for (const packet of this.settings.infoFrames) this.multiplexer.control.add(character, packet);
    } else if (changed & RUN_MUTED && character - this.vsyncCharacter < MUTE_WINDOW_CHARACTERS) {
      // A repeater learns of AVMUTE only from the GCP that follows VSYNC.
      this.queueGeneralControl(character);
    }
  }

  private openWindow(): void {
    this.lineHasIsland = false;
    // Until the first VSYNC, deep color is announced on every line, so that a sink has it before the first frame.
    if (this.vsyncCharacter === -Infinity && this.generalControl.packing.isDeep) {
      this.multiplexer.control.clear();
      this.multiplexer.control.add(this.cursor, this.generalControl.build(false));
    }
  }

  private queueGeneralControl(character: number): void {
    this.multiplexer.control.add(character, this.generalControl.build((this.flags & RUN_MUTED) !== 0));
  }
}
