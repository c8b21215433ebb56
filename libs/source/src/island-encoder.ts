import type { Packet } from '@hdmi-lab/packets';
import { packCharacter, TERC4_SYMBOLS } from '@hdmi-lab/tmds';

const NOT_FIRST = 1 << 3;

/**
 * Character `t` of a packet. Lane 0 carries the syncs, header bit t, and a flag that is low only on an island's first
 * packet character. Bit k of lanes 1 and 2 carries bits 2t and 2t + 1 of subpacket k.
 */
export function packetCharacter(packet: Packet, t: number, syncs: number, startsIsland: boolean): number {
  const header = (packet[t >> 3] >> (t & 7)) & 1;
  const at = 4 + (t >> 2);
  const pairs =
    (packet[at] | (packet[at + 8] << 8) | (packet[at + 16] << 16) | (packet[at + 24] << 24)) >>> (2 * (t & 3));
  return packCharacter(
    TERC4_SYMBOLS[syncs | (header << 2) | (startsIsland && t === 0 ? 0 : NOT_FIRST)],
    TERC4_SYMBOLS[gatherBytes(pairs)],
    TERC4_SYMBOLS[gatherBytes(pairs >>> 1)],
  );
}

/** Bit 0 of each of four bytes, as a nibble. */
function gatherBytes(bytes: number): number {
  return (Math.imul(bytes & 0x01010101, 0x01020408) >>> 24) & 15;
}
