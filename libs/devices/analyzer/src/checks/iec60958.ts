import {
  AUDIO_B,
  AUDIO_PRESENT,
  AUDIO_SLOTS,
  hasOddParity,
  LAYOUT_BIT,
  signedPcm,
  STATUS_BLOCK_FRAMES,
} from '@hdmi-lab/audio';
import { AUDIO_INFOFRAME, PACKET_TYPES } from '@hdmi-lab/packets';
import { defineCheck } from '../rule';

/** A step between samples of over three quarters of the whole range is a wrap, not sound. */
const WRAP_STEP = 3 << 22;
const MIN_WRAPS = 8;
const SIGN_BIT = 1 << 23;

export const iec60958 = defineCheck(
  {
    'audio.parity': {
      severity: 'error',
      summary: 'An IEC 60958 subframe has odd parity',
      effect: 'Some play it; others mute.',
      cause: 'The parity leaves out V, U or C, or is computed before the sample is padded.',
      needs: 'an audio sample',
    },
    'audio.block-length': {
      severity: 'error',
      summary: 'The channel status block has the wrong length',
      effect: 'It cannot read the sample rate, and mutes or clicks.',
      cause: 'The frame counter wraps at 191 or 256, or counts packets and not frames.',
      needs: '192 audio samples after a block start',
    },
    'audio.layout': {
      severity: 'error',
      summary: 'An audio sample packet is laid out wrongly',
      effect: 'It drops samples, or plays them on the wrong speakers.',
      cause: 'The layout bit or the present bits are constants that do not follow the channel count.',
      needs: 'an audio sample packet',
    },
    'audio.offset-binary': {
      severity: 'warning',
      summary: 'The PCM looks like offset binary',
      effect: 'It plays a harsh buzz, with a full-scale DC offset in silence.',
      cause: 'Unsigned samples from a DAC-style source are sent without inverting their top bit.',
      needs: '16 samples of PCM',
    },
  },
  ({ facts, checked, raise, keep }) => {
    const state = keep({
      /** Since the last B flag, or since the count was broken off. */
      framesInBlock: 0,
      sawFlag: false,
      isDamaged: false,
      statedChannels: 0,
      last: 0,
    });
    /** Of the first channel: wraps as sent, and as they would be with the sign bit flipped. */
    const wraps = keep({ signed: 0, unsigned: 0, firstCharacter: 0 });
    return {
      onEncryptedPacket() {
        [state.framesInBlock, state.sawFlag] = [0, false];
      },
      onLock() {
        [state.framesInBlock, state.sawFlag] = [0, false];
      },
      onPacket({ start, packet, damaged }) {
        state.isDamaged = damaged !== 0;
        if (state.isDamaged) [state.framesInBlock, state.sawFlag] = [0, false];
        if (packet[0] === PACKET_TYPES.audioInfoFrame && !state.isDamaged)
          state.statedChannels = AUDIO_INFOFRAME.parse(packet).CC + 1;
        if (packet[0] !== PACKET_TYPES.audioSample || state.isDamaged) return;
        checked['audio.layout']++;
        const present = packet[1] & 15;
        const layout = packet[1] & LAYOUT_BIT ? 1 : 0;
        if (layout === 0 && (present & (present + 1)) !== 0) {
          raise('audio.layout', start, () => ({
            measured: `subpackets ${present.toString(2).padStart(4, '0')} present`,
            expected: 'no gaps in layout 0',
          }));
        } else if (state.statedChannels > 1 && layout !== Number(state.statedChannels > 2)) {
          raise('audio.layout', start, () => ({
            measured: `layout ${layout}`,
            expected: `layout ${1 - layout} for ${state.statedChannels} channels`,
          }));
        }
      },
      onAudio({ characters, words }, from, to) {
        for (let index = from; index < to && !state.isDamaged; index++) {
          const character = characters[index];
          const at = index * AUDIO_SLOTS;
          checked['audio.parity']++;
          for (let slot = 0; slot < AUDIO_SLOTS; slot++) {
            if ((words[at + slot] & AUDIO_PRESENT) === 0 || !hasOddParity(words[at + slot])) continue;
            raise('audio.parity', character, () => ({
              measured: `odd on channel ${slot + 1}`,
              expected: 'even over the sample, V, U, C and P',
            }));
          }

          const startsBlock = (words[at] & AUDIO_B) !== 0;
          if (
            startsBlock
              ? state.sawFlag && state.framesInBlock < STATUS_BLOCK_FRAMES
              : state.framesInBlock === STATUS_BLOCK_FRAMES * (state.sawFlag ? 1 : 2)
          ) {
            const measured = startsBlock
              ? `${state.framesInBlock} frames`
              : `no B flag in ${state.framesInBlock + 1} frames`;
            raise('audio.block-length', character, () => ({
              measured,
              expected: '192 frames from one B flag to the next',
            }));
          }
          if (startsBlock && state.sawFlag) checked['audio.block-length']++;
          state.framesInBlock = startsBlock ? 1 : state.framesInBlock + 1;
          state.sawFlag ||= startsBlock;

          if (Math.abs(signedPcm(words[at]) - signedPcm(state.last)) > WRAP_STEP && wraps.signed++ === 0)
            wraps.firstCharacter = character;
          if (Math.abs(signedPcm(words[at] ^ SIGN_BIT) - signedPcm(state.last ^ SIGN_BIT)) > WRAP_STEP)
            wraps.unsigned++;
          state.last = words[at];
        }
      },
      onEnd() {
        if (checked['audio.parity'] >= 2 * MIN_WRAPS && facts.channelStatus?.pcm !== false)
          checked['audio.offset-binary']++;
        if (wraps.signed < MIN_WRAPS || wraps.unsigned > wraps.signed / MIN_WRAPS || facts.channelStatus?.pcm === false)
          return;
        raise('audio.offset-binary', wraps.firstCharacter, () => ({
          measured: `${wraps.signed} jumps across the whole range, which vanish with the sign bit flipped`,
          expected: "two's complement, centered on 0",
        }));
      },
    };
  },
);
