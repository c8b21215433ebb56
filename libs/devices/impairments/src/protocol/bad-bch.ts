import { keyword, wholeNumber } from '@hdmi-lab/schema';
import { subpacketOffset } from '@hdmi-lab/packets';
import { defineFault, PACKET_NAME } from '../fault';
import { editPackets, ON_PACKETS } from './packet-fault';

export const badBch = defineFault({
  ...ON_PACKETS,
  name: 'bad-bch',
  summary: "Flips bits of a packet's header or first subpacket after its parity is worked out.",
  kind: 'event',
  settings: {
    packet: PACKET_NAME.optional().describe('Any but null unless given.'),
    block: keyword(['header', 'body']).default('body'),
    bits: wholeNumber(1, 32).default(1).describe('How many, chosen at random.'),
  },
  create: ({ packet, block, bits }, context) =>
    editPackets(packet, context, (sent) => {
      const [start, blockBits] = block === 'header' ? [0, 32] : [subpacketOffset(0), 64];
      const chosen = new Set<number>();
      while (chosen.size < bits) chosen.add(context.random.integer(0, blockBits - 1));
      for (const bit of chosen) sent[start + (bit >> 3)] ^= 1 << (bit & 7);
      return [sent];
    }),
});
