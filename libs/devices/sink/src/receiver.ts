import { carriageOf, packetTypeOf, slotMaskOf } from '@hdmi-lab/audio';
import { ratio, ratioValue } from '@hdmi-lab/ratios';
import { linePackets, withScratch } from '@hdmi-lab/kernels';
import {
  ACR,
  AUDIO_INFOFRAME,
  correctPacket,
  damagedBlocks,
  GCP,
  infoFrameSum,
  PACKET_TYPES,
  type Packet,
} from '@hdmi-lab/packets';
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
  type TimedAcr,
  type TimedPacket,
} from '@hdmi-lab/streams';
import { PACKET_CHARACTERS } from '@hdmi-lab/tmds';
import { DEFAULT_ENCODING, encodingOfAvi, Packing, type PixelEncoding } from '@hdmi-lab/video';
import { AudioDecoder } from './audio-decoder';
import { combineObservers } from './combine-observers';
import { DepthControl } from './depth-control';
import { Descrambler, MAX_HELD_CHARACTERS } from './descrambler';
import { EncryptionStatus } from './encryption-status';
import { LaneAligner, type AlignerOutput } from './lane-aligner';
import { MediaBuilder } from './media-builder';
import type { LockEvent, ReceivedPacket, SinkObserver, SteadyLines } from './observer';
import { PeriodDecoder, type PeriodOutput } from './period-decoder';
import { RasterTracker } from './raster-tracker';
import type { SinkSettings } from './settings';
import { findSteadyLines, type WordsAhead } from './steady-search';
import { untrueConfigBits } from './tmds-config';

/** Garbage can make a run of every character. Cutting a batch here keeps its message small. */
const MAX_BATCH_ITEMS = 4096;
const HEADER_BLOCK = 1;

export type ReceiverMessage = FormatChange | MediaBatch | AudioBatch;

