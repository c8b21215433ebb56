// IEC 61937: compressed audio as bursts in the top 16 bits of a stereo stream. A burst is Pa, Pb, Pc (its type), Pd
// (its length), the payload with the earlier byte high in each word, and then zeros to the end of its period.
import { AUDIO_PCM } from '@hdmi-lab/audio';

const PA = 0xf872;
const PB = 0x4e1f;
const HEADER_BYTES = 8;
const FRAME_BYTES = 4;

export interface BurstType {
  /** As an EDID's audio descriptor has it. */
  readonly name: string;
  /** In IEC 60958 frames. Bits 10:8 of Pc shift that of DTS-HD left. */
  readonly periodFrames: number;
  readonly lengthUnit: 'bits' | 'bytes';
}

export const BURST_CODES = {
  ac3: 0x01,
  dts512: 0x0b,
  dts1024: 0x0c,
  dts2048: 0x0d,
  dtsHd: 0x11,
  eac3: 0x15,
  mat: 0x16,
} as const;

const BURST_TYPES: Readonly<Record<number, BurstType>> = {
  [BURST_CODES.ac3]: { name: 'ac-3', periodFrames: 1536, lengthUnit: 'bits' },
  [BURST_CODES.dts512]: { name: 'dts', periodFrames: 512, lengthUnit: 'bits' },
  [BURST_CODES.dts1024]: { name: 'dts', periodFrames: 1024, lengthUnit: 'bits' },
  [BURST_CODES.dts2048]: { name: 'dts', periodFrames: 2048, lengthUnit: 'bits' },
  [BURST_CODES.dtsHd]: { name: 'dts-hd', periodFrames: 512, lengthUnit: 'bytes' },
  [BURST_CODES.eac3]: { name: 'e-ac-3', periodFrames: 6144, lengthUnit: 'bytes' },
  [BURST_CODES.mat]: { name: 'mat', periodFrames: 15_360, lengthUnit: 'bytes' },
};

/** Undefined for a pause, and for the formats that are not known here. */
export function burstTypeOf(pc: number): BurstType | undefined {
  const type = BURST_TYPES[pc & 0x7f] as BurstType | undefined;
  return type && (pc & 0x7f) === BURST_CODES.dtsHd
    ? { ...type, periodFrames: type.periodFrames << ((pc >> 8) & 7) }
    : type;
}

export function burstRoomBytes({ periodFrames }: BurstType): number {
  return FRAME_BYTES * periodFrames - HEADER_BYTES;
}

export interface Burst {
  readonly pc: number;
  readonly payload: Uint8Array;
}

/** The 16-bit words of a burst's whole period, left and right in turn. Its payload must fit. */
export function packBurst({ pc, payload }: Burst): Uint16Array {
  const { periodFrames, lengthUnit } = burstTypeOf(pc) as BurstType;
  const words = new Uint16Array(2 * periodFrames);
  words.set([PA, PB, pc, lengthUnit === 'bits' ? 8 * payload.length : payload.length]);
  for (let at = 0; at < payload.length; at += 2)
    words[(HEADER_BYTES + at) / 2] = (payload[at] << 8) | (payload[at + 1] ?? 0);
  return words;
}

export interface BurstHeader {
  /** Of Pa, counted from the first frame taken. */
  readonly frame: number;
  readonly pc: number;
  readonly type: BurstType | undefined;
  /** As Pd states it; 0 for an unknown type. */
  readonly payloadBytes: number;
}

/** Finds the bursts in a stereo stream. */
export class BurstReader {
  frames = 0;
  private awaitsHeader = false;
  private open?: Burst;
  private filled = 0;

  constructor(private readonly listener: { onHeader?(header: BurstHeader): void; onBurst?(burst: Burst): void }) {}

  /** Takes a frame's two audio words. */
  take(left: number, right: number): void {
    this.frames++;
    if (this.open) return this.fill(this.open, left, right);
    if (this.awaitsHeader) return this.begin((left >> 8) & 0xffff, (right >> 8) & 0xffff);
    this.awaitsHeader = (left & AUDIO_PCM) === PA << 8 && (right & AUDIO_PCM) === PB << 8;
  }

  private begin(pc: number, pd: number): void {
    const type = burstTypeOf(pc);
    const payloadBytes = !type ? 0 : type.lengthUnit === 'bits' ? Math.ceil(pd / 8) : pd;
    this.awaitsHeader = false;
    this.filled = 0;
    if (type && payloadBytes > 0 && payloadBytes <= burstRoomBytes(type))
      this.open = { pc, payload: new Uint8Array(payloadBytes) };
    this.listener.onHeader?.({ frame: this.frames - 2, pc, type, payloadBytes });
  }

  private fill(burst: Burst, left: number, right: number): void {
    const { payload } = burst;
    payload.set([left >> 16, left >> 8, right >> 16, right >> 8].slice(0, payload.length - this.filled), this.filled);
    if ((this.filled += FRAME_BYTES) < payload.length) return;
    this.open = undefined;
    this.listener.onBurst?.(burst);
  }
}
