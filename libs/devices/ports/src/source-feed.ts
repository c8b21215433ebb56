import { AUDIO_FLAT, AUDIO_PRESENT } from '@hdmi-lab/audio';
import { LabError } from '@hdmi-lab/errors';
import { AUX_WORDS, fromAuxWords, sealPacket } from '@hdmi-lab/packets';
import {
  RUN_DE,
  RUN_HSYNC,
  RUN_MUTED,
  RUN_VSYNC,
  RunCollector,
  SampleQueue,
  type MediaBatch,
  type TimedPacket,
} from '@hdmi-lab/streams';
import { AUDIO_PORT_BITS } from './side-ports';
import type { SourceInputs } from './signals';

/** Gathers a source core's inputs, clock by clock, into media batches. */
export class SourceFeed {
  readonly packets: TimedPacket[] = [];
  private readonly runs = new RunCollector();
  private readonly pixels: number[] = [];
  private readonly samples = new SampleQueue();
  private auxWords: bigint[] = [];

  /** With two `links`, a pair of pixels shares a character, and so the DE and syncs of its first. */
  constructor(private readonly links = 1) {}

  /** Takes the port's pixel `index`. */
  addPixel(
    { vid_data, vid_de, vid_hsync, vid_vsync }: SourceInputs,
    index: number,
    character: number,
    isDeep: boolean,
    isMuted: boolean,
  ): void {
    const flag = (port: number, value: number): number => ((port >> (index - (index % this.links))) & 1) * value;
    const flags =
      flag(vid_de, RUN_DE) | flag(vid_hsync, RUN_HSYNC) | flag(vid_vsync, RUN_VSYNC) | (isMuted ? RUN_MUTED : 0);
    if (index % this.links === 0) this.runs.add(character, this.links, flags);
    for (let lane = 2; lane >= 0 && flags & RUN_DE; lane--) {
      const component = Number((vid_data >> BigInt(48 * index + 16 * lane)) & 0xffffn);
      if (isDeep) this.pixels.push(component & 0xff);
      this.pixels.push(component >> 8);
    }
  }

  addSample({ audio_data, audio_de, audio_mute }: SourceInputs, character: number): void {
    const at = this.samples.add(character);
    for (let slot = 0; audio_de >> slot !== 0; slot++) {
      const word = Number((audio_data >> BigInt(32 * slot)) & BigInt(AUDIO_PORT_BITS));
      if ((audio_de >> slot) & 1) this.samples.words[at + slot] = word | AUDIO_PRESENT | (audio_mute ? AUDIO_FLAT : 0);
    }
  }

  /** The core works out the parity bytes itself. */
  addAuxWord({ aux_data, aux_sop, aux_eop }: SourceInputs, character: number): void {
    const phase = this.auxWords.length;
    if (aux_sop !== Number(phase === 0) || aux_eop !== Number(phase === AUX_WORDS - 1)) {
      this.auxWords = [];
      throw new LabError(
        'input',
        `word ${phase} of a packet has aux_sop ${aux_sop} and aux_eop ${aux_eop}; a packet is four words, the first with aux_sop and the last with aux_eop`,
      );
    }
    this.auxWords.push(aux_data);
    if (aux_eop) this.packets.push({ character, packet: sealPacket(fromAuxWords(this.auxWords.splice(0))) });
  }

  take(endCharacter: number): MediaBatch {
    const pixels = Uint8Array.from(this.pixels.splice(0));
    return {
      kind: 'media',
      endCharacter,
      runs: this.runs.take(),
      pixels,
      audio: this.samples.take(),
      packets: this.packets.splice(0),
    };
  }
}
