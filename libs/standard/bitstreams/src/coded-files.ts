// Cuts files of compressed audio into IEC 61937 bursts. Only the frames' headers are read.
import { LabError } from '@hdmi-lab/errors';
import {
  BURST_CODES,
  BurstReader,
  burstRoomBytes,
  burstTypeOf,
  packBurst,
  type Burst,
  type BurstHeader,
  type BurstType,
} from './iec61937';

/** A compressed stream, ready for the link. */
export interface CodedStream {
  /** IEC 60958 frames a second. */
  readonly frameRateHz: number;
  readonly frames: number;
  /** The 16 bits of a frame's left (0) or right (1) side. Zero after the end. */
  word(frame: number, side: number): number;
}

interface CodedFrame {
  readonly bytes: number;
  readonly pc: number;
  readonly frameRateHz: number;
  /** The blocks of 256 samples that it adds to a burst of E-AC-3, which holds six. */
  readonly blocks?: number;
}

const AC3_RATES_HZ = [48_000, 44_100, 32_000];
const AC3_KBPS = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640];
const MAX_AC3_BSID = 10;
const EAC3_BURST_BLOCKS = 6;
const DTS_RATES_HZ: Readonly<Record<number, number>> = { 3: 32_000, 8: 44_100, 13: 48_000 };
const DTS_CODES: Readonly<Record<number, number>> = {
  512: BURST_CODES.dts512,
  1024: BURST_CODES.dts1024,
  2048: BURST_CODES.dts2048,
};
const HEADER_BYTES = 10;

function dolbyFrameOf(head: Uint8Array): CodedFrame {
  const rateHz = AC3_RATES_HZ[head[4] >> 6];
  if (head[5] >> 3 <= MAX_AC3_BSID) {
    const words = Math.floor((AC3_KBPS[(head[4] & 63) >> 1] * 96_000) / rateHz) + (rateHz === 44_100 ? head[4] & 1 : 0);
    return { bytes: 2 * words, pc: BURST_CODES.ac3 | ((head[5] & 7) << 8), frameRateHz: rateHz };
  }
  // Dependent and further substreams go with the first, and add no time.
  const startsTime = head[2] >> 6 !== 1 && (head[2] & 0x38) === 0;
  const blocks = startsTime ? [1, 2, 3, 6][(head[4] >> 4) & 3] : 0;
  return { bytes: 2 * ((((head[2] & 7) << 8) | head[3]) + 1), pc: BURST_CODES.eac3, frameRateHz: 4 * rateHz, blocks };
}

function dtsFrameOf(head: Uint8Array): CodedFrame {
  const samples = 32 * ((((head[4] & 1) << 6) | (head[5] >> 2)) + 1);
  const bytes = (((head[5] & 3) << 12) | (head[6] << 4) | (head[7] >> 4)) + 1;
  return { bytes, pc: DTS_CODES[samples], frameRateHz: DTS_RATES_HZ[(head[8] >> 2) & 15] };
}

function frameAt(file: Uint8Array, at: number): CodedFrame {
  const head = file.subarray(at, at + HEADER_BYTES);
  const startsWith = (...bytes: number[]): boolean => bytes.every((byte, index) => head[index] === byte);
  const frame = startsWith(0x0b, 0x77)
    ? dolbyFrameOf(head)
    : startsWith(0x7f, 0xfe, 0x80, 0x01)
      ? dtsFrameOf(head)
      : undefined;
  if (!frame) throw new LabError('input', `no frame of AC-3, E-AC-3 or DTS core starts at byte ${at}`);
  if (head.length < HEADER_BYTES || at + frame.bytes > file.length)
    throw new LabError('input', `it is cut short in the frame at byte ${at}`);
  if (!frame.frameRateHz || !frame.pc || !(frame.bytes >= HEADER_BYTES))
    throw new LabError('input', `the frame at byte ${at} has a sample rate or a size that IEC 61937 does not carry`);
  return frame;
}

/** Packs each burst only when its turn comes, since with their zeros they are many times the file. */
export function streamOfBursts(burstAt: (index: number) => Burst, count: number, frameRateHz: number): CodedStream {
  const { periodFrames } = burstTypeOf(burstAt(0).pc) as BurstType;
  let packed = { index: 0, words: packBurst(burstAt(0)) };
  return {
    frameRateHz,
    frames: count * periodFrames,
    word(frame, side) {
      const index = Math.floor(frame / periodFrames);
      if (index >= count) return 0;
      if (index !== packed.index) packed = { index, words: packBurst(burstAt(index)) };
      return packed.words[2 * (frame % periodFrames) + side];
    },
  };
}

/** AC-3, E-AC-3 or DTS core frames, one after the other. */
export function readCodedFile(file: Uint8Array): CodedStream {
  const first = frameAt(file, 0);
  const bursts: Burst[] = [];
  for (let at = 0, start = 0, blocks = 0; at < file.length;) {
    const frame = frameAt(file, at);
    if ((frame.pc & 0x7f) !== (first.pc & 0x7f) || frame.frameRateHz !== first.frameRateHz)
      throw new LabError('input', `the format or the sample rate changes at byte ${at}`);
    const startsBurst = at === 0 || frame.blocks === undefined || (frame.blocks > 0 && blocks >= EAC3_BURST_BLOCKS);
    if (startsBurst) [start, blocks] = [at, 0];
    else bursts.pop();
    blocks += frame.blocks ?? 0;
    at += frame.bytes;
    if (at - start > burstRoomBytes(burstTypeOf(frame.pc) as BurstType))
      throw new LabError('input', `the ${at - start} bytes from byte ${start} on are more than a burst holds`);
    bursts.push({ pc: frame.pc, payload: file.subarray(start, at) });
  }
  return streamOfBursts((index) => bursts[index], bursts.length, first.frameRateHz);
}

/** Bursts with their zeros, as little-endian words: what `ffmpeg -f spdif` writes. The rate is the format's usual one. */
export function readSpdifFile(file: Uint8Array): CodedStream {
  const frames = Math.floor(file.length / 4);
  const word = (frame: number, side: number): number =>
    frame < frames ? file[4 * frame + 2 * side] | (file[4 * frame + 2 * side + 1] << 8) : 0;
  let first: BurstHeader | undefined;
  const reader = new BurstReader({ onHeader: (header) => (first = header) });
  for (let frame = 0; frame < frames && !first; frame++) reader.take(word(frame, 0) << 8, word(frame, 1) << 8);
  if (!first) throw new LabError('input', 'it has no IEC 61937 burst, as little-endian words');
  const { name = '', periodFrames = 0 } = first.type ?? {};
  // DTS-HD's frames are usually 512 samples at 48 kHz.
  const multiples: Readonly<Record<string, number>> = { mat: 16, 'e-ac-3': 4, 'dts-hd': periodFrames / 512 };
  return { frameRateHz: 48_000 * (multiples[name] ?? 1), frames, word };
}
