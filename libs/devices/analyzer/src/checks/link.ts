import type { LockLoss } from '@hdmi-lab/sink';
import { MAX_CHARACTER_RATE_HZ } from '@hdmi-lab/tmds';
import { defineCheck, listLanes } from '../rule';

const CAUSES: Readonly<Record<LockLoss, string>> = {
  'no-marker': 'no 12 control symbols in a row for 8192 clocks',
  'markers-disagree': "the lanes' control periods no longer start together, as after a slip",
  'fifo-overflow': 'more skew than the deskew FIFO holds',
  'in-lock-low': 'in_lock went low',
  'clock-change': 'the TMDS clock changed',
};

export const link = defineCheck(
  {
    'link.no-lock': {
      severity: 'error',
      summary: 'The sink never locked',
      effect: 'It shows "no signal".',
      cause: 'The serializer is held in reset or has the wrong clock ratio, or a lane is not connected.',
      needs: 'a signal',
    },
    'link.lock-lost': {
      severity: 'error',
      summary: 'The sink lost lock',
      effect: 'It goes dark, often for a second or more.',
      cause: "A PLL or a clock crossing slips, or one lane's gearbox is reset apart from the others.",
      needs: 'a link that locks',
      explainsLockLoss: true,
    },
    'link.too-fast': {
      severity: 'error',
      summary: 'The TMDS clock is beyond HDMI 2.0',
      effect: 'It shows "no signal" or "mode not supported".',
      cause: 'The PLL multiplies by the wrong factor, or the deep color factor is applied twice.',
      needs: 'the TMDS clock rate',
    },
  },
  ({ facts, checked, raise, keep }) => {
    const state = keep({ everLocked: 0, lastCause: undefined as LockLoss | undefined });
    return {
      onLock({ character, lanes, cause }) {
        state.everLocked |= lanes;
        state.lastCause = cause ?? state.lastCause;
        if (facts.hasJustLostLock)
          raise('link.lock-lost', character, () => ({
            measured: CAUSES[cause ?? 'no-marker'],
            expected: 'steady lock',
          }));
      },
      onControl() {
        checked['link.lock-lost']++;
      },
      onSteadyLines({ controlPeriods }) {
        checked['link.lock-lost'] += controlPeriods;
      },
      onEnd(character) {
        if (checked['link.lock-lost'] > 0) checked['link.no-lock']++;
        if (facts.clockHz > 0) checked['link.too-fast']++;
        if (facts.clockHz > MAX_CHARACTER_RATE_HZ)
          raise('link.too-fast', 0, () => ({ measured: `${facts.clockHz / 1e6} MHz`, expected: 'at most 600 MHz' }));
        if (facts.firstLockCharacter !== null) return;
        const missing = (facts.format?.dualLink ? 0b111111 : 0b111) & ~state.everLocked;
        const measured = missing
          ? `no word boundary on ${listLanes(missing)}`
          : CAUSES[state.lastCause ?? 'markers-disagree'];
        raise('link.no-lock', character, () => ({
          measured,
          expected: 'control periods of 12 characters on all lanes together',
        }));
      },
    };
  },
);
