import { AUDIO_PCM, AUDIO_SLOTS, STATUS_BLOCK_FRAMES } from '@hdmi-lab/audio';
import { BurstReader, burstRoomBytes, type BurstHeader } from '@hdmi-lab/bitstreams';
import { defineCheck } from '../rule';

/** Above the longest period of any format, so that so many frames of data must hold a preamble. */
const MAX_FRAMES_WITHOUT_BURST = 16_384;

export const compressedAudio = defineCheck(
  {
    'audio.pcm-flag': {
      severity: 'error',
      summary: 'The channel status is wrong about whether the audio is PCM',
      effect: 'It plays a compressed stream as loud noise, or mutes good PCM.',
      cause: 'Bit 1 of the channel status is a constant.',
      needs: 'a block of channel status',
    },
    'audio.burst-period': {
      severity: 'error',
      summary: "IEC 61937 bursts do not come at their format's period",
      effect: 'Its decoder runs dry or overflows, and the sound drops out.',
      cause: 'The zeros after a burst are counted in bytes or words, and not in frames, or a packet was lost.',
      needs: 'two IEC 61937 bursts',
    },
    'audio.burst-length': {
      severity: 'error',
      summary: 'An IEC 61937 burst states a length that its period cannot hold',
      effect: 'Its decoder drops the burst.',
      cause: 'Pd is in bits where the format counts bytes.',
      needs: 'an IEC 61937 burst',
    },
  },
  ({ facts, checked, raise, keep }) => {
    const state = keep({
      character: 0,
      hadStatus: false,
      last: undefined as BurstHeader | undefined,
      /** Since the last preamble: frames that were not zero, and those that used the low bits, which no burst does. */
      dataFrames: 0,
      wideFrames: 0,
    });

    function takeHeader(header: BurstHeader): void {
      const { type, frame, pc, payloadBytes } = header;
      const period = state.last && (state.last.pc & 0x7f) === (pc & 0x7f) ? frame - state.last.frame : Infinity;
      [state.last, state.dataFrames, state.wideFrames] = [header, 0, 0];
      if (!type) return;
      checked['audio.burst-length']++;
      if (payloadBytes > burstRoomBytes(type))
        raise('audio.burst-length', state.character, () => ({
          measured: `${payloadBytes} bytes of ${type.name}`,
          expected: `at most ${burstRoomBytes(type)}`,
        }));
      // A longer gap is a pause in the stream.
      if (period >= 2 * type.periodFrames) return;
      checked['audio.burst-period']++;
      if (period !== type.periodFrames)
        raise('audio.burst-period', state.character, () => ({
          measured: `${period} frames`,
          expected: `${type.periodFrames} for ${type.name}`,
        }));
      else if (facts.channelStatus?.pcm)
        raise('audio.pcm-flag', state.character, () => ({
          measured: `it says PCM, and bursts of ${type.name} come`,
          expected: 'bit 1 set',
        }));
    }

    const reader = keep(new BurstReader({ onHeader: takeHeader }));
    const forget = (): void => void (state.last = undefined);
    return {
      onLock: forget,
      onEncryption: forget,
      onEnd() {
        if (state.hadStatus) checked['audio.pcm-flag']++;
      },
      onPacket({ damaged }) {
        if (damaged) forget();
      },
      onAudio({ characters, words }, from, to) {
        if (facts.channelStatus) state.hadStatus = true;
        const isCompressed = facts.channelStatus?.pcm === false;
        for (let index = from; index < to; index++) {
          const [left, right] = [words[index * AUDIO_SLOTS], words[index * AUDIO_SLOTS + 1]];
          state.character = characters[index];
          reader.take(left, right);
          if (!isCompressed || ((left | right) & AUDIO_PCM) === 0) continue;
          state.wideFrames += Number(((left | right) & 0xff) !== 0);
          if (++state.dataFrames < MAX_FRAMES_WITHOUT_BURST && state.wideFrames < STATUS_BLOCK_FRAMES) continue;
          const measured = `it says not PCM, and ${state.dataFrames} frames of data have no IEC 61937 preamble`;
          raise('audio.pcm-flag', state.character, () => ({ measured, expected: 'bit 1 clear' }));
          state.dataFrames = state.wideFrames = 0;
        }
      },
    };
  },
);
