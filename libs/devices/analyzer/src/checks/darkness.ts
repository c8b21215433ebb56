// Streams that are well formed, and still show no picture. In a run the scenario asks for them, so they are no fault.
import { GCP, PACKET_TYPES } from '@hdmi-lab/packets';
import { defineCheck } from '../rule';

/** 25 MHz, less what a simulation may round away. */
const MIN_TMDS_CLOCK_HZ = 24.5e6;

export const darkness = defineCheck(
  {
    'gcp.muted': {
      severity: 'error',
      summary: 'AVMUTE is set throughout',
      effect: 'It stays black and silent.',
      cause: "Set_AVMUTE and Clear_AVMUTE are in each other's bit, or the mute from reset is never cleared.",
      needs: 'a whole field of HDMI',
    },
    'link.too-slow': {
      severity: 'warning',
      summary: 'The TMDS clock is below what a receiver locks to',
      effect: 'It shows "no signal".',
      cause: "A slow mode is sent without pixel repetition, or the testbench's clock is not the board's.",
      needs: 'a TMDS clock rate that is stated or measured',
      isAdvice: true,
    },
  },
  ({ facts, capture, checked, raise, skip, keep }) => {
    if (!capture) {
      skip('gcp.muted', 'in a run, the scenario says when to mute');
      skip('link.too-slow', 'in a run, the scenario says what clock is meant');
      return {};
    }
    const state = keep({
      mutedAt: undefined as number | undefined,
      isFieldMuted: false,
      wasShown: false,
      firstMute: 0,
    });
    return {
      onPacket({ start, packet, damaged }) {
        if (packet[0] !== PACKET_TYPES.gcp || damaged) return;
        const { setAvmute, clearAvmute } = GCP.parse(packet);
        if (setAvmute === clearAvmute) return;
        state.mutedAt = setAvmute ? (state.mutedAt ?? start) : undefined;
      },
      onFieldStart() {
        state.isFieldMuted = state.mutedAt !== undefined;
        state.firstMute = state.mutedAt ?? state.firstMute;
      },
      onField() {
        if (facts.format?.mode === 'hdmi') checked['gcp.muted']++;
        state.wasShown ||= !state.isFieldMuted;
      },
      onEnd() {
        if (checked['gcp.muted'] > 0 && !state.wasShown && state.mutedAt !== undefined)
          raise('gcp.muted', state.firstMute, () => ({ measured: 'every field is muted', expected: 'Clear_AVMUTE' }));
        const { statedClockHz } = facts;
        if (statedClockHz > 0) checked['link.too-slow']++;
        if (statedClockHz > 0 && statedClockHz < MIN_TMDS_CLOCK_HZ)
          raise('link.too-slow', 0, () => ({ measured: `${statedClockHz / 1e6} MHz`, expected: 'at least 25 MHz' }));
      },
    };
  },
);
