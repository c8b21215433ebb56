import { carriageOf, slotMaskOf } from '@hdmi-lab/audio';
import { linePackets } from '@hdmi-lab/kernels';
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
import type { TimedAcr, TimedPacket } from '@hdmi-lab/streams';
import { PACKET_CHARACTERS } from '@hdmi-lab/tmds';
import { encodingOfAvi, type PixelEncoding } from '@hdmi-lab/video';
import { AudioDecoder } from './audio-decoder';
import type { ReceivedPacket, SinkObserver, SteadyLines } from './observer';
import type { SinkSettings } from './settings';

const HEADER_BLOCK = 1;

/** What packets do to the rest of a sink. Each character is that just after the packet. */
export interface PacketEffects {
  readonly isEncrypted: boolean;
  isSilentAt(character: number): boolean;
  takeGcp(character: number, gcp: ReturnType<typeof GCP.parse>): void;
  takeEncoding(character: number, encoding: PixelEncoding): void;
  /** Sends on all that has come so far. */
  flush(character: number): void;
}

/** Checks each packet, and does what it says. */
export class PacketHandler {
  readonly audio: AudioDecoder;
  /** These two have come since they were last replaced. */
  acr: TimedAcr[] = [];
  forwarded: TimedPacket[] = [];

  constructor(
    private readonly settings: SinkSettings,
    private readonly effects: PacketEffects,
    private readonly observer: SinkObserver,
  ) {
    this.audio = new AudioDecoder(settings.eightChannels ? 8 : 2, observer);
  }

  take(start: number, packet: Packet, indexInIsland: number, firstFlags: number): void {
    if (!this.settings.auxiliary) return;
    const damagedOnArrival = damagedBlocks(packet);
    if (damagedOnArrival !== 0 && this.effects.isEncrypted) return this.observer.onEncryptedPacket?.(start);
    const mayCorrect = damagedOnArrival !== 0 && this.settings.bchCorrection;
    if (mayCorrect) correctPacket(packet);
    const damaged = mayCorrect ? damagedBlocks(packet) : damagedOnArrival;
    this.accept({ start, packet, indexInIsland, firstFlags, damagedOnArrival, damaged });
  }

  /** Takes the packets of the lines that the kernel has just read, and has found sound. */
  takeSteady(lines: SteadyLines): void {
    if (!this.settings.auxiliary) return;
    for (let index = 0; index < lines.packets; index++) {
      const start = lines.start + linePackets.offset(index);
      const indexInIsland = linePackets.indexInIsland(index);
      const firstFlags = indexInIsland === 0 ? ~1 : ~0;
      const packet = linePackets.bytes(index);
      this.accept({ start, packet, indexInIsland, firstFlags, damagedOnArrival: 0, damaged: 0 });
    }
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
      this.forwarded.push({ character: end, packet: packet.slice() });
    this.obey(packet, end);
  }

  private obey(packet: Packet, character: number): void {
    const { effects, settings } = this;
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
      case PACKET_TYPES.gcp:
        effects.takeGcp(character, GCP.parse(packet));
        break;
      case PACKET_TYPES.avi:
        if (infoFrameSum(packet) === 0) effects.takeEncoding(character, encodingOfAvi(packet));
        break;
      case PACKET_TYPES.audioInfoFrame:
        if (infoFrameSum(packet) === 0) this.audio.slotMask = slotMaskOf(AUDIO_INFOFRAME.parse(packet).CA);
    }
  }

  private takeSound(packet: Packet, character: number): void {
    const { audio, effects } = this;
    const carriage = carriageOf(packet[0]);
    if (!audio.accepts(carriage)) return;
    if (carriage !== audio.carriage) effects.flush(character);
    audio.carriage = carriage;
    audio.take(packet, character, effects.isSilentAt(character));
  }
}
