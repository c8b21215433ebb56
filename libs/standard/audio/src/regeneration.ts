// Audio clock regeneration: 128 × sample rate = character rate × N / CTS.
import { ratioValue, scaleRatio, type Ratio } from '@hdmi-lab/ratios';

/** The audio clock runs at this many times the sample rate. */
export const TICKS_PER_SAMPLE = 128;

/** The recommended N at 32, 44.1 and 48 kHz, by character rate in kHz, where it is not the usual one. */
const RECOMMENDED_N: Readonly<Record<number, readonly number[]>> = {
  25175: [4576, 7007, 6864],
  74176: [11648, 17836, 11648],
  148352: [11648, 8918, 5824],
  296703: [5824, 4459, 5824],
  297000: [3072, 4704, 5120],
  593407: [5824, 8918, 5824],
  594000: [3072, 9408, 6144],
};
const USUAL_N = [4096, 6272, 6144];
const BASE_RATES_HZ = [32000, 44100, 48000];

export function recommendedN(clockHz: Ratio, sampleRateHz: number): number {
  const family = BASE_RATES_HZ.findIndex((baseHz) => [1, 2, 4].includes(sampleRateHz / baseHz));
  const row = RECOMMENDED_N[Math.round(ratioValue(clockHz) / 1000)] ?? USUAL_N;
  return (row[family] * sampleRateHz) / BASE_RATES_HZ[family];
}

/** Keeps clock regeneration packets between 300 and 1500 a second. */
export function nRange(sampleRateHz: number): { min: number; max: number } {
  return {
    min: Math.ceil((TICKS_PER_SAMPLE * sampleRateHz) / 1500),
    max: Math.floor((TICKS_PER_SAMPLE * sampleRateHz) / 300),
  };
}

export function regeneratedRateHz(clockHz: number, n: number, cts: number): number {
  return (clockHz * n) / (cts * TICKS_PER_SAMPLE);
}

/** A source's audio clock, against the TMDS clock. */
export interface AudioClock {
  readonly clockHz: Ratio;
  readonly sampleRateHz: number;
  /** Of tick 0, and so of the first sample. */
  readonly startCharacter: number;
  readonly offsetPpm: number;
  readonly driftPpmPerSecond: number;
}

/** Gives the character during which a tick falls. Exact, however long the run, for a clock that is on frequency. */
export function tickTimesOf({
  clockHz,
  sampleRateHz,
  startCharacter,
  offsetPpm,
  driftPpmPerSecond,
}: AudioClock): (tick: number) => number {
  const { numerator, denominator } = scaleRatio(clockHz, 1, sampleRateHz * TICKS_PER_SAMPLE);
  return (tick) => {
    const product = tick * numerator;
    const isSafe = product <= Number.MAX_SAFE_INTEGER;
    const rest = isSafe ? product % denominator : Number((BigInt(tick) * BigInt(numerator)) % BigInt(denominator));
    const nominal = Math.round((product - rest) / denominator);
    if (offsetPpm === 0 && driftPpmPerSecond === 0) return startCharacter + nominal;

    const meanError = (offsetPpm + (driftPpmPerSecond * nominal) / ratioValue(clockHz) / 2) / 1e6;
    return startCharacter + Math.floor((nominal + rest / denominator) / (1 + meanError));
  };
}
