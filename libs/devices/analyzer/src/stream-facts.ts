import {
  AUDIO_B,
  AUDIO_C,
  AUDIO_SLOTS,
  carriageOf,
  HBR_FRAMES_PER_PACKET,
  parseChannelStatus,
  STATUS_BLOCK_FRAMES,
  type Carriage,
  type ChannelStatus,
} from '@hdmi-lab/audio';
import { ratioValue } from '@hdmi-lab/ratios';
import { sums } from '@hdmi-lab/ledger';
import {
  ACR,
  infoFrameSum,
  isForumVsif,
  isInfoFrame,
  PACKET_TYPES,
  packetTypeName,
  type Packet,
} from '@hdmi-lab/packets';
import { TimingMeter, type LockEvent, type ReceivedPacket, type SinkObserver } from '@hdmi-lab/sink';
import type { AudioSamples, FormatChange } from '@hdmi-lab/streams';
import { announcedMode } from './announced-mode';
import { inferRate, type InferredRate } from './link-rate';

/** A link that never settles would otherwise fill the report with its tries. */
const MAX_LOCK_EVENTS = 200;
/** The rate and word length lie in the block's first five bytes. */
const STATUS_BITS_USED = 40;
const ALWAYS_COUNTED = ['null', 'acr', 'audioSample', 'gcp', 'avi', 'audioInfoFrame', 'spd'];

/** What is known of the stream so far, for the report and for rules that compare one thing with another. */
export class StreamFacts implements SinkObserver {
  readonly meter = new TimingMeter();
  format?: FormatChange;
  /** As the wire or the user gives it; zero when neither does. */
  statedClockHz = 0;
  inferredRate?: InferredRate;
  /** The latest sound packet of each type but null and audio samples. */
  readonly latest = new Map<number, Packet>();
  /** Kept apart from `latest`, since it has the type of HDMI 1.4b's vendor-specific InfoFrame and may come beside it. */
  forumVsif?: Packet;
  isScrambled = false;
  /** While it is, packets cannot be read, and pixels are noise. */
  isEncrypted = false;
  wasEncrypted = false;
  /** Of the latest packet of sound. */
  carriage: Carriage;
  acr?: { n: number; cts: number };
  /** Of the first channel. */
  channelStatus?: ChannelStatus;
  /** A hash of the packets that `latest` takes, damaged ones too, and of where they lay. */
  packetHash = 0;
  packets = 0;
  /** By lane, symbols that belong to no code of their period. */
  readonly symbolErrors = sums([0, 0, 0]);

  readonly lockEvents: LockEvent[] = [];
  lock: LockEvent = { character: 0, lanes: 0, aligned: false };
  /** Whether `lock` ended a time of alignment. */
  hasJustLostLock = false;
  lockLosses = 0;
  firstLockCharacter: number | null = null;

  private readonly counts = new Float64Array(256);
  private damagedHeaders = 0;
  private encryptedPackets = 0;
  private hasSoundPacket = false;
  private readonly statusBlock = new Uint8Array(STATUS_BLOCK_FRAMES / 8);
  private statusBit = Infinity;

  /** `mayInferRate`: whether a clock rate of zero means that it is unknown, and not that the clock has stopped. */
  constructor(private readonly mayInferRate = false) {}

  /** Stated or else inferred; zero when unknown. A rule must not hold the VIC or the raster against it. */
  get clockHz(): number {
    return this.statedClockHz || (this.inferredRate?.hz ?? 0);
  }

  /** `clockHz`, and the other rates that an inferred one may be. Empty when it is unknown. */
  get possibleClocksHz(): number[] {
    return this.clockHz > 0 ? [this.clockHz, ...(this.inferredRate?.alternativesHz ?? [])] : [];
  }

  get maxClockHz(): number {
    return this.inferredRate?.alternativesHz.length ? Math.max(...this.possibleClocksHz) : this.clockHz;
  }

