// The sound that native/audio.h gives a transmitter, as the words that should come out of its link.
import { ONE_BIT_WORD_BITS, pcmMaskOf } from '@hdmi-lab/audio';
import { soundOf } from '@hdmi-lab/harness';
import { BURST_WORD_BITS, firstBitsOf, I2S_WORD_BITS, oneBitWordAt, type SoundPorts } from '../audio-format';
import { burstsOf, HEADER_WORDS } from '../bursts';
import type { AudioFormat } from '../request';

export interface SentSound {
  readonly slots: number;
  /** The ways in which a design is free to cut it into words: their lengths, or for one-bit audio their first bits. */
  readonly cuts: readonly number[];
  wordAt(index: number, slot: number, cut: number): number;
  /** False for the words that every burst has, which do not tell where in the sound they are. */
  isNoise(index: number): boolean;
}

export function sentSoundOf(format: AudioFormat, { count, channels }: SoundPorts, seed: number): SentSound {
  const bursts = burstsOf(format);
  if (bursts) {
    const placeOf = (index: number): number => 2 * (Math.max(0, index) % bursts.periodFrames);
    const isNoise = (index: number): boolean =>
      placeOf(index) >= HEADER_WORDS && placeOf(index) < HEADER_WORDS + bursts.payloadWords;
    const wordAt = (index: number, slot: number): number =>
      (isNoise(index) ? soundOf(seed, index, slot) >>> BURST_WORD_BITS : bursts.words[placeOf(index) + slot]) << 8;
    return { slots: 2, cuts: [BURST_WORD_BITS], wordAt, isNoise };
  }
  const isNoise = (): boolean => true;
  if (format === 'pcm') {
    const cuts = channels.length === 0 ? I2S_WORD_BITS : [Math.min(24, channels[0].length)];
    const wordAt: SentSound['wordAt'] = (index, slot, bits) =>
      (soundOf(seed, index, slot % count) >>> 8) & pcmMaskOf(bits);
    return { slots: Math.max(2, count), cuts, wordAt, isNoise };
  }
  const whole = (index: number, slot: number): number =>
    soundOf(seed, index, slot % count) >>> (32 - ONE_BIT_WORD_BITS);
  return {
    slots: Math.max(2, count),
    cuts: firstBitsOf(channels[0].length),
    wordAt: (index, slot, first) => oneBitWordAt(whole(index, slot), whole(index + 1, slot), first),
    isNoise,
  };
}
