// One frame on the CEC line, bit by bit. The line is a wired AND: it is low for as long as anyone pulls it low.
import { strike, type ArmedFault } from '../faults';

export const BROADCAST = 15;
export const BIT_PERIOD_US = 2400;
export const START = { lowUs: 3700, periodUs: 4500 } as const;
export const LOW_US = { zero: 1500, one: 600, error: 3600 } as const;
const TOLERANCE_US = { low: 200, startPeriod: 200, period: 350 } as const;
export const SAMPLE_US = 1050;
/** Eight data bits, end of message, and acknowledgment. */
export const BLOCK_BITS = 10;
const INITIATOR_BITS = 4;

export interface Pulse {
  readonly startUs: number;
  readonly lowUs: number;
}

/**
 * `lost`: arbitration went to a lower address. `collision`: the line was low where the initiator had let it go.
 * `bit-error`: a follower flagged a bit that was too short.
 */
export type FrameOutcome = 'ok' | 'nack' | 'lost' | 'collision' | 'bit-error';

export interface LineActivity {
  readonly endUs: number;
  readonly pulses: readonly Pulse[];
  /** For each frame that was offered. */
  readonly outcomes: readonly FrameOutcome[];
  /** What the followers read, if they read a whole frame. */
  readonly received: readonly number[] | undefined;
  /** The first time on the line that was out of tolerance. */
  readonly timingError: string | undefined;
}

export function bitsOf(frame: readonly number[]): number[] {
  return frame.flatMap((byte, index) => [
    ...[7, 6, 5, 4, 3, 2, 1, 0].map((bit) => (byte >> bit) & 1),
    Number(index === frame.length - 1),
    1,
  ]);
}

function outside(what: string, timeUs: number, nominalUs: number, toleranceUs: number): string | undefined {
  if (Math.abs(timeUs - nominalUs) <= toleranceUs) return undefined;
  return `${what} was ${timeUs} µs, outside ${nominalUs} ± ${toleranceUs} µs`;
}

/** Each of these two says what is out of tolerance, if anything is. */
export function judgeStartBit(lowUs: number, periodUs: number): string | undefined {
  return (
    outside("the start bit's low time", lowUs, START.lowUs, TOLERANCE_US.low) ??
    outside("the start bit's period", Math.round(periodUs), START.periodUs, TOLERANCE_US.startPeriod)
  );
}

export function judgeDataBit(lowUs: number, periodUs: number): string | undefined {
  return (
    outside("a bit's low time", lowUs, lowUs <= SAMPLE_US ? LOW_US.one : LOW_US.zero, TOLERANCE_US.low) ??
    outside("a bit's period", Math.round(periodUs), BIT_PERIOD_US, TOLERANCE_US.period)
  );
}

/** Sends frames that start together, each from another initiator. `isPresent` says who acknowledges an address. */
export function driveLine(
  frames: readonly (readonly number[])[],
  startUs: number,
  isPresent: (address: number) => boolean,
  faults: readonly ArmedFault[],
): LineActivity {
  const bits = frames.map(bitsOf);
  const outcomes: (FrameOutcome | undefined)[] = frames.map(() => undefined);
  const senders = (): number[] => [...frames.keys()].filter((sender) => !outcomes[sender]);
  const endAll = (outcome: FrameOutcome): void => senders().forEach((sender) => (outcomes[sender] = outcome));

  const skews = strike(faults, 'cec-timing', startUs);
  const timed = (nominalUs: number): number =>
    skews.reduce(
      (timeUs, { settings, random }) =>
        Math.max(1, Math.round(timeUs * settings.scale) + random.integer(-settings.jitterUs, settings.jitterUs)),
      nominalUs,
    );
  // An intruder shows only where the initiator sends a one, so it aims at one of those, after the arbitration.
  const winner = bits[frames.indexOf(frames.reduce((a, b) => (b[0] < a[0] ? b : a)))];
  const ones = [...winner.keys()].filter((n) => n >= INITIATOR_BITS && n % BLOCK_BITS < BLOCK_BITS - 1 && winner[n]);
  const intrusions = strike(faults, 'cec-collision', startUs).map(
    ({ random }) => ones[random.integer(0, ones.length - 1)],
  );

  const pulses: Pulse[] = [];
  let nowUs = startUs;
  const pulse = (lowUs: number, periodUs: number): void => {
    pulses.push({ startUs: nowUs, lowUs });
    nowUs += Math.max(periodUs, lowUs + 1);
  };

  pulse(timed(START.lowUs), timed(START.periodUs));
  let timingError = judgeStartBit(pulses[0].lowUs, nowUs - startUs);
  let isFollowed = timingError === undefined;
  const read: number[] = [];
  let byte = 0;
  let isLastBlock = false;

  for (let index = 0; senders().length > 0; index++) {
    const place = index % BLOCK_BITS;
    const isAck = place === BLOCK_BITS - 1;
    const sentUs = timed(senders().every((sender) => bits[sender][index]) ? LOW_US.one : LOW_US.zero);
    const isAcknowledged = isAck && isFollowed && (read[0] & 15) !== BROADCAST && isPresent(read[0] & 15);
    const lowUs = Math.max(sentUs, isAcknowledged || intrusions.includes(index) ? LOW_US.zero : 0);
    const periodUs = timed(BIT_PERIOD_US);
    const level = Number(lowUs <= SAMPLE_US);
    pulse(lowUs, periodUs);
    timingError ??= judgeDataBit(lowUs, periodUs);

    if (isFollowed && periodUs < BIT_PERIOD_US - TOLERANCE_US.period) {
      pulse(LOW_US.error, LOW_US.error);
      endAll('bit-error');
    }
    isFollowed &&= Math.abs(periodUs - BIT_PERIOD_US) <= TOLERANCE_US.period;
    if (place < 8) byte = ((byte << 1) | level) & 0xff;
    if (place === 7) read.push(byte);
    if (place === 8) isLastBlock = level === 1;

    for (const sender of senders()) {
      // A low acknowledgment bit accepts a directed frame, and rejects a broadcast.
      const isAccepted = level === Number((frames[sender][0] & 15) === BROADCAST);
      if (isAck && !isAccepted) outcomes[sender] = 'nack';
      else if (index === bits[sender].length - 1) outcomes[sender] = 'ok';
      else if (!isAck && bits[sender][index] > level) outcomes[sender] = index < INITIATOR_BITS ? 'lost' : 'collision';
    }
  }
  const received = isFollowed && isLastBlock && outcomes.includes('ok') ? read : undefined;
  return { endUs: nowUs, pulses, outcomes: outcomes as FrameOutcome[], received, timingError };
}
