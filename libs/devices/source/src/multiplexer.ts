import type { WaitingSamples } from '@hdmi-lab/kernels';
import { NULL_PACKET, type Packet } from '@hdmi-lab/packets';
import type { MediaBatch } from '@hdmi-lab/streams';
import { AudioEncoder, ClockRegenerationSource } from './audio-encoder';
import { PacketQueue, type PacketSource } from './packet-queue';
import type { SourceAudio, SourceDefects } from './settings';

const NULL_FILL: Packet = NULL_PACKET.build();

/** Chooses each packet to send, by round robin among the sources that have one. */
export class Multiplexer {
  /** The GCP and the InfoFrames. */
  readonly control = new PacketQueue();
  /** The user's own packets. */
  readonly auxiliary = new PacketQueue();
  /** What a defect has added. It goes out next. */
  private readonly extra = new PacketQueue();
  private encoder?: AudioEncoder;
  private regeneration?: ClockRegenerationSource;
  private sources: readonly PacketSource[] = [this.control, this.auxiliary];
  private turn = 0;

  constructor(private readonly defects: SourceDefects) {}

  /** Starts audio afresh, or stops it. */
  setAudio(audio: SourceAudio | undefined): void {
    this.encoder = audio && new AudioEncoder(audio);
    this.regeneration = audio && new ClockRegenerationSource(audio);
    this.sources = [this.control, this.regeneration, this.encoder, this.auxiliary].filter(
      (source) => source !== undefined,
    );
    this.turn = 0;
  }

  add({ audio, packets }: MediaBatch): void {
    this.encoder?.add(audio);
    for (const { character, packet } of packets) this.auxiliary.add(character, packet.slice());
  }

  get readyAt(): number {
    return Math.min(this.othersReadyAt, this.encoder?.readyAt ?? Infinity);
  }

  /** Of all but the samples. It is asked many times a line, so each source is read where it is of one class. */
  get othersReadyAt(): number {
    const queued = Math.min(this.extra.readyAt, this.control.readyAt, this.auxiliary.readyAt);
    return this.regeneration ? Math.min(queued, this.regeneration.readyAt) : queued;
  }

  /** Whether the kernel of steady lines can build its packets of sound. */
  get isPlain(): boolean {
    return !this.defects.editPacket && (this.encoder?.isPlain ?? true);
  }

  get waitingSamples(): WaitingSamples | undefined {
    return this.encoder?.waiting;
  }

  /** Says that samples have gone out without `take`, while no other source had a packet. */
  passSamples(count: number): void {
    if (!this.encoder || count === 0) return;
    this.encoder.advance(count);
    this.turn = (this.sources.indexOf(this.encoder) + 1) % this.sources.length;
  }

  /** The packet for the slot that starts at `character`: a null packet if no source has one. */
  take(character: number): Packet {
    if (this.extra.length > 0) return this.extra.take();
    const packet = this.takeInTurn(character);
    if (!this.defects.editPacket) return packet;
    for (const edited of this.defects.editPacket(packet.slice(), character)) this.extra.add(character, edited);
    return this.extra.length > 0 ? this.extra.take() : NULL_FILL;
  }

  private takeInTurn(character: number): Packet {
    for (let tried = 0; tried < this.sources.length; tried++) {
      const source = this.sources[this.turn];
      this.turn = (this.turn + 1) % this.sources.length;
      if (source.readyAt <= character) return source.take(character);
    }
    return NULL_FILL;
  }
}
