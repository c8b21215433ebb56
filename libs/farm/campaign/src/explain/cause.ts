// How a receiver failed, and what was hit to bring that about. One run shows only what came together in time, so a
// cause is a suspect until shrinking confirms it.
import { BLOCK_CLOCKS } from '@hdmi-lab/device-protocol';
import type { Hit } from '@hdmi-lab/impairments';
import type { FaultReport, Report, SinkReport } from '@hdmi-lab/verdict';
import { KIND_NAMES } from './describe-hit';
import { flipsBits } from './hit-listing';

export interface Cause {
  /** A kind of character, `many`, or the type of a fault that flips no bits. Null if no fault is to blame. */
  readonly hit: string | null;
  readonly failure: string;
}

/** A rule about a packet is reported at the packet's start, which may be before the hit. */
const NEAR_CHARACTERS = 64;
/** A sample is taken up to a line before the packet that carries it is hit. */
const SAMPLE_LEAD_CHARACTERS = 8192;
/** Twice the longest timeout of a sink. */
const RECENT_CHARACTERS = 32_768;
/** Rules that break when a sink misreads where a period or a line starts. */
const FRAMING_RULE = /^(preamble|guard|timing|sync)\./;
const BROKEN_RULE = 'a broken rule';

interface Damage {
  readonly failure: string;
  /** The last character at which its cause can lie. */
  readonly until: number;
  /** Hits that explain it by themselves, the likeliest first. */
  readonly direct?: readonly Hit[];
  readonly rule?: string;
  /** Of wrong pixels, whose place is known by line and not by character. */
  readonly frame?: number;
}

function nearest(hits: readonly Hit[], character: number, within: number): Hit[] {
  const distance = (hit: Hit): number => Math.abs(hit.character - character);
  return hits.filter((hit) => distance(hit) <= within).sort((a, b) => distance(a) - distance(b));
}

/** The first of the most wrong frames in a row, so that a passing glitch does not hide lasting harm. */
function worstOf<Mismatch extends { readonly frame: number }>(mismatches: readonly Mismatch[]): Mismatch {
  const lengths = mismatches.map(
    ({ frame }, first) =>
      mismatches.filter((later, index) => later.frame - frame === index - first && index >= first).length,
  );
  return mismatches[lengths.indexOf(Math.max(...lengths))];
}

/** The worst that came of a run. */
function damageOf({ deviceFailure, findings, lock, check, audio }: SinkReport, hits: readonly Hit[]): Damage {
  const all = findings
    .filter(({ severity, waived }) => severity === 'error' && !waived)
    .sort((a, b) => a.first.character - b.first.character);
  // A VSYNC is judged by the field's first line, but reported at its own edge, long before a hit on that line.
  const errors = all.filter(({ rule, count }) => rule !== 'sync.vsync-alignment' || count > 1 || all.length === 1);
  const errorFrom = (from: number): number => {
    const [framing, any] = [errors.filter(({ rule }) => FRAMING_RULE.test(rule)), errors].map((some) => {
      const places = some.flatMap(({ first, occurrences = [] }) => [first, ...occurrences]);
      return Math.min(...places.map(({ character }) => character).filter((at) => at >= from));
    });
    return NEAR_CHARACTERS + (framing < Infinity ? framing : any);
  };
  const rule = errors.at(0)?.rule;
  const { frames, audio: samples } = check ?? {};
  if (deviceFailure) return { failure: deviceFailure.device, until: deviceFailure.character + BLOCK_CLOCKS };
  if (frames && frames.matched + frames.mismatched === 0) return { failure: 'no frame arrived', until: errorFrom(0) };
  // A sender that stops or changes its clock, as at a hot plug, takes the lock with it, and no sink is to blame.
  const loss = lock.events.find(
    ({ aligned, cause }, index) => !aligned && cause !== 'clock-change' && lock.events[index - 1]?.aligned,
  );
  if (loss && errors.length > 0) return { failure: 'lost lock', until: loss.character };
  if (frames?.lost || frames?.extra)
    return { failure: 'lost or extra frames', until: errorFrom(frames.firstBadCharacter ?? 0) };
  if (frames?.mismatched) {
    const { frame, firstBadLine, sentSize, receivedSize } = worstOf(frames.mismatches);
    const start = frames.firstBadCharacter ?? 0;
    if (sentSize !== receivedSize) return { failure: 'a frame of the wrong size', until: errorFrom(start) };
    const before = hits.filter((hit) => hit.frame < frame || (hit.frame === frame && hit.line <= firstBadLine));
    const direct = before.filter((hit) => hit.frame === frame && hit.line === firstBadLine && hit.kind === 'pixel');
    const until = hits.at(before.length)?.character ?? Infinity;
    return { failure: 'wrong pixels', until: until - 1, direct, frame };
  }
  const { overruns, underruns, firstSlipCharacter } = audio?.clock ?? {};
  if (overruns || underruns)
    return { failure: `audio FIFO ${overruns ? 'overrun' : 'underrun'}`, until: firstSlipCharacter ?? Infinity };
  if (samples && samples.firstBadCharacter !== null) {
    const inIslands = hits.filter(
      ({ period }) => period === 'packet' || period === 'island-guard' || period === 'preamble',
    );
    const direct = nearest(inIslands, samples.firstBadCharacter, SAMPLE_LEAD_CHARACTERS);
    return { failure: 'wrong audio', until: samples.firstBadCharacter + SAMPLE_LEAD_CHARACTERS, direct };
  }
  if (rule === undefined) return { failure: 'no damage', until: Infinity };
  return {
    failure: BROKEN_RULE,
    until: errors[0].first.character + NEAR_CHARACTERS,
    direct: nearest(hits, errors[0].first.character, NEAR_CHARACTERS),
    rule,
  };
}

