import { RULES } from '@hdmi-lab/analyzer';
import { plural } from '@hdmi-lab/phrasing';
import type { Timeline } from '@hdmi-lab/impairments';
import type { LockEvent } from '@hdmi-lab/sink';
import type { FaultReport } from './report';
import type { SinkResults } from './sink-results';

/** A fault is taken for the cause of a loss of lock that follows within twice the longest timeout. */
const MAX_LOSS_DELAY_CHARACTERS = 32_768;

export interface Outage {
  readonly lostCharacter: number;
  /** Infinity if lock never came back. */
  readonly regainedCharacter: number;
}

export function outagesOf(events: readonly LockEvent[]): Outage[] {
  return events.flatMap((event, index) => {
    if (event.aligned || !events[index - 1]?.aligned) return [];
    return {
      lostCharacter: event.character,
      regainedCharacter: events.slice(index).find(({ aligned }) => aligned)?.character ?? Infinity,
    };
  });
}

export function isCauseOf(faultCharacter: number, { lostCharacter }: Outage): boolean {
  return lostCharacter >= faultCharacter && lostCharacter - faultCharacter <= MAX_LOSS_DELAY_CHARACTERS;
}

/** A sample is taken up to a line before the packet that carries it is hit. */
const SAMPLE_LEAD_CHARACTERS = 8192;

/**
 * What a sink showed of one fault. Each observation is laid to the fault that last hit before it: `bursts` are this
 * fault's hits, and `allBursts` those of every fault upstream of the sink.
 */
export function effectOn(
  { name, rx, clock, checker }: SinkResults,
  bursts: readonly number[],
  allBursts: readonly number[],
  timeline: Timeline,
): FaultReport['effects'][number] {
  const latest = (starts: readonly number[], character: number): number =>
    Math.max(-1, ...starts.filter((start) => start <= character));
  const hitBefore = (character: number): number | undefined => {
    const hit = latest(bursts, character);
    return hit >= 0 && hit === latest(allBursts, character) ? hit : undefined;
  };
  const isOurs = (character: number): boolean => hitBefore(character) !== undefined;

  const { mismatches = [], lostFrames = [] } = checker.check?.frames ?? {};
  const badFrames = [...mismatches.map(({ frame }) => frame), ...lostFrames].filter((frame) => {
    const [from, to] = [frame, frame + 1].map((next) => timeline.frameStart(next));
    return isOurs(to) || bursts.some((hit) => hit >= from && hit < to);
  });
  const outage = outagesOf(rx.lock.events).find(({ lostCharacter }) => isOurs(lostCharacter));
  const { firstBadCharacter, lastBadCharacter } = checker.check?.audio ?? {};
  const findings = rx.findings.filter(({ rule }) => !RULES[rule].isAdvice);
  const rules = findings.filter(({ first, rule }) => isOurs(first.character) && rule !== 'link.lock-lost');
  const words = [
    ...(outage ? [outage.regainedCharacter === Infinity ? 'lock lost for good' : 'lock lost'] : []),
    ...(badFrames.length > 0 ? [plural(badFrames.length, 'bad frame')] : []),
    ...([firstBadCharacter, lastBadCharacter].some((bad) => bad && isOurs(bad + SAMPLE_LEAD_CHARACTERS))
      ? ['bad audio']
      : []),
    ...rules.map(({ rule }) => rule),
  ];

  const signs = [...rx.symptoms, ...findings.map(({ first }) => first.character), clock?.firstSlipCharacter ?? -1];
  const detected = Math.min(...signs.filter(isOurs));
  const since = (character: number, seen: number): number | null =>
    character < Infinity ? character - (hitBefore(seen) ?? 0) : null;
  return {
    sink: name,
    effect: words.join(', ') || 'none',
    detectCharacters: since(detected, detected),
    relockCharacters: outage ? since(outage.regainedCharacter, outage.lostCharacter) : null,
  };
}
