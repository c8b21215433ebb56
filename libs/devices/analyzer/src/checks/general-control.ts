import { GCP, PACKET_TYPES, type Packet } from '@hdmi-lab/packets';
import { depthOfCd, Packing } from '@hdmi-lab/video';
import { defineCheck, type Evidence } from '../rule';
import { findUnlikeSubpacket } from './subpackets';

const MUTE_WINDOW_PIXELS = 384;

function judgeFields(packet: Packet): Evidence | undefined {
  const { setAvmute, clearAvmute, CD, PP } = GCP.parse(packet);
  const depth = depthOfCd(CD);
  const unlike = findUnlikeSubpacket(packet);
  if (unlike !== undefined) return { measured: `subpacket ${unlike} differs`, expected: 'four equal subpackets' };
  if (setAvmute && clearAvmute) return { measured: 'both Set_AVMUTE and Clear_AVMUTE', expected: 'at most one' };
  if (CD !== 0 && depth === undefined) return { measured: `CD = ${CD}`, expected: '0, or 4 to 7' };
  const maxPP = depth === undefined ? 0 : depth === 8 ? 15 : Math.min(3, new Packing(depth).groupPixels);
  return PP > maxPP ? { measured: `PP = ${PP} with CD = ${CD}`, expected: `at most ${maxPP}` } : undefined;
}

export const generalControl = defineCheck(
  {
    'gcp.fields': {
      severity: 'error',
      summary: 'A general control packet contradicts itself',
      effect: 'It may stay muted, or unpack at the wrong depth.',
      cause: "Only subpacket 0 is filled in, or CD and PP are in each other's nibble.",
      needs: 'a general control packet',
    },
    'gcp.mute-window': {
      severity: 'warning',
      summary: 'AVMUTE is sent too long after VSYNC',
      effect: 'It may ignore the request.',
      cause: 'The packet waits in the ordinary queue, and is not sent first after VSYNC.',
      needs: 'a general control packet that sets or clears AVMUTE, and the VSYNC before it',
    },
    'gcp.missing': {
      severity: 'error',
      summary: 'A field of deep color has no general control packet',
      effect: 'After four such fields it returns to 8 bits, and shows garbage.',
      cause: 'The packet is sent only when AVMUTE changes.',
      needs: 'two fields of deep color',
    },
    'gcp.packing-phase': {
      severity: 'error',
      summary: 'The packing phase is not the one counted from the last',
      effect: 'It slips its gearbox, and the colors are garbage.',
      cause: "PP is taken at the wrong pixel, or the packer's phase is reset in blanking.",
      needs: 'two general control packets of deep color',
    },
  },
  ({ facts, checked, raise, keep }) => {
    const state = keep({
      lastMuteCharacter: undefined as number | undefined,
      hadGcp: true,
      hadVideo: false,
      hadField: false,
      isPhaseStated: false,
    });
    return {
      onSteadyLines: 'ignored',
      onVideo() {
        state.hadVideo = true;
      },
      onLock() {
        state.lastMuteCharacter = undefined;
        state.hadGcp = true;
        state.hadVideo = state.hadField = state.isPhaseStated = false;
      },
      onEncryptedPacket() {
        // It may have been one.
        state.hadGcp = true;
      },
      onPhaseSlip(character, counted, stated) {
        raise('gcp.packing-phase', character, () => ({ measured: `phase ${stated}`, expected: `${counted}` }));
      },
      onPacket({ start, packet, damaged }) {
        if (packet[0] !== PACKET_TYPES.gcp || damaged & 1) return;
        state.hadGcp = true;
        if (damaged) return;
        checked['gcp.fields']++;
        const evidence = judgeFields(packet);
        if (evidence) return raise('gcp.fields', start, () => evidence);
        const { setAvmute, clearAvmute } = GCP.parse(packet);
        if (state.isPhaseStated) checked['gcp.packing-phase']++;
        state.isPhaseStated = state.hadVideo && (depthOfCd(GCP.parse(packet).CD) ?? 8) > 8;
        if (setAvmute || clearAvmute) state.lastMuteCharacter = start;
      },
      onFieldStart(character, vsyncCharacter) {
        const packing = new Packing(facts.format?.packingDepth ?? 8);
        if (packing.isDeep && state.hadField) checked['gcp.missing']++;
        state.hadField = true;
        if (packing.isDeep && !state.hadGcp)
          raise('gcp.missing', character, () => ({ measured: 'none since the last field', expected: 'one in each' }));
        if (state.lastMuteCharacter !== undefined && vsyncCharacter !== undefined) {
          const pixels = packing.pixelOf(state.lastMuteCharacter - vsyncCharacter);
          checked['gcp.mute-window']++;
          const isOutside = pixels < 0 || pixels > MUTE_WINDOW_PIXELS;
          if (isOutside)
            raise('gcp.mute-window', state.lastMuteCharacter, () => ({
              measured: `${pixels} pixels after it`,
              expected: `0 to ${MUTE_WINDOW_PIXELS}`,
            }));
        }
        state.lastMuteCharacter = undefined;
        state.hadGcp = false;
      },
    };
  },
);