/** A hit, the type of a fault that flips no bits, or `many` if the hit is not among those listed. */
function suspectOf(
  { until, direct, frame = -1 }: Damage,
  hits: readonly Hit[],
  faults: readonly FaultReport[],
): Hit | string | null {
  if (direct?.length) return direct[0];
  const [other] = faults
    .filter((fault) => !flipsBits(fault))
    .map(({ type, bursts, effects }) => ({
      type,
      character: bursts.findLast((character) => character <= until) ?? -1,
      showed: effects.some(({ effect, detectCharacters }) => effect !== 'none' || detectCharacters !== null),
    }))
    .sort((a, b) => Number(b.showed) - Number(a.showed) || b.character - a.character);
  if (other?.showed && until - other.character <= RECENT_CHARACTERS) return other.type;
  const isUnlisted = faults.some(
    (fault) =>
      flipsBits(fault) &&
      fault.hits > (fault.listedHits?.length ?? 0) &&
      (fault.listedHits?.at(-1)?.character ?? 0) <= until,
  );
  if (isUnlisted) return 'many';
  const earlier = hits.filter(({ character }) => character <= until);
  // A hit on a pixel seldom harms anything but that pixel.
  const recent = earlier.findLast(
    ({ kind, character, frame: hitFrame }) =>
      kind !== 'pixel' && (frame < 0 ? until - character <= RECENT_CHARACTERS : hitFrame === frame),
  );
  return recent ?? (other?.showed ? other.type : (earlier.at(-1) ?? other?.type ?? null));
}

export interface Diagnosis {
  readonly cause: Cause;
  readonly signature: string;
  /** The same for runs in which a receiver failed in the same way, whatever was hit. */
  readonly symptom: string;
  readonly suspect?: Hit;
}

/** Undefined for a pass, and for a failure that is no sink's. */
export function diagnose({ verdict, outcome: overall, sinks, faults }: Report): Diagnosis | undefined {
  const sink = sinks.find((candidate) => candidate.verdict === 'fail');
  if (verdict === 'pass' || !sink) return undefined;
  const upstream = faults.filter(({ fired, effects }) => fired && effects.some((effect) => effect.sink === sink.name));
  const hits = upstream
    .flatMap((fault) => (flipsBits(fault) && fault.listedHits) || [])
    .sort((a, b) => a.character - b.character);
  const damage = damageOf(sink, hits);
  // The link runs on after a device has failed, and what strikes then is no cause.
  const inTime = upstream.filter(({ firstCharacter }) => !sink.deviceFailure || (firstCharacter ?? 0) <= damage.until);
  const suspect = suspectOf(damage, hits, inTime);
  const isHit = suspect !== null && typeof suspect !== 'string';

  const unmet = [...new Set(sink.expectations.filter(({ met }) => !met).map(({ name }) => name))].sort();
  const exact = unmet.length > 0 ? `unmet ${unmet.join(', ')}` : (damage.rule ?? damage.failure);
  // Which rule a flipped bit breaks is a matter of chance. Any other fault breaks the same one each time.
  const failure = unmet.length === 0 && (isHit || suspect === 'many') ? damage.failure : exact;
  const after = isHit ? `a hit on ${KIND_NAMES[suspect.kind]}` : suspect === 'many' ? 'many hits' : suspect;
  // A transmitter under test has an outcome, and the sink that listens to it has none.
  const outcome = `${sink.outcome ?? overall}${sinks.length > 1 ? ` at ${sink.name}` : ''}`;
  return {
    cause: { hit: isHit ? suspect.kind : suspect, failure },
    signature: `${outcome}: ${failure}${after === null ? '' : ` after ${after}`}`,
    symptom: `${outcome}: ${exact}`,
    suspect: isHit ? suspect : undefined,
  };
}
