import { AUDIO_PRESENT, AUDIO_SLOTS, ONE_BIT_WORD_BITS } from '@hdmi-lab/audio';
import type { SoundPorts } from '../audio-format';
import type { AudioFormat } from '../request';

/** Turns what a receiver shows at each strobe into samples as a sink has them: a word for each of the eight slots. */
export class SampleGatherer {
  private readonly words: number[] = [];
  /** Of one-bit audio: each channel's bits that do not fill a word yet, and how many they are. */
  private readonly streams: bigint[] = [];
  private streamBits = 0;

  /** `channels` are those that are sent. A design that `isOneByOne` gives them in turn on one port, with their numbers. */
  constructor(
    private readonly format: AudioFormat,
    private readonly ports: SoundPorts,
    private readonly channels: number,
    private readonly isOneByOne: boolean,
  ) {}

  take(channel: number, values: readonly number[]): number[][] {
    const { format, channels, isOneByOne } = this;
    // Whether a design numbers HBR's words to 2 or to 8, each pair is a frame.
    const slot = format === 'hbr' ? channel & 1 : channel;
    if (isOneByOne) this.words[slot] = values[0];
    if (isOneByOne && slot !== channels - 1) return [];
    const words = isOneByOne ? this.words : values;
    const frames =
      format === 'one-bit'
        ? this.gatherBits(words)
        : Array.from({ length: this.ports.framesPerWord }, (_, frame) => words.slice(2 * frame));
    return frames.map((frame) =>
      Array.from({ length: AUDIO_SLOTS }, (_, at) => (at < channels ? (frame[at] ?? 0) | AUDIO_PRESENT : 0)),
    );
  }

  private gatherBits(words: readonly number[]): number[][] {
    const { streams } = this;
    const portBits = this.ports.channels[0].length;
    words.forEach(
      (word, at) => (streams[at] = BigInt.asUintN(64, ((streams[at] ?? 0n) << BigInt(portBits)) | BigInt(word))),
    );
    if ((this.streamBits += portBits) < ONE_BIT_WORD_BITS) return [];
    const later = BigInt((this.streamBits -= ONE_BIT_WORD_BITS));
    return [streams.map((bits) => Number(BigInt.asUintN(ONE_BIT_WORD_BITS, bits >> later)))];
  }
}
