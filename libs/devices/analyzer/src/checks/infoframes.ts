import { MAX_ALLOCATION, slotsOf } from '@hdmi-lab/audio';
import { hex } from '@hdmi-lab/phrasing';
import { ratioValue } from '@hdmi-lab/ratios';
import {
  AUDIO_INFOFRAME,
  AVI,
  codecOf,
  infoFrameLength,
  infoFrameSum,
  isInfoFrame,
  PACKET_TYPES,
  packetTypeName,
  type Packet,
} from '@hdmi-lab/packets';
import { modeOfVic } from '@hdmi-lab/video';
import { defineCheck, type Evidence } from '../rule';

const MAX_LENGTH = 27;
const MIN_TMDS_CLOCK_HZ = 25e6;
/** One must come every two fields; the count goes up as each field starts. */
const MAX_FIELD_STARTS = 2;
const M_BY_ASPECT: Readonly<Record<string, number>> = { '4:3': 1, '16:9': 2 };

/** The lengths of each version. The last adds a frame rate and a resolution. */
const AVI_LENGTHS: Readonly<Record<number, readonly number[]>> = { 2: [13], 3: [13], 4: [14, 15] };
const MAX_VERSION_2_VIC = 127;
/** Y for a format that another body defines. */
const Y_EXTERNAL = 7;

function judgeAviHeader(packet: Packet): Evidence | undefined {
  const { version, length, VIC, Y, C, EC } = AVI.parse(packet);
  const measured = `avi version ${version}, length ${length}`;
  if (!AVI_LENGTHS[version]?.includes(length))
    return { measured, expected: 'version 2 or 3 with length 13, or version 4 with 14' };
  if (C === 3 && EC === 7 && version < 4) return { measured, expected: 'version 4 for C = 3 and EC = 7' };
  const needsThird = VIC > MAX_VERSION_2_VIC || Y === Y_EXTERNAL;
  return needsThird && version < 3 ? { measured, expected: `version 3 for VIC ${VIC} and Y = ${Y}` } : undefined;
}

function judgeHeader(packet: Packet): Evidence | undefined {
  if (packet[0] === PACKET_TYPES.avi) return judgeAviHeader(packet);
  const model = codecOf(packet[0])?.build();
  const [version, length] = [packet[1], infoFrameLength(packet)];
  if (!model) return undefined;
  const isVendor = packet[0] === PACKET_TYPES.vsi;
  if (version === model[1] && (isVendor ? length >= 3 && length <= MAX_LENGTH : length === model[2])) return undefined;
  return {
    measured: `${packetTypeName(packet[0])} version ${version}, length ${length}`,
    expected: `version ${model[1]}, length ${isVendor ? '3 to 27' : model[2]}`,
  };
}

function judgeAvi(packet: Packet, depth: number): Evidence | undefined {
  const { Y, ACE, S, M, Q, YQ, VIC, PR } = AVI.parse(packet);
  const mode = modeOfVic(VIC);
  const reserved = Object.entries({
    Y: Y > 3 && Y !== Y_EXTERNAL,
    ACE: ACE > 4,
    S: S === 3,
    M: M === 3,
    Q: Q === 3,
    YQ: YQ > 1,
    PR: PR > 9,
    VIC: VIC > 0 && !mode,
  }).find(([, is]) => is);
  if (reserved) return { measured: `a reserved value in ${reserved[0]}`, expected: 'one that CTA-861 defines' };
  if (Y === 3 && (PR > 0 || mode?.interlaced))
    return {
      measured: `4:2:0 with PR = ${PR} and VIC ${VIC}`,
      expected: 'a progressive format without repeated pixels',
    };
  if (Y === 3 && mode && (ratioValue(mode.pixelClockHz) / 2) * (depth / 8) < MIN_TMDS_CLOCK_HZ)
    return {
      measured: `4:2:0 with VIC ${VIC}`,
      expected: 'a mode that is fast enough for TMDS at half its pixel clock',
    };
  const aspectM = M_BY_ASPECT[mode?.aspect ?? ''];
  if (M !== 0 && aspectM !== undefined && M !== aspectM)
    return { measured: `M = ${M}`, expected: `${aspectM}, since VIC ${VIC} is ${mode?.aspect}` };
  if (mode && mode.repetition > 1 && PR + 1 !== mode.repetition)
    return { measured: `PR = ${PR}`, expected: `${mode.repetition - 1} for VIC ${VIC}` };
  return undefined;
}

