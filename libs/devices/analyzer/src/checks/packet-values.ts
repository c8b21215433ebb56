// Fields that the other packet rules leave alone. docs/reference/fields.md lists every field with its rule.
import { LAYOUT_BIT, MAX_ALLOCATION, slotMaskOf } from '@hdmi-lab/audio';
import {
  AUDIO_INFOFRAME,
  AVI,
  codecOf,
  GCP,
  HDMI_OUI,
  infoFrameLength,
  infoFrameSum,
  isInfoFrame,
  PACKET_TYPES,
  packetTypeName,
  VSI,
  type Packet,
} from '@hdmi-lab/packets';
import { depthOfCd, Packing, VICS_BY_HDMI_VIC } from '@hdmi-lab/video';
import { defineCheck, type Evidence } from '../rule';
import type { StreamFacts } from '../stream-facts';

const upTo =
  (max: number) =>
  (value: number): boolean =>
    value <= max;

/** By packet type and field, the values that are defined. No source that was at hand confirms the limits of CTA-861 (†). */
const DEFINED: Readonly<Record<number, Record<string, (value: number) => boolean>>> = {
  [PACKET_TYPES.acp]: { acpType: upTo(3) },
  [PACKET_TYPES.isrc1]: { status: (value) => [0, 1, 2, 4].includes(value) },
  [PACKET_TYPES.gamut]: { profile: upTo(3) },
  [PACKET_TYPES.avi]: { R: (value) => ![1, 5, 6, 7, 12].includes(value) },
  [PACKET_TYPES.audioInfoFrame]: { CA: (value) => value <= 0x31 || value >= 0xfe, LFEPBL: upTo(2) },
  [PACKET_TYPES.spd]: { deviceKind: upTo(0x0d) },
};

function findReservedValue(packet: Packet): string | undefined {
  const type = packet[0];
  const fields = codecOf(type)?.parse(packet) ?? {};
  const [name] = Object.entries(DEFINED[type] ?? {}).find(([key, isDefined]) => !isDefined(Number(fields[key]))) ?? [];
  if (name) return `${name} = ${fields[name]}`;
  if (type === PACKET_TYPES.spd) {
    return [fields.vendor, fields.product].flat().some((byte) => byte > 0x7f)
      ? 'a name that is not 7-bit ASCII'
      : undefined;
  }
  if (type !== PACKET_TYPES.vsi || VSI.parse(packet).oui !== HDMI_OUI) return undefined;
  const { videoFormat, code } = VSI.parse(packet);
  if (videoFormat > 2) return `videoFormat = ${videoFormat}`;
  if (videoFormat > 0 && infoFrameLength(packet) < 5)
    return `length = ${infoFrameLength(packet)}, which leaves out PB5`;
  return videoFormat === 1 && !VICS_BY_HDMI_VIC[code - 1] ? `HDMI_VIC = ${code}` : undefined;
}

function findFormatConflict({ latest, format, meter: { line } }: StreamFacts): Evidence | undefined {
  const [aviPacket, vsiPacket] = [latest.get(PACKET_TYPES.avi), latest.get(PACKET_TYPES.vsi)];
  if (!aviPacket || !format || !line) return undefined;
  const { VIC, B, ETB, SBB, ELB, SRB } = AVI.parse(aviPacket);
  const { format: pixelFormat, repetition } = format.encoding;
  const is422 = pixelFormat === 'ycbcr422';
  if (is422 && format.packingDepth > 8)
    return {
      measured: `4:2:2 with ${format.packingDepth}-bit packing`,
      expected: 'CD = 0 or 4, since 4:2:2 is never packed',
    };
  const group = repetition * (is422 ? 2 : 1);
  if (line.hActive % group !== 0)
    return {
      measured: `a line of ${line.hActive} pixels`,
      expected: `a multiple of ${group}, for its format and repetition`,
    };
  const vsi = vsiPacket && VSI.parse(vsiPacket);
  if (vsi?.oui === HDMI_OUI && vsi.videoFormat === 1 && VIC !== 0 && VIC !== VICS_BY_HDMI_VIC[vsi.code - 1])
    return { measured: `VIC ${VIC} beside HDMI_VIC ${vsi.code}`, expected: 'VIC 0' };
  const hidesAll = (B & 2 && SBB > 0 && ETB >= SBB) || (B & 1 && SRB > 0 && ELB >= SRB);
  return hidesAll
    ? { measured: 'bars that leave no picture between them', expected: 'each bar to end before the other starts' }
    : undefined;
}

