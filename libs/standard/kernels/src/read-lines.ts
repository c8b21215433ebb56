import { PACKET_BYTES, type Packet } from '@hdmi-lab/packets';
import { KEY_REACH_CHARACTERS, type Keystream } from './keystream';
import { setLineShape, type LineShape } from './line-shape';
import { scratchAddress } from './scratch';
import { heap, wasm } from './wasm';

/** What some steady lines held. Places are in characters from the first one's start. */
export interface LineCounts {
  readonly count: number;
  readonly controlPeriods: number;
  readonly controlCharacters: number;
  /** The control periods of 32 characters or more, and where the last of them ended. */
  readonly extendedPeriods: number;
  readonly extendedEnd: number;
  /** The most control characters in a row that were no preamble. */
  readonly longestIdle: number;
  readonly islands: number;
  readonly packets: number;
}

export interface LineSearch {
  readonly shape: LineShape;
  readonly mostLines: number;
  /** HB0 of the packets that may come beside null packets and those of N and CTS. */
  readonly soundType: number;
  /** On a scrambled link: with the first line's start last sought. */
  readonly keys?: Keystream;
}

const MAX_PACKETS = 256;
const ENTRY_INTS = 12;
const counts = new Int32Array(heap, wasm.lineCounts(), 7);
const entries = new Int32Array(heap, wasm.linePackets(), MAX_PACKETS * ENTRY_INTS);
const packets: Packet[] = [];

/** The packets that `readLines` last found, all sound, by their order. */
export const linePackets = {
  bytes: (index: number): Packet =>
    (packets[index] ??= new Uint8Array(heap, entries.byteOffset + 4 * ENTRY_INTS * index, PACKET_BYTES)),
  offset: (index: number): number => entries[ENTRY_INTS * index + 9],
  indexInIsland: (index: number): number => entries[ENTRY_INTS * index + 10],
};

/**
 * Decodes lines into `pixels` for as long as they have the shape and break no rule of the wire. It reads one character
 * past the last, and allocates from the caller's scratch memory.
 */
export function readLines(
  words: Uint32Array,
  from: number,
  pixels: Uint8Array,
  at: number,
  { shape, mostLines, soundType, keys }: LineSearch,
): LineCounts | undefined {
  if (keys && (!keys.pixelKeys || shape.characters >= KEY_REACH_CHARACTERS)) return undefined;
  setLineShape(shape);
  if (keys) {
    const { table, starts, pixelKeys } = keys;
    const plain = scratchAddress(4 * shape.videoFrom);
    wasm.setLineKeys(table.byteOffset, pixelKeys?.byteOffset ?? 0, starts[0], starts[1], starts[2], plain);
  }
  const count = wasm.readLines(
    words.byteOffset + 4 * from,
    mostLines,
    pixels.byteOffset + at,
    soundType,
    Number(!!keys),
  );
  if (count === 0) return undefined;
  return {
    count,
    controlPeriods: counts[0],
    controlCharacters: counts[1],
    extendedPeriods: counts[2],
    extendedEnd: counts[3],
    longestIdle: counts[4],
    islands: counts[5],
    packets: counts[6],
  };
}
