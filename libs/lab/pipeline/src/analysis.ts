import type { Repair } from '@hdmi-lab/analyzer';
import { ratio } from '@hdmi-lab/ratios';
import { inScratch, withScratch } from '@hdmi-lab/kernels';
import type { SinkSetup } from '@hdmi-lab/scenario';
import { DEFAULT_BATCH_CHARACTERS, NO_PERIODS } from '@hdmi-lab/streams';
import { type RunHooks, LocalRun, stageId, type NodeResults } from '@hdmi-lab/dataflow';
import { ALL_STAGES } from './all-stages';
import { PlanBuilder } from './plan-builder';
import { sinkResultsOf, summarize, type Report, sinkReportOf } from '@hdmi-lab/verdict';
import type { ObserverFactory } from '@hdmi-lab/stages';

export interface AnalysisOptions extends Pick<RunHooks, 'onArtifact'> {
  readonly sink: SinkSetup;
  readonly clockHz?: number;
  readonly observe?: ObserverFactory;
  /** Lets a capture without a complete frame pass, if something in it was checked and no rule was broken. */
  readonly partial?: boolean;
  /** What alignment mended. Each becomes a finding. */
  readonly repairs?: readonly Repair[];
  /** For the pins of a design, where no probe can be to blame. */
  readonly repairsAreErrors?: boolean;
  /** The one lane that was recorded, if the others are made up. */
  readonly onlyLane?: number;
  /** For a later window of a capture: the number of its first character, and the folder of its artifacts. */
  readonly startCharacter?: number;
  readonly artifactPrefix?: string;
}

export interface Analysis {
  /** Takes the next characters, packed as lane0 | lane1 << 10 | lane2 << 20. Dual-link DVI has as many of lanes 3 to 5. */
  push(words: Uint32Array, secondLink?: Uint32Array): void;
  finish(): Report;
}

const SINK_NAME = 'rx';

function assemble(results: NodeResults, { partial, onlyLane }: AnalysisOptions): Report {
  const { checker, ...rest } = sinkResultsOf(SINK_NAME, results);
  // One lane makes no picture.
  const observed = { ...rest, checker: onlyLane === undefined ? checker : { ...checker, frames: [], frameCount: 0 } };
  const sinks = [sinkReportOf(observed, null, [], partial)];
  return {
    ...summarize(sinks, [observed]),
    characters: observed.rx.characters,
    outcome: null,
    firstError: null,
    sinks,
    faults: [],
    topology: null,
    notes: [],
  };
}

/** A sink for characters that were aligned offline. It decodes from the first, and relocks as any sink if they slip. */
export function createAnalysis(options: AnalysisOptions): Analysis {
  const { sink, clockHz = 0, observe, onArtifact, onlyLane, startCharacter = 0, artifactPrefix = '' } = options;
  const repairs = (options.repairs ?? []).map((repair): Repair =>
    options.repairsAreErrors ? { ...repair, severity: 'error' } : repair,
  );
  const plan = new PlanBuilder(ALL_STAGES);
  const settings = { ...sink.settings, startAligned: true, ...(onlyLane !== undefined && { auxiliary: false }) };
  const rxOptions = {
    ...sink,
    settings,
    observe,
    capture: { wasAligned: options.repairs !== undefined, repairs, onlyLane },
    startCharacter,
  };
  plan.addSink(SINK_NAME, 0, { sent: {} }, rxOptions, {
    saveAs: onArtifact && { sink: SINK_NAME, artifactPrefix },
  });
  const run = new LocalRun(
    { nodes: plan.nodes, edges: plan.edges, assemble: (results) => assemble(results, options) },
    { onArtifact },
  );
  const rx = run.stages.get(stageId('rx', SINK_NAME));
  const wire = { kind: 'symbols', clockHz: ratio(Math.round(clockHz)), lostLanes: 0, periods: NO_PERIODS } as const;
  return {
    push(words, secondLink) {
      for (let from = 0; from < words.length; from += DEFAULT_BATCH_CHARACTERS) {
        const parts = (secondLink ? [words, secondLink] : [words]).map((link) =>
          link.subarray(from, from + DEFAULT_BATCH_CHARACTERS),
        );
        withScratch(() =>
          rx?.push?.('symbols', {
            ...wire,
            startCharacter: rx.characters || startCharacter,
            links: parts.map((part) => inScratch(part)),
          }),
        );
      }
    },
    finish: () => run.finish(),
  };
}
