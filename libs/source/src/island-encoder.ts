import type { Packet } from '@hdmi-lab/packets';
import { SYMBOL_BITS, TERC4_SYMBOLS } from '@hdmi-lab/tmds';

const NOT_FIRST = 1 << 3;
const LANE_0 = Int32Array.from(TERC4_SYMBOLS);

/** Lanes 1 and 2 of a character, by two bits of each subpacket: the first goes on lane 1, and the second on lane 2. */
const BODY_LANES = Int32Array.from({ length: 256 }, (_, pairs) => {
  const nibble = (bit: number): number =>
    [0, 1, 2, 3].reduce((sum, k) => sum | (((pairs >> (2 * k + bit)) & 1) << k), 0);
  return (TERC4_SYMBOLS[nibble(0)] << SYMBOL_BITS) | (TERC4_SYMBOLS[nibble(1)] << (2 * SYMBOL_BITS));
});

/**
 * Writes a packet's characters `from` up to `to`, character 0 being at `at`. Lane 0 carries the syncs, header bit t,
 * and a flag that is low only on an island's first packet character. Bit k of lanes 1 and 2 carries bits 2t and
 * 2t + 1 of subpacket k.
 */
export function encodePacket(
  packet: Packet,
  from: number,
  to: number,
  syncs: number,
  startsIsland: boolean,
  words: Uint32Array,
  at: number,
): void {
  const lane0 = LANE_0;
  const bodyLanes = BODY_LANES;
  const header = packet[0] | (packet[1] << 8) | (packet[2] << 16) | (packet[3] << 24);
  for (let t = from, bytes = 0; t < to; t++) {
    const byte = 4 + (t >> 2);
    if (t === from || (t & 3) === 0)
      bytes = packet[byte] | (packet[byte + 8] << 8) | (packet[byte + 16] << 16) | (packet[byte + 24] << 24);
    // The multiplication gathers the four bytes' low two bits into the top byte.
    const pairs = Math.imul((bytes >> (2 * (t & 3))) & 0x03030303, 0x01041040) >>> 24;
    words[at + t] =
      lane0[syncs | (((header >> t) & 1) << 2) | (startsIsland && t === 0 ? 0 : NOT_FIRST)] | bodyLanes[pairs];
  }
}
