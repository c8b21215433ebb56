// A transmitter notes which period each of its characters belongs to, so that faults can be placed by period.

export const PERIODS = ['control', 'preamble', 'video-guard', 'island-guard', 'pixels', 'packet'] as const;
export type Period = (typeof PERIODS)[number];

/** First character, code. */
export const PERIOD_FIELDS = 2;
export const NO_PERIODS = new Float64Array(0);

/** A packet's code also has its type, HB0, times 256. */
export const PERIOD_CODES = Object.fromEntries(PERIODS.map((period, code) => [period, code])) as Record<Period, number>;

export function periodOfCode(code: number): Period {
  return PERIODS[code & 0xff];
}
