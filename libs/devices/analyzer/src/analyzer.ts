import { sums } from '@hdmi-lab/ledger';
import { combineObservers, type SinkObserver, type SinkSettings } from '@hdmi-lab/sink';
import type { MediaBatch, SymbolBatch } from '@hdmi-lab/streams';
import type { Coverage } from './checklist';
import { FindingLog, type Finding } from './findings';
import { FrameMap } from './frame-map';
import { isSeenOnLane } from './lone-lane';
import { CHECKS, RULES } from './registry';
import { createResetExcuse } from './reset-excuse';
import type { CaptureFacts, CheckContext, OfferedEdid, Severity } from './rule';
import { StreamFacts } from './stream-facts';

export interface AnalyzerOptions {
  readonly settings: SinkSettings;
  /** Rules whose findings are listed but fail nothing. */
  readonly waive: readonly string[];
  readonly edids?: readonly OfferedEdid[];
  readonly capture?: CaptureFacts;
  /** The number of the stream's first character. */
  readonly startCharacter?: number;
  /** Whether a disturbance is expected at a character, as when a switch changes input. */
  isExcused?(character: number): boolean;
  /** Hears of each place that may turn out to be one of a finding's listed occurrences. */
  onOccurrence?(rule: string, character: number): void;
}

export interface Analyzer {
  /** To be given to the sink. */
  readonly observer: SinkObserver;
  readonly facts: StreamFacts;
  readonly frames: FrameMap;
  /** Leads to all that changes in it. */
  readonly state: object;
  /** Take each batch that the sink is given, and each that it gives out. */
  takeSymbols(batch: SymbolBatch): void;
  takeMedia(batch: MediaBatch): void;
  finish(character: number): { findings: Finding[]; coverage: Coverage; symptoms: number[] };
}

export function createAnalyzer(options: AnalyzerOptions): Analyzer {
  const { settings, waive, edids = [], capture, startCharacter = 0, isExcused, onOccurrence } = options;
  const facts = new StreamFacts(capture !== undefined);
  const frames = new FrameMap(facts, startCharacter);
  const log = new FindingLog(RULES);
  const onlyLane = capture?.onlyLane;
  const isSeen = (rule: string): boolean => onlyLane === undefined || isSeenOnLane(rule, onlyLane);
  const reasons = new Map<string, string>();
  const state: object[] = [facts, frames, log, reasons];
  const keep: CheckContext<string>['keep'] = (kept) => {
    state.push(kept);
    return kept;
  };

  const raiser =
    (severity?: Severity): CheckContext<string>['raise'] =>
    (rule, character, describe, count = 1) => {
      if (isExcused?.(character) || !isSeen(rule)) return;
      const at = Math.max(character, startCharacter);
      if (log.add(rule, severity ?? RULES[rule].severity, at, describe, count)) onOccurrence?.(rule, at);
    };
  const counts = CHECKS.map(({ rules }) => keep(sums(Object.fromEntries(Object.keys(rules).map((rule) => [rule, 0])))));
  const watchers = CHECKS.map((check, index) =>
    check.watch({
      ...{ facts, settings, edids, capture, checked: counts[index], raise: raiser(), warn: raiser('warning') },
      keep,
      retract: (rule) => log.retract(rule),
      skip: (rule, reason) => void reasons.set(rule, reason),
    }),
  );

  const mediaWatchers = watchers.filter(({ onMedia }) => onMedia);
  const reset = createResetExcuse(log, capture !== undefined, keep);
  const lockLoss: SinkObserver = {
    onLock({ character }) {
      if (facts.hasJustLostLock) log.dropRecent(character, (rule) => RULES[rule].explainsLockLoss === true);
    },
  };

  function coverageOf([rule, count]: [string, number]): [string, number | string] {
    if (!isSeen(rule)) return [rule, `only lane ${onlyLane} was recorded`];
    return [rule, count || (reasons.get(rule) ?? 0)];
  }

  return {
    observer: combineObservers([facts.meter, facts, frames, reset, lockLoss, ...watchers]),
    facts,
    frames,
    state,
    takeSymbols({ links: [first, second], startCharacter: start }) {
      if (capture && second) for (const watcher of watchers) watcher.onSecondLink?.(first, second, start);
    },
    takeMedia(batch) {
      for (const watcher of mediaWatchers) watcher.onMedia?.(batch);
    },
    finish(character) {
      for (const watcher of [facts, ...watchers, reset]) watcher.onEnd?.(character);
      return {
        findings: log.finish(waive, (at) => frames.locate(at)),
        coverage: Object.fromEntries(counts.flatMap(Object.entries).map(coverageOf)),
        symptoms: log.symptoms,
      };
    },
  };
}
