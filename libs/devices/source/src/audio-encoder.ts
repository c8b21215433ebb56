import {
  AUDIO_B,
  AUDIO_C,
  AUDIO_FLAT,
  AUDIO_P,
  AUDIO_PCM,
  AUDIO_PRESENT,
  AUDIO_SLOTS,
  AUDIO_V,
  buildChannelStatus,
  hasOddParity,
  HBR_FRAMES_PER_PACKET,
  LAYOUT_BIT,
  packetTypeOf,
  STATUS_BLOCK_FRAMES,
  tickTimesOf,
  writeSubpacket,
} from '@hdmi-lab/audio';
import type { WaitingSamples } from '@hdmi-lab/kernels';
import { ratioValue } from '@hdmi-lab/ratios';
import { ACR, PACKET_BYTES, sealPacket, SUBPACKETS, type Packet } from '@hdmi-lab/packets';
import { SampleQueue, type AudioSamples } from '@hdmi-lab/streams';
import type { PacketSource } from './packet-queue';
import type { SourceAudio } from './settings';

/** Samples that may wait for a window. Far above any audio that fits; beyond it the oldest are lost. */
const MAX_WAITING_SAMPLES = 65_536;
/** A queue that is longer than any batch makes is not worth copying for the kernel. */
const MAX_LENT_SAMPLES = 4096;
const STATUS_BYTES = STATUS_BLOCK_FRAMES / 8;

/** How long a sample waits for others to fill its packet. */
export function fillCharactersOf({ clock, samplesPerPacket = 1 }: SourceAudio): number {
  const fill = ((samplesPerPacket - 1) * ratioValue(clock.clockHz)) / clock.sampleRateHz;
  return fill > 0 ? Math.ceil(fill) + 1 : 0;
}

/** Turns samples into IEC 60958 frames, and those into the packets that carry them. */
export class AudioEncoder implements PacketSource {
  private readonly samples = new SampleQueue();
  /** Each slot's channel status block, end to end. */
  private readonly status = new Uint8Array(AUDIO_SLOTS * STATUS_BYTES);
  private readonly packet = new Uint8Array(PACKET_BYTES);
  private frameInBlock = 0;
  /** The samples that a packet waits for, less one. */
  private readonly awaited: number;
  private readonly fillCharacters: number;

  constructor(private readonly audio: SourceAudio) {
    const { clock } = audio;
    this.fillCharacters = fillCharactersOf(audio);
    const frames = audio.carriage === 'hbr' ? HBR_FRAMES_PER_PACKET : 1;
    this.awaited = frames - 1;
    for (let slot = 0; slot < AUDIO_SLOTS; slot++) {
      const block = buildChannelStatus(frames * clock.sampleRateHz, audio.bits, slot + 1, audio.isCompressed);
      this.status.set(block, slot * STATUS_BYTES);
    }
  }

  add(samples: AudioSamples): void {
    this.samples.addAll(samples);
    this.samples.head += Math.max(0, this.samples.length - MAX_WAITING_SAMPLES);
  }

  get readyAt(): number {
    return this.nextAt + this.fillCharacters;
  }

  private get nextAt(): number {
    const { samples, awaited } = this;
    return samples.length > awaited ? samples.characters[samples.head + awaited] : Infinity;
  }

  /** Whether the kernel of steady lines can pack its samples. */
  get isPlain(): boolean {
    return !this.audio.carriage && !this.audio.isFramed && this.samples.length <= MAX_LENT_SAMPLES;
  }

  get waiting(): WaitingSamples {
    const { audio, samples, status, frameInBlock, fillCharacters } = this;
    const { characters, words } = samples.peek();
    const samplesPerPacket = audio.layout === 0 ? (audio.samplesPerPacket ?? SUBPACKETS) : 0;
    const isCompressed = audio.isCompressed === true;
    return { characters, words, status, frameInBlock, fillCharacters, samplesPerPacket, isCompressed };
  }

  /** Goes on past samples that have been sent. */
  advance(samples = 1): void {
    this.samples.head += samples;
    this.frameInBlock = (this.frameInBlock + samples) % STATUS_BLOCK_FRAMES;
  }

  take(character: number): Packet {
    const { packet } = this;
    for (let byte = 0; byte < PACKET_BYTES; byte++) packet[byte] = 0;
    packet[0] = packetTypeOf(this.audio.carriage);
    if (this.audio.layout === 0) {
      const most = this.audio.samplesPerPacket ?? SUBPACKETS;
      for (let k = 0; k < most && (k <= this.awaited || this.nextAt <= character); k++) {
        this.writePair(packet, k, 0);
        this.advance();
      }
    } else {
      packet[1] = LAYOUT_BIT;
      for (let k = 0; k < SUBPACKETS; k++) this.writePair(packet, k, 2 * k);
      this.advance();
    }
    return sealPacket(packet);
  }

  private writePair(packet: Packet, k: number, slot: number): void {
    const { words, head } = this.samples;
    const at = head * AUDIO_SLOTS + slot;
    if (((words[at] | words[at + 1]) & AUDIO_PRESENT) === 0) return;
    writeSubpacket(packet, k, this.subframe(words[at], slot), this.subframe(words[at + 1], slot + 1));
  }

  private subframe(input: number, slot: number): number {
    if (this.audio.isFramed || this.audio.carriage === 'one-bit')
      return input & AUDIO_FLAT ? AUDIO_FLAT | (input & AUDIO_B) : input;
    const frame = this.frameInBlock;
    const status = (this.status[slot * STATUS_BYTES + (frame >> 3)] >> (frame & 7)) & 1 ? AUDIO_C : 0;
    // An HBR packet has no flag for silence. V keeps a compressed stream from being played as PCM (†).
    const sound = input & AUDIO_FLAT ? (this.awaited > 0 ? 0 : AUDIO_FLAT) : input & AUDIO_PCM;
    const word = sound | (this.audio.isCompressed ? AUDIO_V : 0) | status | (frame === 0 ? AUDIO_B : 0);
    return hasOddParity(word) ? word | AUDIO_P : word;
  }
}

/** Sends N and CTS once every CTS characters. A measured CTS is the characters in N ticks of the audio clock. */
export class ClockRegenerationSource implements PacketSource {
  private dueAt: number;
  private sent = 0;
  private readonly characterOfTick: (tick: number) => number;

  constructor(private readonly audio: SourceAudio) {
    this.dueAt = audio.clock.startCharacter;
    this.characterOfTick = tickTimesOf(audio.clock);
  }

  get readyAt(): number {
    return this.audio.cts === 0 ? Infinity : this.dueAt;
  }

  take(character: number): Packet {
    const { n, cts: given } = this.audio;
    const cts = given ?? this.characterOfTick(++this.sent * n) - this.dueAt;
    // Packets that had no chance to go out are not made up for.
    this.dueAt = given ? Math.max(this.dueAt + given, character) : this.dueAt + cts;
    return ACR.build({ n, cts });
  }
}
