import { AUDIO_FLAT, AUDIO_SLOTS, soundMaskOf, type Carriage } from '@hdmi-lab/audio';
import type { Packet } from '@hdmi-lab/packets';
import { SampleQueue } from '@hdmi-lab/streams';
import type { SinkObserver } from './observer';
import { addPacketWords } from './packet-words';

/** A stream changes to HBR or one-bit audio after this many such packets with no sample packet between (†). */
const PACKETS_TO_CHANGE = 16;

/** Turns the packets that carry sound back into samples. */
export class AudioDecoder {
  readonly samples = new SampleQueue();
  /** The slots that the Audio InfoFrame allocates. */
  slotMask = 0xff;
  /** Of the samples in the queue. */
  carriage: Carriage;
  /** Whether N and CTS have come. */
  hasClock = false;
  private packetsSinceSamplePacket = Infinity;

  /** A two-channel core drops every other slot. */
  constructor(
    private readonly maxChannels: number,
    private readonly observer: SinkObserver,
  ) {}

  /** Whether to play a packet of sound. An HBR or one-bit packet among PCM, or without a clock, is a stray. */
  accepts(carriage: Carriage): boolean {
    this.packetsSinceSamplePacket = carriage ? this.packetsSinceSamplePacket + 1 : 0;
    return !carriage || (this.hasClock && this.packetsSinceSamplePacket > PACKETS_TO_CHANGE);
  }

  /** Forgets the stream, as when its clock changes. */
  restart(): void {
    this.hasClock = false;
    this.packetsSinceSamplePacket = Infinity;
  }

  /** `character` is when the packet's last character had arrived. */
  take(packet: Packet, character: number, isMuted: boolean): void {
    const { samples } = this;
    const count = samples.length;
    addPacketWords(samples, packet, character, this.slotMask & ((1 << this.maxChannels) - 1));

    const { words, tail } = samples;
    const first = samples.head + count;
    // One-bit audio has nothing of IEC 60958 to observe.
    if (this.carriage !== 'one-bit') this.observer.onAudio?.(samples, first, tail);
    for (let word = first * AUDIO_SLOTS; word < tail * AUDIO_SLOTS; word++) {
      if (isMuted || words[word] & AUDIO_FLAT) words[word] &= ~soundMaskOf(this.carriage);
    }
  }
}
