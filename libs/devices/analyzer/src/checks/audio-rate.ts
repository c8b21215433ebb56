import {
  LAYOUT_BIT,
  nRange,
  ONE_BIT_OVERSAMPLING,
  ONE_BIT_WORD_BITS,
  regeneratedRateHz,
  SAMPLE_RATES_HZ,
  TICKS_PER_SAMPLE,
} from '@hdmi-lab/audio';
import { ACR, AUDIO_INFOFRAME, PACKET_TYPES } from '@hdmi-lab/packets';
import { ones } from '@hdmi-lab/tmds';
import { defineCheck } from '../rule';
import type { StreamFacts } from '../stream-facts';
import { findUnlikeSubpacket } from './subpackets';

/** Standard rates are 8% apart or more, and a simulated clock may be 1% off. */
const RATE_TOLERANCE = 0.02;
/** Besides waiting for a line's blanking, a sample may queue behind InfoFrames and the keep-out window. */
const QUEUE_CHARACTERS = 1024;
/** The slowest that clock regeneration packets may come. */
const MIN_ACR_PER_SECOND = 300;
/** For saying how soon a mismatch is heard. */
const TYPICAL_FIFO_SLACK_SAMPLES = 128;

/** Audio over a time in which nothing was lost. */
class Span {
  samples = 0;
  firstCharacter = 0;
  lastCharacter = 0;
  longestGap = 0;
  /** The first clock regeneration packet is left out of the sums: after a reset its CTS can be short. */
  acrPackets = 0;
  /** Whether any had an N and a CTS that a clock can be made from. */
  hasUsableAcr = false;
  firstAcrCharacter = 0;
  lastAcrCharacter = 0;
  sumOfN = 0;
  sumOfCts = 0;
}

function statedRates({ statusRateHz, latest }: StreamFacts): [string, number][] {
  const infoFrame = latest.get(PACKET_TYPES.audioInfoFrame);
  const rates = {
    'channel status': statusRateHz,
    InfoFrame: infoFrame && SAMPLE_RATES_HZ[AUDIO_INFOFRAME.parse(infoFrame).SF - 1],
  };
  return Object.entries(rates).filter((entry): entry is [string, number] => Boolean(entry[1]));
}