export const infoFrames = defineCheck(
  {
    'infoframe.checksum': {
      severity: 'error',
      summary: "An InfoFrame's checksum is wrong",
      effect: 'It ignores the InfoFrame, and falls back to RGB, or to no sound.',
      cause: 'The sum leaves out the three header bytes, or a constant was not updated with a field.',
      needs: 'an InfoFrame',
    },
    'infoframe.header': {
      severity: 'error',
      summary: 'An InfoFrame has the wrong version or length',
      effect: 'It ignores the InfoFrame.',
      cause: 'The version or length byte was copied from another InfoFrame.',
      needs: 'an InfoFrame',
    },
    'infoframe.missing': {
      severity: 'warning',
      summary: 'An InfoFrame does not come every two fields',
      effect: 'It guesses the format; some brands show no signal, or mute.',
      cause: 'The "sent" flag is cleared only by reset, or audio packets always win the arbiter.',
      needs: 'three fields of HDMI with packets',
    },
    'infoframe.avi-fields': {
      severity: 'error',
      summary: 'The AVI InfoFrame has a field that cannot be right',
      effect: 'It shows wrong colors or the wrong shape, or no signal.',
      cause: 'A field is at the wrong bit position, or was not changed with the VIC.',
      needs: 'an AVI InfoFrame',
    },
    'infoframe.audio-pcm-fields': {
      severity: 'error',
      summary: 'The Audio InfoFrame states what the stream itself must',
      effect: 'Most ignore it; strict ones mute.',
      cause: 'The coding type, rate and size are filled in, where HDMI asks for "refer to stream header".',
      needs: 'an Audio InfoFrame',
    },
    'infoframe.audio-channels': {
      severity: 'error',
      summary: "The Audio InfoFrame's channels do not add up",
      effect: 'It drops or misplaces channels.',
      cause: 'CC holds the number of channels and not that number less one, or CA is left at stereo.',
      needs: 'an Audio InfoFrame',
    },
  },
  ({ facts, checked, raise, retract, keep }) => {
    const fieldStarts = keep({ avi: 0, audioInfoFrame: 0 });
    const state = keep({
      hasAudio: false,
      fields: 0,
      /** Whether an Audio InfoFrame has said anything that one-bit audio would not excuse. */
      hasPcmFault: false,
    });
    return {
      onLock() {
        fieldStarts.avi = fieldStarts.audioInfoFrame = 0;
      },
      onAudio() {
        state.hasAudio = state.hasPcmFault = true;
      },
      onFieldStart(character) {
        state.fields++;
        for (const name of ['avi', 'audioInfoFrame'] as const) {
          const isDue =
            facts.format?.mode === 'hdmi' &&
            !facts.isEncrypted &&
            (name === 'avi' ? facts.packets > 0 : state.hasAudio);
          fieldStarts[name] = isDue ? fieldStarts[name] + 1 : 0;
          if (isDue && state.fields > MAX_FIELD_STARTS) checked['infoframe.missing']++;
          if (fieldStarts[name] > MAX_FIELD_STARTS)
            raise('infoframe.missing', character, () => ({
              measured: `no ${name} for two whole fields`,
              expected: 'one in every two',
            }));
        }
        state.hasAudio = false;
      },
      onPacket({ start, packet, damaged }) {
        const type = packet[0];
        // One-bit audio has no channel status, and so must state SF. Its InfoFrame comes before it does.
        if (type === PACKET_TYPES.oneBitAudio && !damaged && !state.hasPcmFault) retract('infoframe.audio-pcm-fields');
        if (!isInfoFrame(type) || damaged & 1) return;
        if (type === PACKET_TYPES.avi) fieldStarts.avi = 0;
        if (type === PACKET_TYPES.audioInfoFrame) fieldStarts.audioInfoFrame = 0;
        if (damaged) return;

        checked['infoframe.checksum']++;
        const sum = infoFrameSum(packet);
        if (sum !== 0)
          return raise('infoframe.checksum', start, () => ({
            measured: `the bytes of ${packetTypeName(type)} sum to ${hex(sum, 2)}`,
            expected: '00',
          }));
        checked['infoframe.header']++;
        if (type === PACKET_TYPES.avi) checked['infoframe.avi-fields']++;
        const header = judgeHeader(packet);
        if (header) raise('infoframe.header', start, () => header);
        const avi = type === PACKET_TYPES.avi && judgeAvi(packet, facts.format?.packingDepth ?? 8);
        if (avi) raise('infoframe.avi-fields', start, () => avi);
        if (type !== PACKET_TYPES.audioInfoFrame) return;

        checked['infoframe.audio-pcm-fields']++;
        checked['infoframe.audio-channels']++;
        const { CT, SS, SF, CXT, CC, CA } = AUDIO_INFOFRAME.parse(packet);
        state.hasPcmFault ||= Boolean(CT || SS || CXT);
        if (CT || SS || CXT || (SF && facts.carriage !== 'one-bit'))
          raise('infoframe.audio-pcm-fields', start, () => ({
            measured: `CT ${CT}, SS ${SS}, SF ${SF}, CXT ${CXT}`,
            expected: 'all 0 for PCM',
          }));
        const speakers = slotsOf(CA).length;
        if (CC !== 0 && CA <= MAX_ALLOCATION && speakers !== CC + 1) {
          raise('infoframe.audio-channels', start, () => ({
            measured: `${CC + 1} channels`,
            expected: `the ${speakers} of allocation ${hex(CA, 2)}`,
          }));
        }
      },
    };
  },
);
