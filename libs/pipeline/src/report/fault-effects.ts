import type { LockEvent } from '@hdmi-lab/sink';
import type { FaultReport } from './report';
import { badFramesOf, badSamplesOf, plural, type SinkResults } from './sink-report';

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

/** What a sink showed from a fault's first hit on. */
export function effectOn(
  { name, rx, clock, checker }: SinkResults,
  firstCharacter: number,
): FaultReport['effects'][number] {
  const outage = outagesOf(rx.lock.events).find((candidate) => isCauseOf(firstCharacter, candidate));
  const signs = [...rx.symptoms, ...rx.findings.map(({ first }) => first.character), clock?.firstSlipCharacter ?? -1];
  const detected = Math.min(...signs.filter((character) => character >= firstCharacter));
  const rules = rx.findings
    .filter(({ first, rule }) => first.character >= firstCharacter && rule !== 'link.lock-lost')
    .map(({ rule }) => rule);
  const lastGoodBefore = checker.frames.findLast(({ character }) => character <= firstCharacter)?.frame ?? 0;
  const { mismatches = [], lostFrames = [] } = checker.check?.frames ?? {};
  const earlier = [...mismatches.map(({ frame }) => frame), ...lostFrames].filter(
    (frame) => frame < lastGoodBefore,
  ).length;
  const [badFrames, lastBadSample] = [
    badFramesOf(checker) - earlier,
    checker.check?.audio.lastBadCharacter ?? -Infinity,
  ];
  const words = [
    ...(outage ? [outage.regainedCharacter === Infinity ? 'lock lost for good' : 'lock lost'] : []),
    ...(badFrames > 0 ? [plural(badFrames, 'bad frame')] : []),
    // A sample is sent up to a line before the packet that a fault hits.
    ...(lastBadSample >= firstCharacter - MAX_LOSS_DELAY_CHARACTERS
      ? [plural(badSamplesOf(checker), 'bad sample')]
      : []),
    ...rules,
  ];
  return {
    sink: name,
    effect: words.join(', ') || 'none',
    detectCharacters: detected === Infinity ? null : detected - firstCharacter,
    relockCharacters: outage && outage.regainedCharacter < Infinity ? outage.regainedCharacter - firstCharacter : null,
  };
}
