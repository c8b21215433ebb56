import { keyword } from '@hdmi-lab/schema';
import { bodyOffset, sealPacket } from '@hdmi-lab/packets';
import { defineFault } from '../fault';
import { editPackets, ON_PACKETS } from './packet-fault';

export const badChecksum = defineFault({
  ...ON_PACKETS,
  name: 'bad-checksum',
  summary: "Gets an InfoFrame's checksum wrong.",
  kind: 'state',
  settings: { packet: keyword(['avi', 'audioInfoFrame', 'vsi', 'spd', 'mpeg', 'hdr']).default('avi') },
  create: ({ packet }, context) =>
    editPackets(packet, context, (sent) => {
      sent[bodyOffset(0)]++;
      return [sealPacket(sent)];
    }),
});
