import type { Packet } from '@hdmi-lab/packets';
import type { TimedPacket } from '@hdmi-lab/streams';

/** An input of the packet multiplexer. */
export interface PacketSource {
  /** The character from which it has a packet to send; Infinity while it has none. */
  readonly readyAt: number;
  /** The packet is valid until the next call. */
  take(character: number): Packet;
}

/** Above a full batch of packets and then some. A queue that long has no window to drain into, and drops new ones. */
const MAX_WAITING_PACKETS = 8192;

export class PacketQueue implements PacketSource {
  private readonly waiting: TimedPacket[] = [];

  get length(): number {
    return this.waiting.length;
  }

  get readyAt(): number {
    return this.waiting.length > 0 ? this.waiting[0].character : Infinity;
  }

  /** Keeps the packet itself, and may change it. */
  add(character: number, packet: Packet): void {
    if (this.waiting.length < MAX_WAITING_PACKETS) this.waiting.push({ character, packet });
  }

  clear(): void {
    this.waiting.length = 0;
  }

  take(): Packet {
    return (this.waiting.shift() as TimedPacket).packet;
  }
}
