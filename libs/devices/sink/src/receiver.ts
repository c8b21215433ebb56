import { packetTypeOf } from '@hdmi-lab/audio';
import { ratio, ratioValue } from '@hdmi-lab/ratios';
import { withScratch } from '@hdmi-lab/kernels';
import type { GCP, Packet } from '@hdmi-lab/packets';
import {
  NO_AUDIO,
  RUN_DE,
  RUN_MUTED,
  RUN_SYNCS,
  RUN_UNLOCKED,
  type AudioBatch,
  type FormatChange,
  type LinkMode,
  type MediaBatch,
  type SymbolBatch,
} from '@hdmi-lab/streams';
import { PACKET_CHARACTERS } from '@hdmi-lab/tmds';
import { DEFAULT_ENCODING, Packing, type PixelEncoding } from '@hdmi-lab/video';
import { combineObservers } from './combine-observers';
import { DepthControl } from './depth-control';
import { Descrambler, MAX_HELD_CHARACTERS } from './descrambler';
import { EncryptionStatus } from './encryption-status';
import { LaneAligner, type AlignerOutput } from './lane-aligner';
import { MediaBuilder } from './media-builder';
import type { LockEvent, SinkObserver, SteadyLines } from './observer';
import { PacketHandler, type PacketEffects } from './packet-handler';
import { PeriodDecoder, type PeriodOutput } from './period-decoder';
import { RasterTracker } from './raster-tracker';
import type { SinkSettings } from './settings';
import { findSteadyLines, type WordsAhead } from './steady-search';
import { untrueConfigBits } from './tmds-config';

/** Garbage can make a run of every character. Cutting a batch here keeps its message small. */
const MAX_BATCH_ITEMS = 4096;

export type ReceiverMessage = FormatChange | MediaBatch | AudioBatch;

/** The sink core: three bit streams and their clock rate in, media out. */
export class Receiver implements AlignerOutput, PeriodOutput, PacketEffects {
  characters = 0;
  /** Knows the frame and line that the stream has reached. */
  readonly raster: RasterTracker;
  private aligner?: LaneAligner;
  private readonly decoder: PeriodDecoder;
  private readonly descrambler: Descrambler;
  private readonly media: MediaBuilder;
  private readonly packets: PacketHandler;
  private readonly depth: DepthControl;
  private readonly encryption: EncryptionStatus;
  /** The user's observer, and the sink's own. */
  private readonly observers: SinkObserver;
  private clockHz = ratio(0);
  /** What the end of a field asked for; it waits for the blanking. */
  private nextPacking?: Packing;

  constructor(
    private readonly settings: SinkSettings,
    private readonly emit: (message: ReceiverMessage) => void,
    private readonly observer: SinkObserver = {},
  ) {
    this.encryption = new EncryptionStatus(observer);
    const observers = (this.observers = combineObservers([this.encryption, observer]));
    this.raster = new RasterTracker({
      onGap: observer.onGap?.bind(observer),
      onFieldStart: observers.onFieldStart,
      onField: (field) => {
        // An encrypted GCP cannot be read, so the depth stays what it was.
        if (!this.encryption.isEncrypted) this.nextPacking = this.depth.takeField(this.media.packing);
        observer.onField?.(field);
      },
    });
    this.media = new MediaBuilder(this.raster);
    this.decoder = new PeriodDecoder(settings.dviOnly, this, observers);
    this.descrambler = new Descrambler(this.decoder, observer);
    this.packets = new PacketHandler(settings, this, observer);
    this.depth = new DepthControl(observer);
  }

  get mode(): LinkMode {
    return this.decoder.mode;
  }

  get isScrambled(): boolean {
    return this.descrambler.isScrambled;
  }

  get isEncrypted(): boolean {
    return this.encryption.isEncrypted;
  }

  /** How far the aligner is delaying each lane. */
  get laneDelayBits(): number[] {
    return this.aligner?.delayBits ?? [];
  }

  push({ links, startCharacter, clockHz, lostLanes }: SymbolBatch): void {
    withScratch(() => {
      const dualLink = links.length > 1;
      const isNewLink = !this.aligner || dualLink !== this.media.packing.dualLink;
      this.media.begin(links[0].length + MAX_HELD_CHARACTERS, links.length);
      if (
        isNewLink ||
        clockHz.numerator !== this.clockHz.numerator ||
        clockHz.denominator !== this.clockHz.denominator
      ) {
        this.aligner?.reset(startCharacter, 'clock-change');
        this.clockHz = clockHz;
        // What the old stream declared does not hold for the new one.
        this.decoder.mode = 'dvi';
        this.descrambler.setScrambled(startCharacter, false);
        this.nextPacking = undefined;
        this.packets.audio.restart();
        if (this.media.flags & RUN_MUTED) this.media.setFlags(startCharacter, RUN_MUTED, 0);
        this.changeFormat(startCharacter, new Packing(8, dualLink), DEFAULT_ENCODING);
      }
      const aligner = isNewLink ? new LaneAligner(this.settings, links.length, this) : (this.aligner as LaneAligner);
      (this.aligner = aligner).push(links, startCharacter, lostLanes);
      this.characters = startCharacter + links[0].length;
      this.flush(this.characters - this.descrambler.heldCharacters);
    });
  }

  finish(): void {
    if (this.descrambler.heldCharacters > 0) {
      withScratch(() => {
        this.media.begin(MAX_HELD_CHARACTERS, 1);
        this.descrambler.restart();
        this.flush(this.characters);
      });
    }
    this.media.finish();
  }