/** The sink core: three bit streams and their clock rate in, media out. */
export class Receiver implements AlignerOutput, PeriodOutput {
  characters = 0;
  /** Knows the frame and line that the stream has reached. */
  readonly raster: RasterTracker;
  private aligner?: LaneAligner;
  private readonly decoder: PeriodDecoder;
  private readonly descrambler: Descrambler;
  private readonly media: MediaBuilder;
  private readonly audio: AudioDecoder;
  private readonly depth: DepthControl;
  private readonly encryption: EncryptionStatus;
  /** The user's observer, and the sink's own. */
  private readonly observers: SinkObserver;
  private clockHz = ratio(0);
  private acr: TimedAcr[] = [];
  private packets: TimedPacket[] = [];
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
    this.audio = new AudioDecoder(settings.eightChannels ? 8 : 2, observer);
    this.depth = new DepthControl(observer);
  }

  get mode(): LinkMode {
    return this.decoder.mode;
  }

  get isScrambled(): boolean {
    return this.descrambler.isScrambled;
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
        this.audio.restart();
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
    if (this.media.runs.count >= MAX_BATCH_ITEMS) this.flush(character);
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
    if (!like || ahead.videoCharacters <= 0) return undefined;
    const untilCharacter = observers.steadyUntil?.() ?? Infinity;
    const isDarkAt = settings.tmdsConfigAt && ((character: number) => this.isMisconfigured(character));
    const terms = { like, untilCharacter, soundType: packetTypeOf(this.audio.carriage), isDarkAt };
    const lines = findSteadyLines(ahead, terms, media);
    if (!lines) return undefined;

    for (let index = 0; index < lines.packets && settings.auxiliary; index++) {
      const indexInIsland = linePackets.indexInIsland(index);
      const [start, packet] = [lines.start + linePackets.offset(index), linePackets.bytes(index)];
      const firstFlags = indexInIsland === 0 ? ~1 : ~0;
      this.accept({ start, packet, indexInIsland, firstFlags, damagedOnArrival: 0, damaged: 0 });
    }
    media.takeSteadyLines(lines);
    if (typeof observers.onSteadyLines === 'function') observers.onSteadyLines(lines);
    if (Math.max(media.runs.count, this.audio.samples.length) >= MAX_BATCH_ITEMS) this.flush(media.videoEndCharacter);
    return lines;
  }

  takePacket(start: number, packet: Packet, indexInIsland: number, firstFlags: number): void {
    if (!this.settings.auxiliary) return;
    const damagedOnArrival = damagedBlocks(packet);
    if (damagedOnArrival !== 0 && this.encryption.isEncrypted) return this.observer.onEncryptedPacket?.(start);
    const mayCorrect = damagedOnArrival !== 0 && this.settings.bchCorrection;
    if (mayCorrect) correctPacket(packet);
    const damaged = mayCorrect ? damagedBlocks(packet) : damagedOnArrival;
    this.accept({ start, packet, indexInIsland, firstFlags, damagedOnArrival, damaged });
    if (this.audio.samples.length >= MAX_BATCH_ITEMS) this.flush(start + PACKET_CHARACTERS);
  }

  private accept(received: ReceivedPacket): void {
    this.observer.onPacket?.(received);
    // Damaged samples are passed on, as the guide's core does. No other damaged packet is acted on.
    const { start, packet, damaged } = received;
    const type = packet[0];
    const isSound =
      type === PACKET_TYPES.audioSample ||
      (this.audio.carriage !== undefined && carriageOf(type) === this.audio.carriage);
    if (type === PACKET_TYPES.null || (isSound ? damaged & HEADER_BLOCK : damaged)) return;
    const end = start + PACKET_CHARACTERS;
    if (this.settings.forwardPackets && type !== PACKET_TYPES.gcp)
      this.packets.push({ character: end, packet: packet.slice() });
    this.obey(packet, end);
  }

  private obey(packet: Packet, character: number): void {
    const { media, settings } = this;
    switch (packet[0]) {
      case PACKET_TYPES.audioSample:
      case PACKET_TYPES.hbr:
      case PACKET_TYPES.oneBitAudio:
        if (settings.audio) this.takeSound(packet, character);
        break;
      case PACKET_TYPES.acr:
        this.audio.hasClock = true;
        if (settings.audio) this.acr.push({ character, ...ACR.parse(packet) });
        break;
      case PACKET_TYPES.gcp: {
        const gcp = GCP.parse(packet);
        if (gcp.setAvmute !== gcp.clearAvmute) media.setFlags(character, RUN_MUTED, gcp.setAvmute ? RUN_MUTED : 0);
        if (!settings.deepColor || media.packing.dualLink) break;
        this.changePacking(character, this.depth.takeGcp(character, gcp, media.packing, media.videoEndCharacter));
        break;
      }
      case PACKET_TYPES.avi: {
        const encoding = infoFrameSum(packet) === 0 ? encodingOfAvi(packet) : media.encoding;
        if (JSON.stringify(encoding) !== JSON.stringify(media.encoding))
          this.changeFormat(character, media.packing, encoding);
        break;
      }
      case PACKET_TYPES.audioInfoFrame:
        if (infoFrameSum(packet) === 0) this.audio.slotMask = slotMaskOf(AUDIO_INFOFRAME.parse(packet).CA);
    }
  }

  private takeSound(packet: Packet, character: number): void {
    const { audio } = this;
    const carriage = carriageOf(packet[0]);
    if (!audio.accepts(carriage)) return;
    if (carriage !== audio.carriage) this.flush(character);
    audio.carriage = carriage;
    audio.take(packet, character, (this.media.flags & RUN_MUTED) !== 0 || this.isMisconfigured(character));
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

  private flush(endCharacter: number): void {
    const { acr, packets, clockHz } = this;
    this.acr = [];
    this.packets = [];
    const { runs, pixels } = this.media.take(endCharacter);
    this.emit({ kind: 'media', endCharacter, runs, pixels, audio: NO_AUDIO, packets });
    this.emit({
      kind: 'audio',
      endCharacter,
      clockHz,
      audio: this.audio.samples.take(),
      acr,
      carriage: this.audio.carriage,
    });
  }
}