  /** By type. Those whose header failed BCH have no type to trust, and count as `damaged`. */
  get packetCounts(): Record<string, number> {
    const counts: Record<string, number> = Object.fromEntries(ALWAYS_COUNTED.map((name) => [name, 0]));
    this.counts.forEach((count, type) => count > 0 && (counts[packetTypeName(type)] = count));
    if (this.encryptedPackets > 0) counts.encrypted = this.encryptedPackets;
    return this.damagedHeaders > 0 ? { ...counts, damaged: this.damagedHeaders } : counts;
  }

  /** The channel status's sample rate as N and CTS should describe it, which for HBR is a quarter. */
  get statusRateHz(): number | undefined {
    const rateHz = this.channelStatus?.sampleRateHz;
    return rateHz ? rateHz / this.framesPerClockedSample : undefined;
  }

  get framesPerClockedSample(): number {
    return this.carriage === 'hbr' ? HBR_FRAMES_PER_PACKET : 1;
  }

  /** Whether encryption has been seen and no packet has ever been sound: the stream was encrypted from its start. */
  get beganEncrypted(): boolean {
    return this.wasEncrypted && !this.hasSoundPacket;
  }

  onScrambling(_character: number, isScrambled: boolean): void {
    this.isScrambled = isScrambled;
  }

  onEncryption(_character: number, isEncrypted: boolean): void {
    this.isEncrypted = isEncrypted;
    this.wasEncrypted = true;
    this.statusBit = Infinity;
    if (!this.beganEncrypted) return;
    this.encryptedPackets += this.packets;
    this.counts.fill((this.packets = this.damagedHeaders = 0));
  }

  onEncryptedPacket(): void {
    this.encryptedPackets++;
  }

  onFormat(format: FormatChange): void {
    // A new clock is a new stream, of which the old packets say nothing.
    if (ratioValue(format.clockHz) !== this.statedClockHz) {
      this.latest.clear();
      this.acr = this.channelStatus = this.forumVsif = this.carriage = undefined;
    }
    this.format = format;
    this.statedClockHz = ratioValue(format.clockHz);
  }

  onField(): void {
    this.inferRate();
  }

  onEnd(): void {
    this.inferRate();
  }

  onLock(event: LockEvent): void {
    this.hasJustLostLock = this.lock.aligned && !event.aligned;
    if (this.hasJustLostLock) this.lockLosses++;
    if (event.aligned) this.firstLockCharacter ??= event.character;
    this.lock = event;
    this.statusBit = Infinity;
    if (this.lockEvents.length < MAX_LOCK_EVENTS) this.lockEvents.push(event);
  }

  onPacket({ packet, damaged, start }: ReceivedPacket): void {
    const type = packet[0];
    this.packets++;
    if (damaged & 1) this.damagedHeaders++;
    else this.counts[type]++;
    if (damaged) this.statusBit = Infinity;
    else this.hasSoundPacket = true;
    if (!damaged && (type === PACKET_TYPES.audioSample || carriageOf(type))) this.carriage = carriageOf(type);
    if (type === PACKET_TYPES.null || type === PACKET_TYPES.audioSample) return;

    this.packetHash = packet.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), this.packetHash ^ start) >>> 0;
    if (damaged || (isInfoFrame(type) && infoFrameSum(packet) !== 0)) return;
    if (isForumVsif(packet)) this.forumVsif = packet.slice();
    else this.latest.set(type, packet.slice());
    if (type === PACKET_TYPES.acr) this.acr = ACR.parse(packet);
  }

  onAudio({ words }: AudioSamples, from: number, to: number): void {
    for (let index = from; index < to; index++) {
      const word = words[index * AUDIO_SLOTS];
      if (word & AUDIO_B) this.statusBlock.fill((this.statusBit = 0));
      if (this.statusBit >= STATUS_BITS_USED) continue;
      if (word & AUDIO_C) this.statusBlock[this.statusBit >> 3] |= 1 << (this.statusBit & 7);
      if (++this.statusBit === STATUS_BITS_USED) this.channelStatus = parseChannelStatus(this.statusBlock);
    }
  }

  private inferRate(): void {
    if (this.mayInferRate && this.statedClockHz === 0 && this.format)
      this.inferredRate = inferRate(this.format, announcedMode(this), this.meter.timing);
  }
}
