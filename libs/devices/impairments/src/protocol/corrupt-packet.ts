import { wholeNumber } from '@hdmi-lab/schema';
import { BODY_BYTES, bodyOffset, isInfoFrame, sealInfoFrame, sealPacket } from '@hdmi-lab/packets';
import * as z from 'zod';
import { defineFault, PACKET_NAME } from '../fault';
import { editPackets, ON_PACKETS } from './packet-fault';

export const corruptPacket = defineFault({
  ...ON_PACKETS,
  name: 'corrupt-packet',
  summary: 'Changes a byte of a packet before its parity is worked out, so that BCH cannot tell.',
  kind: 'event',
  settings: {
    packet: PACKET_NAME.optional().describe('Any but null unless given.'),
    byte: wholeNumber(-3, BODY_BYTES - 1)
      .default(1)
      .describe('PB0 to PB27, or -3 to -1 for HB0 to HB2.'),
    xor: wholeNumber(1, 255).optional().describe('The bits to flip. Random unless given.'),
    keepChecksum: z.boolean().default(false).describe("Works an InfoFrame's checksum out again too."),
  },
  create: ({ packet, byte, xor, keepChecksum }, context) =>
    editPackets(packet, context, (sent) => {
      sent[byte < 0 ? byte + 3 : bodyOffset(byte)] ^= xor ?? context.random.integer(1, 255);
      return [keepChecksum && isInfoFrame(sent[0]) ? sealInfoFrame(sent) : sealPacket(sent)];
    }),
});
