import { hex } from '@hdmi-lab/phrasing';
import {
  codecFor,
  HDMI_FORUM_OUI,
  HDMI_OUI,
  infoFrameSum,
  isInfoFrame,
  PACKET_TYPES,
  packetTypeName,
  VSI,
} from '@hdmi-lab/packets';
import { defineCheck } from '../rule';

const BLOCK_NAMES = ['the header', 'subpacket 0', 'subpacket 1', 'subpacket 2', 'subpacket 3'];
/** CTA-861 defines this InfoFrame, though it is not decoded here. */
const NTSC_VBI_TYPE = 0x86;

const listBlocks = (mask: number): string => BLOCK_NAMES.filter((_, block) => (mask >> block) & 1).join(', ');

export const packets = defineCheck(
  {
    'packet.bch': {
      severity: 'error',
      summary: "A packet's BCH parity is wrong",
      effect: 'It drops the packet: a click in the sound, or a stale InfoFrame.',
      cause:
        'The parity is shifted in the wrong bit order, is not cleared between packets, or the data changes while it is sent.',
      needs: 'a packet',
      explains: ['infoframe.missing', 'audio.block-length', 'acr.missing', 'acr.rate', 'gcp.missing'],
    },
    'packet.corrected': {
      severity: 'warning',
      summary: 'A packet arrived with an error that BCH corrected',
      effect: 'One that corrects shows nothing; others drop the packet.',
      cause: 'A marginal lane, or one parity bit that is taken a clock early.',
      needs: 'a packet, and BCH correction turned on',
    },
    'packet.unknown-type': {
      severity: 'warning',
      summary: 'A packet has a type that HDMI 2.0 does not define',
      effect: 'Most ignore it; some brands show no signal.',
      cause: "The packet multiplexer's default branch is undriven, or an InfoFrame's type lacks its bit 7.",
      needs: 'a sound packet',
    },
    'packet.reserved-bits': {
      severity: 'warning',
      summary: 'A packet has reserved bits set',
      effect: 'Most ignore them; some brands show no signal.',
      cause: 'Unused bits are assigned X, which synthesis fills as it likes.',
      needs: 'a sound packet',
    },
  },
  ({ facts, settings, checked, raise, retract }) => ({
    onEncryption() {
      if (!facts.beganEncrypted) return;
      retract('packet.bch');
      checked['packet.bch'] = 0;
    },
    onPacket({ start, packet, damagedOnArrival, damaged }) {
      const type = packet[0];
      checked['packet.bch']++;
      if (settings.bchCorrection) checked['packet.corrected']++;
      if (damaged) {
        const what = damaged & 1 ? 'a packet' : `a packet of type ${packetTypeName(type)}`;
        return raise('packet.bch', start, () => ({
          measured: `wrong in ${listBlocks(damaged)} of ${what}`,
          expected: 'parity by x^8 + x^7 + x^6 + 1',
        }));
      }
      if (damagedOnArrival)
        raise('packet.corrected', start, () => ({
          measured: `one wrong bit in ${listBlocks(damagedOnArrival)}`,
          expected: 'none',
        }));

      checked['packet.unknown-type']++;
      checked['packet.reserved-bits']++;
      // The two common types are spared the general test. A null packet's body is undefined.
      const codec = type === PACKET_TYPES.null || type === PACKET_TYPES.audioSample ? undefined : codecFor(packet);
      let byte: string | undefined;
      if (type === PACKET_TYPES.null) byte = packet[1] ? 'HB1' : packet[2] ? 'HB2' : undefined;
      else if (type === PACKET_TYPES.audioSample) byte = packet[1] >> 5 ? 'HB1' : undefined;
      else if (!codec && type !== NTSC_VBI_TYPE)
        raise('packet.unknown-type', start, () => ({
          measured: `HB0 = ${hex(type, 2)}`,
          expected: '00 to 0a, or 81 to 87',
        }));
      else if (isInfoFrame(type) && infoFrameSum(packet) !== 0) return;
      else if (type !== PACKET_TYPES.vsi || [HDMI_OUI, HDMI_FORUM_OUI].includes(VSI.parse(packet).oui))
        byte = codec?.findReservedBits(packet);
      if (byte)
        raise('packet.reserved-bits', start, () => ({
          measured: `some in ${byte} of a packet of type ${packetTypeName(type)}`,
          expected: 'zeros',
        }));
    },
  }),
);
