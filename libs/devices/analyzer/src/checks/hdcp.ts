import { signalsEncryption } from '@hdmi-lab/sink';
import { HDCP_KEEP_OUT, HDCP_WINDOW } from '@hdmi-lab/tmds';
import { defineCheck } from '../rule';

/** Designs differ by one on whether VSYNC's first character counts. */
const SLACK_CHARACTERS = 1;

export const hdcp = defineCheck(
  {
    'hdcp.window': {
      severity: 'error',
      summary: "HDCP's encryption signal is outside its window",
      effect: 'It takes the field for a plain one, and shows noise.',
      cause: 'The counter starts at the wrong edge of VSYNC, or leaves out the latency of the cipher.',
      needs: 'an encrypted field',
    },
    'hdcp.keep-out': {
      severity: 'error',
      summary: "A data period lies in HDCP's keep-out window",
      effect: 'Its cipher is still rekeying, so it loses step and shows noise.',
      cause: 'The packet scheduler does not know of the window.',
      needs: 'an encrypted field',
    },
  },
  ({ checked, raise, keep }) => {
    const state = keep({
      /** The latest signal, and the control period around it, until the field that it announces starts. */
      signal: undefined as { start: number; period?: { from: number; to: number } } | undefined,
    });
    return {
      onSteadyLines: 'ignored',
      onLock() {
        state.signal = undefined;
      },
      onCtl(run) {
        if (signalsEncryption(run) && !run.isCut) state.signal = { start: run.start };
      },
      onControl({ start, length, isCut }) {
        if (state.signal) state.signal.period ??= { from: isCut ? -Infinity : start, to: start + length };
      },
      onFieldStart(_character, vsync) {
        const { start, period } = state.signal ?? {};
        state.signal = undefined;
        if (start === undefined || !period || vsync === undefined) return;
        checked['hdcp.window']++;
        if (Math.abs(start - vsync - HDCP_WINDOW.fromCharacters) > SLACK_CHARACTERS)
          return raise('hdcp.window', start, () => ({
            measured: `${start - vsync} characters after VSYNC`,
            expected: `${HDCP_WINDOW.fromCharacters}`,
          }));
        checked['hdcp.keep-out']++;
        const [from, to] = [period.from - vsync, period.to - vsync];
        const isEarly = from > HDCP_KEEP_OUT.fromCharacters + SLACK_CHARACTERS;
        if (isEarly || to < HDCP_KEEP_OUT.toCharacters - SLACK_CHARACTERS)
          raise('hdcp.keep-out', isEarly ? period.from : period.to, () => ({
            measured: `one that ${isEarly ? `ends ${from}` : `starts ${to}`} characters after VSYNC`,
            expected: `none from ${HDCP_KEEP_OUT.fromCharacters} to ${HDCP_KEEP_OUT.toCharacters}`,
          }));
      },
    };
  },
);
