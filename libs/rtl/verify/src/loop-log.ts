import {
  MAX_OCCURRENCES,
  type ChecklistEntry,
  type Finding,
  type Severity,
  type StreamPosition,
} from '@hdmi-lab/analyzer';
import { LOOP_RULES, type LoopRule } from './rules';

export interface Evidence {
  readonly measured: string;
  readonly expected: string;
}

interface Tally extends Evidence {
  readonly severity: Severity;
  readonly characters: number[];
  count: number;
}

/** What the loop's rules checked and found. */
export class LoopLog {
  private readonly counts = new Map<LoopRule, number>();
  private readonly reasons = new Map<LoopRule, string>();
  private readonly tallies = new Map<LoopRule, Tally>();

  check(rule: LoopRule, times = 1): void {
    this.counts.set(rule, (this.counts.get(rule) ?? 0) + times);
  }

  /** Says why a rule went unchecked, where its `needs` would mislead. */
  skip(rule: LoopRule, reason: string): void {
    this.reasons.set(rule, reason);
  }

  has(rule: LoopRule): boolean {
    return this.tallies.has(rule);
  }

  /** Only the first occurrence is described. */
  raise(
    rule: LoopRule,
    character: number,
    describe: () => Evidence,
    count = 1,
    severity: Severity = LOOP_RULES[rule].severity,
  ): void {
    const tally = this.tallies.get(rule) ?? { ...describe(), severity, characters: [], count: 0 };
    this.tallies.set(rule, tally);
    tally.count += count;
    if (tally.characters.length < MAX_OCCURRENCES) tally.characters.push(character);
  }

  /** Each guess is listed, unlike the occurrences of other rules. */
  assume(guess: string, remedy: string): void {
    const known = this.tallies.get('binding.assumed');
    this.tallies.set('binding.assumed', {
      measured: known ? `${known.measured}; ${guess}` : guess,
      expected: known ? `${known.expected}, and ${remedy}` : remedy,
      severity: 'warning',
      characters: [0],
      count: (known?.count ?? 0) + 1,
    });
  }

  findings(locate: (character: number) => StreamPosition, waive: readonly string[]): Finding[] {
    return [...this.tallies].map(([rule, { measured, expected, severity, count, characters }]) => {
      const { summary, effect, cause: usualCause } = LOOP_RULES[rule];
      const occurrences = characters.map(locate);
      const message = `${summary}: ${measured}; expected ${expected}.`;
      return {
        ...{
          rule,
          severity,
          count,
          first: occurrences[0],
          message,
          measured,
          expected,
          effect,
          usualCause,
          occurrences,
        },
        ...(waive.includes(rule) && { waived: true }),
      };
    });
  }

  checklist(waive: readonly string[]): ChecklistEntry[] {
    return (Object.keys(LOOP_RULES) as LoopRule[]).map((rule): ChecklistEntry => {
      const [checked, tally] = [this.counts.get(rule) ?? 0, this.tallies.get(rule)];
      if (tally)
        return {
          rule,
          status: waive.includes(rule) ? 'waived' : 'failed',
          checked: Math.max(checked, tally.count),
          severity: tally.severity,
        };
      const reason = this.reasons.get(rule);
      return checked > 0 && !reason
        ? { rule, status: 'passed', checked }
        : { rule, status: 'not-checked', checked: 0, reason: reason ?? `it needs ${LOOP_RULES[rule].needs}` };
    });
  }
}
