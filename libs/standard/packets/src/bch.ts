// BCH(32,24) guards a packet's header and BCH(64,56) each subpacket. Both have minimum distance 4.
import { BODY_BYTES, bodyOffset, PACKET_BYTES, subpacketOffset, SUBPACKETS, type Packet } from './packet';

/** x^8 + x^7 + x^6 + 1, for a register that shifts right. */
const GENERATOR = 0x83;

const STEPS = Uint8Array.from({ length: 256 }, (_, byte) => {
  let register = byte;
  for (let bit = 0; bit < 8; bit++) register = (register >> 1) ^ (register & 1 ? GENERATOR : 0);
  return register;
});

export function bchParity(bytes: ArrayLike<number>, start = 0, end = bytes.length): number {
  const steps = STEPS;
  let register = 0;
  for (let index = start; index < end; index++) register = steps[register ^ bytes[index]];
  return register;
}

/** Block 0 is the header, and 1 to 4 are the subpackets. A block's last byte is its parity. */
const BLOCKS = 1 + SUBPACKETS;
const startOf = (block: number): number => (block === 0 ? 0 : subpacketOffset(block - 1));
const parityAt = (block: number): number => subpacketOffset(block) - 1;
const isSound = (packet: Packet, block: number): boolean =>
  packet[parityAt(block)] === bchParity(packet, startOf(block), parityAt(block));

/** The subpackets' parities, a byte each. Each step waits for a table, so the four go side by side. */
function subpacketParities(packet: Packet): number {
  const steps = STEPS;
  let first = 0,
    second = 0,
    third = 0,
    fourth = 0;
  for (let at = startOf(1); at < parityAt(1); at++) {
    first = steps[first ^ packet[at]];
    second = steps[second ^ packet[at + 8]];
    third = steps[third ^ packet[at + 16]];
    fourth = steps[fourth ^ packet[at + 24]];
  }
  return first | (second << 8) | (third << 16) | (fourth << 24);
}

/** Writes the five parity bytes. */
export function sealPacket(packet: Packet): Packet {
  const parities = subpacketParities(packet);
  packet[parityAt(0)] = bchParity(packet, 0, parityAt(0));
  for (let k = 0; k < SUBPACKETS; k++) packet[parityAt(k + 1)] = parities >> (8 * k);
  return packet;
}

/** A sealed packet of HB0..2 and up to 28 body bytes. */
export function createPacket(header: ArrayLike<number>, body: ArrayLike<number> = []): Packet {
  const packet = new Uint8Array(PACKET_BYTES);
  for (let index = 0; index < 3; index++) packet[index] = header[index];
  for (let index = 0; index < Math.min(body.length, BODY_BYTES); index++) packet[bodyOffset(index)] = body[index];
  return sealPacket(packet);
}

/** The blocks whose parity is wrong: bit 0 for the header, bits 1 to 4 for the subpackets. */
export function damagedBlocks(packet: Packet): number {
  const parities = subpacketParities(packet);
  let damaged = isSound(packet, 0) ? 0 : 1;
  for (let k = 0; k < SUBPACKETS; k++)
    if (packet[parityAt(k + 1)] !== ((parities >> (8 * k)) & 0xff)) damaged |= 2 << k;
  return damaged;
}

/** Mends, in place, each block that is one bit from a code word. Three wrong bits can be "mended" wrongly. */
export function correctPacket(packet: Packet): void {
  for (let block = 0; block < BLOCKS; block++) {
    for (let bit = 8 * startOf(block); bit < 8 * startOf(block + 1) && !isSound(packet, block); bit++) {
      packet[bit >> 3] ^= 1 << (bit & 7);
      if (!isSound(packet, block)) packet[bit >> 3] ^= 1 << (bit & 7);
    }
  }
}
