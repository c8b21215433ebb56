// The sound that native/audio.h gives a transmitter, as the words that should come out of its link.
import { AUDIO_PCM, HBR_FRAMES_PER_PACKET, ONE_BIT_OVERSAMPLING, ONE_BIT_WORD_BITS } from '@hdmi-lab/audio';
import { BURST_CODES, burstRoomBytes, burstTypeOf, packBurst } from '@hdmi-lab/bitstreams';
import { soundOf } from '@hdmi-lab/harness';
import { BURST_WORD_BITS, type SoundPorts } from '../audio-format';
import type { AudioFormat } from '../request';

const HEADER_WORDS = 4;
/** Two frames of zeros go before each burst. */
const SPACING_BYTES = 8;

interface Bursts {
  readonly periodFrames: number;
  readonly pc: number;
  readonly pd: number;
  readonly payloadWords: number;
  /** A whole period, with zeros for the payload. */
  readonly words: Uint16Array;
}

/** Of AC-3, or for HBR of MAT. They are as long as can be, since zeros would hide a word that is lost. */
export function burstsOf(format: AudioFormat): Bursts | undefined {
  if (format !== 'compressed' && format !== 'hbr') return undefined;
  const pc = format === 'hbr' ? BURST_CODES.mat : BURST_CODES.ac3;
  const type = burstTypeOf(pc) as NonNullable<ReturnType<typeof burstTypeOf>>;
  const payload = new Uint8Array(burstRoomBytes(type) - SPACING_BYTES);
  const words = packBurst({ pc, payload });
  return { periodFrames: type.periodFrames, pc, pd: words[HEADER_WORDS - 1], payloadWords: payload.length / 2, words };
}

/** Words in each channel for each sample of the rate that N and CTS describe. */
export const linkWordsPerSample = (format: AudioFormat): number =>
  format === 'hbr' ? HBR_FRAMES_PER_PACKET : format === 'one-bit' ? ONE_BIT_OVERSAMPLING / ONE_BIT_WORD_BITS : 1;

export const topBits = (bits: number): number => (AUDIO_PCM << (24 - bits)) & AUDIO_PCM;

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
    const cuts = channels.length === 0 ? [24, 20, 16] : [Math.min(24, channels[0].length)];
    const wordAt: SentSound['wordAt'] = (index, slot, bits) =>
      (soundOf(seed, index, slot % count) >>> 8) & topBits(bits);
    return { slots: Math.max(2, count), cuts, wordAt, isNoise };
  }
  const whole = (index: number, slot: number): number =>
    soundOf(seed, index, slot % count) >>> (32 - ONE_BIT_WORD_BITS);
  return {
    slots: Math.max(2, count),
    cuts: [...Array(ONE_BIT_WORD_BITS).keys()].filter((first) => first === 0 || channels[0].length < ONE_BIT_WORD_BITS),
    wordAt: (index, slot, first) =>
      ((whole(index, slot) << first) | (whole(index + 1, slot) >>> (ONE_BIT_WORD_BITS - first))) &
      (2 ** ONE_BIT_WORD_BITS - 1),
    isNoise,
  };
}