  takeAligned(links: readonly Uint32Array[], start: number): number | undefined {
    this.observer.onAligned?.(links[0], start);
    if (links.length === 1 && !this.settings.dviOnly) return this.descrambler.push(links[0], start);
    this.decoder.push(links, 0, links[0].length, start);
    return undefined;
  }

  takeLock(event: LockEvent): void {
    this.descrambler.restart();
    if (!event.aligned && (this.media.flags & RUN_UNLOCKED) === 0) {
      this.media.setFlags(event.character, RUN_DE | RUN_UNLOCKED, RUN_UNLOCKED);
      this.media.videoEndCharacter = -Infinity;
      this.depth.loseLock();
      this.observer.onPeriodStart?.('unlocked', event.character);
    }
    this.decoder.restart();
    this.observer.onLock?.(event);
  }

  takeSyncs(character: number, syncs: number): void {
    this.media.setFlags(character, RUN_SYNCS | RUN_UNLOCKED, syncs);
    this.flushIfFull(character);
  }

  takeMode(character: number, mode: LinkMode): void {
    const { packing, encoding } = this.media;
    if (mode === 'hdmi') return this.changeFormat(character, packing, encoding);
    this.media.setFlags(character, RUN_MUTED, 0);
    this.changeFormat(character, new Packing(8, packing.dualLink), DEFAULT_ENCODING);
  }

  get videoBytes(): readonly Uint8Array[] {
    return this.media.videoBytes;
  }

  get videoByteCount(): number {
    return this.media.videoByteCount;
  }

  takeVideo(character: number, count: number): void {
    const { media } = this;
    if (media.videoEndCharacter === -Infinity && (media.flags & RUN_DE) === 0) {
      this.changePacking(character, this.depth.takeFirstLine(character, media.packing));
    }
    if ((media.flags & RUN_DE) === 0) media.isDark = this.isMisconfigured(character);
    media.takeVideo(character, count);
  }

  endVideo(character: number): void {
    this.media.setFlags(character, RUN_DE, 0);
    this.changePacking(character, this.nextPacking);
    this.nextPacking = undefined;
  }

  takeSteadyLines(ahead: WordsAhead): SteadyLines | undefined {
    const { media, observers, settings } = this;
    const like = this.raster.steadyLine;
    if (!like || ahead.start !== media.videoEndCharacter) return undefined;
    const untilCharacter = observers.steadyUntil?.() ?? Infinity;
    const isDarkAt = settings.tmdsConfigAt && ((character: number) => this.isMisconfigured(character));
    const terms = { like, untilCharacter, soundType: packetTypeOf(this.packets.audio.carriage), isDarkAt };
    const lines = findSteadyLines(ahead, terms, media);
    if (!lines) return undefined;

    this.packets.takeSteady(lines);
    media.takeSteadyLines(lines);
    if (typeof observers.onSteadyLines === 'function') observers.onSteadyLines(lines);
    this.flushIfFull(media.videoEndCharacter);
    return lines;
  }

  takePacket(start: number, packet: Packet, indexInIsland: number, firstFlags: number): void {
    this.packets.take(start, packet, indexInIsland, firstFlags);
    this.flushIfFull(start + PACKET_CHARACTERS);
  }

  takeGcp(character: number, gcp: ReturnType<typeof GCP.parse>): void {
    const { media } = this;
    if (gcp.setAvmute !== gcp.clearAvmute) media.setFlags(character, RUN_MUTED, gcp.setAvmute ? RUN_MUTED : 0);
    if (!this.settings.deepColor || media.packing.dualLink) return;
    this.changePacking(character, this.depth.takeGcp(character, gcp, media.packing, media.videoEndCharacter));
  }

  takeEncoding(character: number, encoding: PixelEncoding): void {
    const { media } = this;
    if (JSON.stringify(encoding) !== JSON.stringify(media.encoding))
      this.changeFormat(character, media.packing, encoding);
  }

  isSilentAt(character: number): boolean {
    return (this.media.flags & RUN_MUTED) !== 0 || this.isMisconfigured(character);
  }

  flush(endCharacter: number): void {
    const { clockHz } = this;
    const { acr, forwarded: packets, audio } = this.packets;
    this.packets.acr = [];
    this.packets.forwarded = [];
    const { runs, pixels } = this.media.take(endCharacter);
    this.emit({ kind: 'media', endCharacter, runs, pixels, audio: NO_AUDIO, packets });
    this.emit({ kind: 'audio', endCharacter, clockHz, audio: audio.samples.take(), acr, carriage: audio.carriage });
  }

  private flushIfFull(character: number): void {
    if (Math.max(this.media.runs.count, this.packets.audio.samples.length) >= MAX_BATCH_ITEMS) this.flush(character);
  }

  /** A real sink would see noise, or no clock. Ours still reads the wire, so that it can say what is wrong. */
  private isMisconfigured(character: number): boolean {
    const config = this.settings.tmdsConfigAt?.(character);
    return config !== undefined && untrueConfigBits(config, this.isScrambled, ratioValue(this.clockHz)) !== 0;
  }

  private changePacking(character: number, packing: Packing | undefined): void {
    if (packing) this.changeFormat(character, packing, this.media.encoding);
  }

  private changeFormat(character: number, packing: Packing, encoding: PixelEncoding): void {
    if (this.aligner) this.flush(character);
    this.media.repack(character, packing);
    this.media.encoding = encoding;
    const format: FormatChange = {
      kind: 'format',
      startCharacter: character,
      clockHz: this.clockHz,
      mode: this.mode,
      dualLink: packing.dualLink,
      packingDepth: packing.depth,
      packingPhase: packing.phaseOf(character),
      encoding,
    };
    this.observer.onFormat?.(format);
    this.emit(format);
  }
}
