// Streams that are well formed, and still make no sound.
import { AUDIO_FLAT, AUDIO_SLOTS, AUDIO_V, STATUS_BLOCK_FRAMES } from '@hdmi-lab/audio';
import { sums } from '@hdmi-lab/ledger';
import { PACKET_TYPES } from '@hdmi-lab/packets';
import { defineCheck } from '../rule';

const SOUND_TYPES: readonly number[] = [
  PACKET_TYPES.audioSample,
  PACKET_TYPES.oneBitAudio,
  PACKET_TYPES.dst,
  PACKET_TYPES.hbr,
];
/** Five samples at the lowest rate and the fastest clock. */
const SILENT_CHARACTERS = 100_000;

export const silence = defineCheck(
  {
    'audio.validity': {
      severity: 'error',
      summary: 'PCM samples are marked not valid',
      effect: 'Some play them; others mute.',
      cause: 'The validity bit is taken to be active high. It is 0 for a valid sample.',
      needs: 'a sample of PCM',
    },
    'audio.flat': {
      severity: 'warning',
      summary: 'Every audio sample is marked flat',
      effect: 'It plays silence.',
      cause: "The flat bits of HB2 are wired to the present bits, or to a FIFO's empty flag that never falls.",
      needs: 'a channel status block of audio',
      isAdvice: true,
    },
    'audio.block-start': {
      severity: 'warning',
      summary: 'A block start is flagged on a subpacket that is absent',
      effect: 'One that heeds it loses its place in the channel status, and may mute.',
      cause: 'The B bits are worked out for four samples, though fewer are sent.',
      needs: 'an audio sample packet',
    },
    'audio.channel-status': {
      severity: 'warning',
      summary: 'The channel status is not that of consumer audio at a known rate',
      effect: 'Most go by N and CTS; strict ones mute.',
      cause: 'The block is sent with its bytes or bits in reverse order, or is left at a default.',
      needs: 'the first 40 bits of a channel status block',
      isAdvice: true,
    },
    'audio.missing': {
      severity: 'warning',
      summary: 'Audio is announced, and no sample comes',
      effect: 'It stays silent.',
      cause: "The sample clock does not run, or its strobe is lost crossing into the pixel clock's domain.",
      needs: 'a clock regeneration packet or an Audio InfoFrame, and what follows it',
      isAdvice: true,
    },
  },
  ({ facts, checked, raise, warn, skip, keep }) => {
    const invalid = keep({ samples: 0, firstCharacter: 0 });
    const state = keep({
      samples: 0,
      flatSamples: 0,
      firstCharacter: 0,
      soundPackets: 0,
      announcedAt: undefined as number | undefined,
      isDamaged: false,
    });
    const damage = keep(sums({ signs: 0 }));

    function judgeValidity(): void {
      const status = facts.channelStatus;
      // Compressed audio sets V on purpose, so that nothing plays it as PCM.
      if (status?.pcm === false) return;
      checked['audio.validity'] = state.samples;
      if (invalid.samples === 0) return;
      const isSilenced =
        invalid.samples > state.samples / 2 && (status !== undefined || state.samples > 2 * STATUS_BLOCK_FRAMES);
      const evidence = {
        measured: `V = 1 in ${invalid.samples} of ${state.samples} samples`,
        expected: 'a validity bit of 0',
      };
      (isSilenced ? raise : warn)('audio.validity', invalid.firstCharacter, () => evidence, invalid.samples);
    }

    function judgeStatus(): void {
      const status = facts.channelStatus;
      // A lost packet leaves a hole in the block, which then reads as anything.
      if (damage.signs > 0)
        return skip('audio.channel-status', 'the stream is damaged, and may have lost some of its bits');
      if (!status) return;
      checked['audio.channel-status']++;
      if (!status.professional && status.sampleRateHz !== null) return;
      raise('audio.channel-status', state.firstCharacter, () =>
        status.professional
          ? { measured: 'bit 0 set, for professional use', expected: 'bit 0 clear' }
          : { measured: 'no sample rate in bits 24 to 27', expected: 'the code of the rate, such as 2 for 48 kHz' },
      );
    }

    return {
      onSteadyLines: 'ignored',
      onSymbolError() {
        damage.signs++;
      },
      onGap({ timing, hasVsync }) {
        if (!timing && !hasVsync) damage.signs++;
      },
      onPacket({ start, packet, damaged }) {
        const type = packet[0];
        state.isDamaged = damaged !== 0;
        if (state.isDamaged) damage.signs++;
        if (SOUND_TYPES.includes(type)) state.soundPackets++;
        if (state.isDamaged) return;
        if (type === PACKET_TYPES.acr || type === PACKET_TYPES.audioInfoFrame) state.announcedAt ??= start;
        if (type !== PACKET_TYPES.audioSample) return;
        checked['audio.block-start']++;
        const [starts, present] = [packet[2] >> 4, packet[1] & 15];
        if ((starts & ~present) === 0) return;
        const bits = (mask: number): string => mask.toString(2).padStart(4, '0');
        raise('audio.block-start', start, () => ({
          measured: `B = ${bits(starts)} with subpackets ${bits(present)} present`,
          expected: 'B only on a subpacket that is present',
        }));
      },
      onAudio({ characters, words }, from, to) {
        for (let index = from; index < to && !state.isDamaged; index++) {
          let flags = 0;
          for (let slot = 0; slot < AUDIO_SLOTS; slot++) flags |= words[index * AUDIO_SLOTS + slot];
          if (state.samples++ === 0) state.firstCharacter = characters[index];
          if (words[index * AUDIO_SLOTS] & AUDIO_FLAT) state.flatSamples++;
          else if (flags & AUDIO_V && invalid.samples++ === 0) invalid.firstCharacter = characters[index];
        }
      },
      onEnd(character) {
        judgeValidity();
        judgeStatus();
        if (state.samples >= STATUS_BLOCK_FRAMES) checked['audio.flat'] = state.samples;
        if (state.samples >= STATUS_BLOCK_FRAMES && state.flatSamples === state.samples)
          raise('audio.flat', state.firstCharacter, () => ({
            measured: `all ${state.samples}`,
            expected: 'flat bits of 0',
          }));
        if (
          state.announcedAt === undefined ||
          (state.soundPackets === 0 && character - state.announcedAt < SILENT_CHARACTERS)
        )
          return;
        checked['audio.missing']++;
        const measured = `none in ${character - state.announcedAt} characters`;
        if (state.soundPackets === 0)
          raise('audio.missing', state.announcedAt, () => ({ measured, expected: 'audio sample packets' }));
      },
    };
  },
);
