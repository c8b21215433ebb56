import { hex } from '@hdmi-lab/phrasing';

export const BLOCK_BYTES = 128;
/** The base block and the 255 extensions that byte 126 can count. */
export const MAX_BLOCKS = 256;
export const EXTENSION_COUNT_BYTE = 126;
export const HEADER: readonly number[] = [0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00];
export const EXTENSION_TAG = { cta: 0x02, displayId: 0x70, blockMap: 0xf0 } as const;

/** Worn EEPROMs lose a byte or two of the header, and are still worth reading. */
export const MIN_HEADER_MATCHES = 6;

export function headerMatches(bytes: ArrayLike<number>): number {
  return HEADER.filter((byte, index) => bytes[index] === byte).length;
}

export function checksumOf(block: Uint8Array): number {
  return -block.subarray(0, BLOCK_BYTES - 1).reduce((sum, byte) => sum + byte, 0) & 0xff;
}

export function hasValidChecksum(block: Uint8Array): boolean {
  return checksumOf(block) === block[BLOCK_BYTES - 1];
}

/** Pads `content` to a block and adds the checksum. */
export function sealBlock(content: ArrayLike<number>): Uint8Array {
  const block = new Uint8Array(BLOCK_BYTES);
  block.set(content);
  block[BLOCK_BYTES - 1] = checksumOf(block);
  return block;
}

export function joinBlocks(blocks: readonly Uint8Array[]): Uint8Array {
  return Uint8Array.from(blocks.flatMap((block) => [...block]));
}

/** Cuts `bytes` into pieces of `size`, and leaves out a shorter rest. */
export function piecesOf(bytes: Uint8Array, size: number): Uint8Array[] {
  return Array.from({ length: Math.floor(bytes.length / size) }, (_, n) => bytes.subarray(n * size, (n + 1) * size));
}

/** The extensions that a source reads. An HDMI Forum override, first in block 1, replaces the count in byte 126. */
export function announcedExtensions([base, first]: readonly Uint8Array[]): number {
  const count = base[EXTENSION_COUNT_BYTE];
  const isCta = count > 0 && first?.[0] === EXTENSION_TAG.cta && first[2] >= 7;
  const hasOverride = isCta && first[4] >> 5 === 7 && (first[4] & 31) >= 2 && first[5] === 0x78;
  return hasOverride ? Math.max(first[6], 1) : count;
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

export function toHex(bytes: Iterable<number>, separator = ''): string {
  return Array.from(bytes, (byte) => hex(byte, 2)).join(separator);
}

export function fromHex(text: string): number[] {
  return (text.match(/[\da-f]{2}/gi) ?? []).map((pair) => parseInt(pair, 16));
}

/** The meanings of the bits that are set, where `meanings` starts at bit 0. */
export function fromFlags<T>(flags: number, meanings: readonly T[]): T[] {
  return meanings.filter((_, bit) => (flags >> bit) & 1);
}

export function toFlags<T>(present: readonly T[], meanings: readonly T[]): number {
  return meanings.reduce((flags, meaning, bit) => flags | (Number(present.includes(meaning)) << bit), 0);
}
