import { AUDIO_PRESENT, AUDIO_SLOTS, ONE_BIT_WORD_BITS } from '@hdmi-lab/audio';
import type { SoundPorts } from '../audio-format';
import type { AudioFormat } from '../request';

/** Turns what a receiver shows at each strobe into samples as a sink has them: a word for each of the eight slots. */
export class SampleGatherer {
  private readonly words: number[] = [];
  /** Of one-bit audio: each channel's bits that do not fill a word yet, and how many they are. */
  private readonly streams: bigint[] = [];
  private streamBits = 0;
  /** Of I2S: the word that is coming, and how many of its bits have. */
  private readonly i2s = { side: 0, bits: Infinity };

  /** `channels` are those that are sent. A design that `isOneByOne` gives them in turn on one port, with their numbers. */
  constructor(
    private readonly format: AudioFormat,
    private readonly ports: SoundPorts,
    private readonly channels: number,
    private readonly isOneByOne: boolean,
  ) {}

  /** Takes what the harness recorded on the sound's own clock. */
  takeRecording(recorded: Uint32Array): number[][] {
    const { channels } = this.ports;
    if (channels.length === 0) return [...recorded].flatMap((levels) => this.takeI2s(levels & 1, levels >> 1));
    const size = 1 + channels.length;
    return Array.from({ length: recorded.length / size }, (_, edge) => edge * size).flatMap((at) =>
      this.take(recorded[at], [...recorded.subarray(at + 1, at + size)]),
    );
  }

  /** A word's top bit comes one clock after word select changes. */
  private takeI2s(select: number, levels: number): number[][] {
    const { i2s, words } = this;
    for (let line = 0; 2 * line < this.ports.count && i2s.bits < 24; line++) {
      const at = 2 * line + i2s.side;
      words[at] = (i2s.bits === 0 ? 0 : words[at]) | (((levels >> line) & 1) << (23 - i2s.bits));
    }
    i2s.bits++;
    if (select === i2s.side) return [];
    [i2s.side, i2s.bits] = [select, 0];
    return select === 0 ? this.take(0, words) : [];
  }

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
