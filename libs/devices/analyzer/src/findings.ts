import { ledger } from '@hdmi-lab/ledger';
import type { StreamPosition } from './frame-map';
import type { Evidence, Rule, Severity } from './rule';

export interface Finding extends Evidence {
  readonly rule: string;
  readonly severity: Severity;
  readonly count: number;
  readonly first: StreamPosition;
  /** The first `MAX_OCCURRENCES` places. */
  readonly occurrences?: readonly StreamPosition[];
  /** Of the first. */
  readonly message: string;
  readonly effect: string;
  /** What usually causes it in RTL. */
  readonly usualCause?: string;
  /** The rule of another finding, of which this one is taken to be a consequence. */
  readonly consequenceOf?: string;
  readonly waived?: true;
}

/** How many places of each rule a report lists. All are counted. */
export const MAX_OCCURRENCES = 50;

/**
 * A slipped lane spoils everything for a few lines before the sink drops its lock. So findings wait for one to two
 * stretches of this length, which is more than the longest timeout, and a loss of lock stands in for those waiting.
 */
const WAITING_CHARACTERS = 32_768;
/** Enough to time the first few dozen faults of a run. */
const MAX_SYMPTOMS = 256;

interface Tally {
  count: number;
  severity: Severity;
  readonly characters: number[];
  readonly evidence?: Evidence;
}

export type Tallies = Map<string, Tally>;

function addUp(sums: Tallies, later: Tallies): Tallies {
  for (const [rule, tally] of later) {
    const sum = sums.get(rule);
    if (!sum) sums.set(rule, tally);
    else {
      sum.count += tally.count;
      if (tally.severity === 'error') sum.severity = 'error';
      sum.characters.push(...tally.characters.slice(0, MAX_OCCURRENCES - sum.characters.length));
    }
  }
  return sums;
}

/** Counts what each rule found, and keeps the first places of each. It is a ledger, carried only over quiet times. */
export class FindingLog {
  /** For each stretch in which the sink saw anything wrong, the first character at which it did. */
  readonly symptoms: number[] = [];
  private kept: Tallies = new Map();
  private older: Tallies = new Map();
  private newer: Tallies = new Map();
  /** Where each rule's latest occurrence ended. A run of bad symbols is one occurrence, however batches cut it. */
  private readonly ends = new Map<string, number>();
  private stretch = 0;
  private hasSymptom = false;
  private calls = 0;

  constructor(private readonly rules: Readonly<Record<string, Rule>>) {
    ledger<FindingLog>(this, (_own, from, to) => from.calls === to.calls);
  }

  /** Says whether this may turn out to be one of the rule's listed places. */
  add(rule: string, severity: Severity, character: number, describe: () => Evidence, count: number): boolean {
    this.advance(character);
    if (!this.hasSymptom && !this.rules[rule].isAdvice) {
      this.hasSymptom = true;
      if (this.symptoms.length < MAX_SYMPTOMS) this.symptoms.push(character);
    }
    const kept = this.kept.get(rule);
    let tally = this.newer.get(rule);
    const goesOn = tally && (this.ends.get(rule) === character || tally.characters.at(-1) === character);
    if (!tally)
      this.newer.set(rule, (tally = { count: 0, severity, characters: [], evidence: kept?.evidence ?? describe() }));
    tally.count += count;
    if (severity === 'error') tally.severity = severity;
    this.ends.set(rule, character + count);
    if (goesOn || tally.characters.length + (kept?.characters.length ?? 0) >= MAX_OCCURRENCES) return false;
    tally.characters.push(character);
    return true;
  }

  /** Takes out the findings of the last moments, except those of rules that `keeps` accepts. */
  dropRecent(character: number, keeps: (rule: string) => boolean): Tallies {
    this.advance(character);
    const dropped: Tallies = new Map();
    for (const waiting of [this.older, this.newer]) {
      addUp(dropped, new Map([...waiting].filter(([rule]) => !keeps(rule))));
      for (const rule of dropped.keys()) waiting.delete(rule);
    }
    this.hasSymptom &&= this.newer.size > 0;
    return dropped;
  }

  /** Puts back what was dropped at the start. */
  restore(dropped: Tallies): void {
    this.kept = addUp(dropped, this.kept);
  }

  retract(rule: string): void {
    this.calls++;
    for (const tallies of [this.kept, this.older, this.newer]) tallies.delete(rule);
  }

  finish(waived: readonly string[], locate: (character: number) => StreamPosition): Finding[] {
    this.advance(Infinity);
    const findings = [...this.kept].map(([rule, { count, severity, characters, evidence }]): Finding => {
      const { summary, effect, cause: usualCause } = this.rules[rule];
      const { measured, expected } = evidence as Evidence;
      const message = `${summary}: ${measured}; expected ${expected}.`;
      const occurrences = characters.map(locate);
      return {
        ...{ rule, severity, count, first: occurrences[0], message, measured, expected, effect, usualCause },
        occurrences,
        ...(waived.includes(rule) && { waived: true }),
      };
    });
    return findings.sort((a, b) => a.first.character - b.first.character || (a.rule < b.rule ? -1 : 1));
  }

  private advance(character: number): void {
    this.calls++;
    const stretch = Math.floor(character / WAITING_CHARACTERS);
    for (let step = 0; step < 2 && this.stretch + step < stretch; step++) {
      addUp(this.kept, this.older);
      this.older = this.newer;
      this.newer = new Map();
      this.hasSymptom = false;
    }
    this.stretch = Math.max(this.stretch, stretch);
  }
}
