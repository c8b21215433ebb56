import { hasSubpacket, LAYOUT_BIT, readSubframe } from '@hdmi-lab/audio';
import { SUBPACKETS, type Packet } from '@hdmi-lab/packets';
import type { SampleQueue } from '@hdmi-lab/streams';

/** Adds the words of a packet of sound, in any of its formats, as they are on the wire. */
export function addPacketWords(samples: SampleQueue, packet: Packet, character: number): void {
  const isMultichannel = (packet[1] & LAYOUT_BIT) !== 0;
  for (let k = 0, at = -1; k < SUBPACKETS; k++) {
    if (!hasSubpacket(packet, k)) continue;
    if (at < 0 || !isMultichannel) at = samples.add(character);
    for (const side of [0, 1]) samples.words[at + side + (isMultichannel ? 2 * k : 0)] = readSubframe(packet, k, side);
  }
}
