// One channel's sample as a 32-bit word. The guide leaves this undefined; the layout is ours (†).

/** A sample has a word for each of FL, FR, LFE, FC, RL, RR, RLC and RRC, used or not. */
export const AUDIO_SLOTS = 8;

/** Two's complement, left-justified. */
export const AUDIO_PCM = 0xffffff;
/** IEC 60958's validity (0 is valid), user, channel status and parity bits. */
export const AUDIO_V = 1 << 24;
export const AUDIO_C = 1 << 26;
export const AUDIO_P = 1 << 27;
/** Marks frame 0 of the channel status block. */
export const AUDIO_B = 1 << 28;
/** The sample stands for silence. */
export const AUDIO_FLAT = 1 << 29;
/** The slot is in use. */
export const AUDIO_PRESENT = 1 << 30;

/** The bits that a sample of this length takes. */
export function pcmMaskOf(bits: number): number {
  return (AUDIO_PCM << (24 - bits)) & AUDIO_PCM;
}

export function signedPcm(word: number): number {
  return (word << 8) >> 8;
}

/** Whether the sample, V, U, C and P have an odd number of ones, which P exists to prevent. */
export function hasOddParity(word: number): boolean {
  let folded = word & (AUDIO_B - 1);
  folded ^= folded >> 16;
  folded ^= folded >> 8;
  return ((0x6996 >> ((folded ^ (folded >> 4)) & 15)) & 1) === 1;
}
