import { hasSubpacket, LAYOUT_BIT, readSubframe } from '@hdmi-lab/audio';
import { SUBPACKETS, type Packet } from '@hdmi-lab/packets';
import type { SampleQueue } from '@hdmi-lab/streams';

/** Adds the words of a packet of sound, in any of its formats, as they are on the wire. Other slots stay zero. */
export function addPacketWords(samples: SampleQueue, packet: Packet, character: number, slotMask = 0xff): void {
  const isMultichannel = (packet[1] & LAYOUT_BIT) !== 0;
  for (let k = 0, at = -1; k < SUBPACKETS; k++) {
    if (!hasSubpacket(packet, k)) continue;
    if (at < 0 || !isMultichannel) at = samples.add(character);
    for (let side = 0; side < 2; side++) {
      const slot = isMultichannel ? 2 * k + side : side;
      if ((slotMask >> slot) & 1) samples.words[at + slot] = readSubframe(packet, k, side);
    }
  }
}