export const audioRate = defineCheck(
  {
    'acr.subpackets-differ': {
      severity: 'error',
      summary: "A clock regeneration packet's subpackets differ",
      effect: 'One that reads another subpacket, or votes, gets no audio clock.',
      cause: 'Only subpacket 0 is filled in.',
      needs: 'a clock regeneration packet',
    },
    'acr.missing': {
      severity: 'error',
      summary: 'Audio comes with no clock regeneration',
      effect: 'It has no audio clock, and stays silent.',
      cause: 'The packet never wins the arbiter, or the counter that measures CTS is held in reset.',
      needs: 'audio samples and a clock regeneration packet, or 7 ms of audio',
      explains: ['acr.rate', 'acr.n-range'],
    },
    'acr.n-range': {
      severity: 'error',
      summary: 'N is out of range for the sample rate',
      effect: 'Its audio PLL may not lock.',
      cause: "N's bytes are in the wrong order, or N was not changed with the sample rate.",
      needs: 'two clock regeneration packets and the sample rate',
    },
    'acr.rate': {
      severity: 'warning',
      summary: 'Clock regeneration packets do not come once every CTS characters',
      effect: 'Its audio clock wanders, or never starts.',
      cause: 'The packet is sent once a frame or once a line, and not each time the N divider wraps.',
      needs: 'three clock regeneration packets, or 7 ms of audio',
    },
    'audio.rate-mismatch': {
      severity: 'error',
      summary: 'The sample rates disagree',
      effect: 'It mutes, or plays at the wrong pitch with dropouts.',
      cause: 'N, CTS or the channel status is fixed for another pixel clock or sample rate.',
      needs: 'audio samples and two clock regeneration packets',
    },
    'audio.clock-drift': {
      severity: 'warning',
      summary: 'Samples come a little faster or slower than N and CTS say',
      effect: 'Its FIFO slowly fills or drains, and the sound drops out at intervals.',
      cause: 'The sample clock comes from a truncated divider, while CTS is a constant.',
      needs: 'audio samples and two clock regeneration packets',
    },
  },
  ({ facts, checked, raise, skip, keep }) => {
    const state = keep({ span: new Span() });

    function judgeAcr(
      { samples, firstCharacter, acrPackets, hasUsableAcr, firstAcrCharacter, lastAcrCharacter, sumOfCts }: Span,
      rateHz: number,
    ): void {
      // The longest time that may pass between two packets, in samples.
      const patience = rateHz / MIN_ACR_PER_SECOND;
      if (hasUsableAcr || samples > 2 * patience) checked['acr.missing']++;
      if (!hasUsableAcr && samples > 2 * patience) {
        raise('acr.missing', firstCharacter, () => ({
          measured: `${samples} samples, and ${acrPackets === 0 ? 'no clock regeneration packet' : 'N or CTS always 0'}`,
          expected: 'N and CTS 300 to 1500 times a second',
        }));
      }
      if (acrPackets < 3 && samples > (2 + acrPackets) * patience) {
        raise('acr.rate', firstCharacter, () => ({
          measured: `${acrPackets || 'none'} with ${samples} samples`,
          expected: '300 to 1500 a second',
        }));
      }
      if (acrPackets < 3) return;
      checked['acr.rate']++;
      const [interval, cts] = [(lastAcrCharacter - firstAcrCharacter) / (acrPackets - 1), sumOfCts / (acrPackets - 1)];
      if (Math.abs(interval / cts - 1) < 0.25 + 1 / acrPackets) return;
      raise('acr.rate', firstAcrCharacter, () => ({
        measured: `one every ${Math.round(interval)}`,
        expected: `one every ${Math.round(cts)}`,
      }));
    }

    function judge(): void {
      const done = state.span;
      state.span = new Span();
      const { samples, firstCharacter, lastCharacter, longestGap, sumOfN, sumOfCts } = done;
      if (samples === 0) return;
      const rates = statedRates(facts);
      judgeAcr(done, rates[0]?.[1] ?? SAMPLE_RATES_HZ[6]);
      if (sumOfCts === 0 || sumOfN === 0) return;

      const duration = lastCharacter - firstCharacter;
      const error = ((samples - 1) * TICKS_PER_SAMPLE * sumOfCts) / (duration * sumOfN) - 1;
      const uncertainty = (2 * longestGap + QUEUE_CHARACTERS) / duration + 4 / samples;
      const isCountOff = (tolerance: number): boolean => Math.abs(error) > uncertainty + tolerance;
      checked['audio.rate-mismatch']++;
      if (uncertainty < RATE_TOLERANCE) checked['audio.clock-drift']++;
      else skip('audio.clock-drift', 'the audio is too short to measure its rate by');
      // Where the raster allows several TMDS clocks, N and CTS need only be right for one of them.
      const misfit = (hz: number): number => Math.abs(hz - (rates[0]?.[1] ?? hz));
      const [regeneratedHz = 0] = facts.possibleClocksHz
        .map((clockHz) => regeneratedRateHz(clockHz, sumOfN, sumOfCts))
        .sort((a, b) => misfit(a) - misfit(b));
      if (regeneratedHz > 0) rates.push(['N/CTS', regeneratedHz]);

      if (isCountOff(RATE_TOLERANCE) || rates.some(([, hz]) => Math.abs(hz / rates[0][1] - 1) > RATE_TOLERANCE)) {
        const counted =
          regeneratedHz > 0
            ? `counted ${Math.round(regeneratedHz * (1 + error))} Hz`
            : `counted ${(100 * error).toFixed(1)}% off N/CTS`;
        raise('audio.rate-mismatch', firstCharacter, () => ({
          measured: [...rates.map(([name, hz]) => `${name} ${Math.round(hz)} Hz`), counted].join(', '),
          expected: 'one rate',
        }));
      } else if (isCountOff(0)) {
        const seconds = TYPICAL_FIFO_SLACK_SAMPLES / Math.abs(error) / (rates[0]?.[1] ?? SAMPLE_RATES_HZ[2]);
        const measured = `${Math.round(error * 1e6)} ± ${Math.round(uncertainty * 1e6)} ppm, which uses up ${TYPICAL_FIFO_SLACK_SAMPLES} samples of FIFO every ${seconds.toPrecision(2)} s`;
        raise('audio.clock-drift', firstCharacter, () => ({ measured, expected: '0 ppm' }));
      }
    }

    /** In samples of the rate that N and CTS describe. */
    function count(character: number, samples: number): void {
      if (state.span.samples === 0) state.span.firstCharacter = state.span.lastCharacter = character;
      state.span.longestGap = Math.max(state.span.longestGap, character - state.span.lastCharacter);
      state.span.lastCharacter = character;
      state.span.samples += samples;
    }

    return {
      onLock: judge,
      onEncryption: judge,
      onEnd: judge,
      onAudio({ characters }, from, to) {
        if (to > from) count(characters[from], (to - from) / facts.framesPerClockedSample);
      },
      onPacket({ start, packet, damaged }) {
        if (damaged) return judge();
        if (packet[0] === PACKET_TYPES.oneBitAudio)
          count(
            start,
            ((packet[1] & LAYOUT_BIT ? 1 : ones(packet[1] & 15)) * ONE_BIT_WORD_BITS) / ONE_BIT_OVERSAMPLING,
          );
        if (packet[0] !== PACKET_TYPES.acr) return;
        checked['acr.subpackets-differ']++;
        const unlike = findUnlikeSubpacket(packet);
        if (unlike !== undefined)
          raise('acr.subpackets-differ', start, () => ({
            measured: `subpacket ${unlike} is not subpacket 0`,
            expected: 'four equal subpackets',
          }));

        const { n, cts } = ACR.parse(packet);
        state.span.hasUsableAcr ||= n > 0 && cts > 0;
        state.span.lastAcrCharacter = start;
        if (state.span.acrPackets++ === 0) {
          state.span.firstAcrCharacter = start;
          return;
        }
        state.span.sumOfN += n;
        state.span.sumOfCts += cts;
        const rateHz = facts.statusRateHz ?? (cts > 0 ? regeneratedRateHz(facts.statedClockHz, n, cts) : 0);
        if (rateHz) checked['acr.n-range']++;
        const { min, max } = nRange(rateHz);
        if (n === 0 || (rateHz && (n < min || n > max))) {
          raise('acr.n-range', start, () => ({
            measured: `N = ${n}`,
            expected: rateHz ? `${min} to ${max} at ${Math.round(rateHz)} Hz` : 'more than 0',
          }));
        }
      },
    };
  },
);
