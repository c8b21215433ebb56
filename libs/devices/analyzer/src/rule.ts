import type { Edid } from '@hdmi-lab/sideband';
import type { SinkObserver, SinkSettings } from '@hdmi-lab/sink';
import type { MediaBatch } from '@hdmi-lab/streams';
import type { StreamFacts } from './stream-facts';

export type Severity = 'error' | 'warning';

export interface Rule {
  readonly severity: Severity;
  /** What breaks it. */
  readonly summary: string;
  /** What a display would do about that. */
  readonly effect: string;
  /** What usually causes it in RTL. */
  readonly cause: string;
  /** What a stream must hold for the rule to be checked, such as "a data island". */
  readonly needs: string;
  /** Rules that this fault breaks too, whose findings are put under its own. `sync.` stands for all of that family. */
  readonly explains?: readonly string[];
  /** For a passing fault: it explains only what begins within this many characters of it. */
  readonly reachCharacters?: number;
  /** Other findings just before a loss of lock are taken for its consequences. Those of such a rule stand. */
  readonly explainsLockLoss?: true;
  /** It speaks of what a source chose to send, and is no sign of damage, so it does not change a run's outcome. */
  readonly isAdvice?: true;
}

/** What was seen, against what the standard asks. */
export interface Evidence {
  readonly measured: string;
  readonly expected: string;
}

/** The EDID that a sink offers from a character on. */
export interface OfferedEdid {
  readonly from: number;
  readonly edid: Edid;
}

/** Something that was mended in a capture before the sink saw it, and may be the design's own fault. */
export interface Repair extends Evidence {
  readonly rule: 'lane.order' | 'lane.inverted' | 'lane.bit-order' | 'lane.skew';
  readonly severity: Severity;
}

/** What is known of a recording beyond its symbols. */
export interface CaptureFacts {
  /** Whether alignment looked for anything to mend. */
  readonly wasAligned: boolean;
  readonly repairs: readonly Repair[];
  /** The one lane that was recorded, if the others are made up. */
  readonly onlyLane?: number;
}

export interface CheckContext<Name extends string> {
  /** Brought up to date before the checks see each event. */
  readonly facts: StreamFacts;
  readonly settings: SinkSettings;
  readonly edids: readonly OfferedEdid[];
  /** Undefined in a run, where a scenario says what is meant to be sent. */
  readonly capture?: CaptureFacts;
  /** A check adds to a rule's count each time that it judges something by it. Only `onEnd` may read or set one. */
  readonly checked: Record<Name, number>;
  /** `describe` is called at once, but only when a description is needed. */
  raise(rule: Name, character: number, describe: () => Evidence, count?: number): void;
  /** Raises a rule in a case where breaking it is only a warning. */
  warn(rule: Name, character: number, describe: () => Evidence, count?: number): void;
  /** Takes back all that was raised under a rule, when the stream turns out to have been misread. */
  retract(rule: Name): void;
  /** Says why a rule went unchecked, where its `needs` would mislead. */
  skip(rule: Name, reason: string): void;
  /** All that a check remembers from one event to the next goes through this, so that a snapshot holds it. */
  keep<State extends object>(state: State): State;
}

export interface Watcher extends SinkObserver {
  /** The decoded pixels. They come a batch after the other events, so what they show is raised in `onEnd`. */
  onMedia?(batch: MediaBatch): void;
  /** In a capture of dual-link DVI: both links' words from character `start`, a batch ahead of the other events. */
  onSecondLink?(first: Uint32Array, second: Uint32Array, start: number): void;
  onEnd?(character: number): void;
}

/** Rules that look at the same events, and the watcher that raises them. */
export interface Check {
  readonly rules: Readonly<Record<string, Rule>>;
  watch(context: CheckContext<string>): Watcher;
}

export function defineCheck<Name extends string>(
  rules: Readonly<Record<Name, Rule>>,
  watch: (context: CheckContext<Name>) => Watcher,
): Check {
  return { rules, watch };
}

export function listLanes(mask: number): string {
  const lanes = [0, 1, 2, 3, 4, 5].filter((lane) => (mask >> lane) & 1);
  return `${lanes.length === 1 ? 'lane' : 'lanes'} ${lanes.join(', ')}`;
}