export const packetValues = defineCheck(
  {
    'packet.reserved-value': {
      severity: 'warning',
      summary: 'A field of a packet has a reserved value',
      effect: 'Most ignore the packet; some fall back to a default format.',
      cause: 'The field is at the wrong bit position, or the bytes are in reverse order.',
      needs: 'an InfoFrame, or an ACP, ISRC or gamut packet',
      isAdvice: true,
    },
    'infoframe.format-conflict': {
      severity: 'warning',
      summary: 'What the packets announce does not fit the video',
      effect: 'It shows wrong colors or the wrong part of the picture, or nothing.',
      cause: 'One packet was changed for a new format, and another was not.',
      needs: 'an AVI InfoFrame and a whole field',
      isAdvice: true,
    },
    'gcp.default-phase': {
      severity: 'warning',
      summary: 'Default_Phase is promised and not kept',
      effect: 'One that trusts it unpacks at the wrong phase, and the colors are garbage.',
      cause: 'The bit is tied high, in a mode whose line is no whole number of pixel groups.',
      needs: 'a general control packet of deep color with Default_Phase set, after a line',
      isAdvice: true,
    },
    'audio.allocation': {
      severity: 'warning',
      summary: 'Samples are missing for speakers that the Audio InfoFrame allocates',
      effect: 'Those speakers stay silent.',
      cause: 'The present bits count channels from the first, where they must follow the speakers of CA.',
      needs: 'an Audio InfoFrame, and then a sample packet of layout 1',
      isAdvice: true,
    },
  },
  ({ facts, checked, raise, keep }) => {
    const state = keep({
      hadVideo: false,
      /** A bit for each subpacket that carries an allocated speaker. */
      allocated: 0,
    });

    function judgeDefaultPhase(start: number, packet: Packet): void {
      const { CD, PP, defaultPhase } = GCP.parse(packet);
      const depth = depthOfCd(CD) ?? 8;
      if (!defaultPhase || depth === 8 || !state.hadVideo) return;
      checked['gcp.default-phase']++;
      const last = new Packing(depth).groupPixels % 4;
      if (PP !== last)
        raise('gcp.default-phase', start, () => ({ measured: `PP = ${PP}`, expected: `${last}, the end of a group` }));
    }

    return {
      onSteadyLines: 'ignored',
      onVideo() {
        state.hadVideo = true;
      },
      onLock() {
        state.allocated = 0;
      },
      onPacket({ start, packet, damaged }) {
        const type = packet[0];
        if (damaged || type === PACKET_TYPES.null) return;
        if (type === PACKET_TYPES.audioSample) {
          if (state.allocated === 0 || (packet[1] & LAYOUT_BIT) === 0) return;
          checked['audio.allocation']++;
          const absent = state.allocated & ~packet[1];
          if (absent)
            raise('audio.allocation', start, () => ({
              measured: `no subpacket ${31 - Math.clz32(absent)}`,
              expected: 'one for each pair of speakers in use',
            }));
          return;
        }
        if (type === PACKET_TYPES.gcp) return judgeDefaultPhase(start, packet);
        if (!(type in DEFINED || type === PACKET_TYPES.vsi) || (isInfoFrame(type) && infoFrameSum(packet) !== 0))
          return;
        checked['packet.reserved-value']++;
        const reserved = findReservedValue(packet);
        if (reserved)
          raise('packet.reserved-value', start, () => ({
            measured: `${reserved} in ${packetTypeName(type)}`,
            expected: 'a value that the standard defines',
          }));
        if (type !== PACKET_TYPES.audioInfoFrame) return;
        const { CA } = AUDIO_INFOFRAME.parse(packet);
        const slots = CA <= MAX_ALLOCATION ? slotMaskOf(CA) : 0;
        state.allocated = [0, 1, 2, 3].reduce((mask, k) => mask | ((slots >> (2 * k)) & 3 ? 1 << k : 0), 0);
      },
      onField({ startCharacter }) {
        if (!facts.latest.has(PACKET_TYPES.avi)) return;
        checked['infoframe.format-conflict']++;
        const evidence = findFormatConflict(facts);
        if (evidence) raise('infoframe.format-conflict', startCharacter, () => evidence);
      },
    };
  },
);
