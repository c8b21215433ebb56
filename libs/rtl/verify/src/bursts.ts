// The IEC 61937 bursts that a transmitter is given.
import { BURST_CODES, burstRoomBytes, burstTypeOf, packBurst } from '@hdmi-lab/bitstreams';
import type { AudioFormat } from './request';

export const HEADER_WORDS = 4;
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
