import { linkId, LocalRun, type NodeResults } from '@hdmi-lab/dataflow';
import type { PlacedFault, SkipTerms } from '@hdmi-lab/impairments';
import type { SourceSetup, Topology } from '@hdmi-lab/scenario';
import { copyOf, skipAhead, Snapshot } from '@hdmi-lab/snapshots';
import type { ChannelStage } from '@hdmi-lab/stages';

/** A case runs about two of the stretches between these. More would cost more to take than they save. */
const MAX_CHECKPOINTS = 256;
/** Beyond this, every other checkpoint is dropped. */
const MAX_BYTES = 48 << 20;
/** To skip fewer stretches would take as long as to run them. */
const MIN_SKIPPED = 2;
/** More than a sink's aligner and descrambler hold back. */
const HELD_CHARACTERS = 256;

export function setupsOf({ nodes }: Topology): SourceSetup[] {
  return nodes.flatMap(({ origin }) => origin.segments?.map(({ setup }) => setup) ?? origin);
}

export function skipTermsOf(topology: Topology): SkipTerms {
  return {
    // So a line that is under way where a skip starts or ends has no part in a fault.
    marginCharacters: topology.nodes[0].origin.timeline.charactersIn({ lines: 1, characters: HELD_CHARACTERS }),
    isSingleLink: setupsOf(topology).every(({ packing }) => !packing.dualLink),
  };
}

export interface Checkpoint {
  readonly snapshot: Snapshot;
  /** How many the run had taken. */
  readonly steps: number;
  /** How far each link had come. */
  readonly characters: readonly number[];
}

/** How a case follows a recording. */
export interface Course {
  /** Those that it may skip from and to, with the first and the last of the run among them. */
  readonly checkpoints: readonly Checkpoint[];
  /** Gives the ledgers and arrays of numbers in which it may differ, to no effect. */
  beforeSkip?(): ReadonlySet<object>;
  afterSkip?(reached: Checkpoint): void;
}

/** A run without faults, kept as snapshots. A case with faults is then run only where it differs. */
export class Recording {
  checkpoints: Checkpoint[] = [];
  /** By the latest case. */
  stepsRun = 0;
  onStep?: () => void;
  private readonly channels: readonly ChannelStage[];
  private readonly terms: SkipTerms;

  constructor(
    private readonly run: LocalRun<NodeResults>,
    topology: Topology,
  ) {
    this.terms = skipTermsOf(topology);
    this.channels = topology.links.map(({ name }) => run.stages.get(linkId(name)) as ChannelStage);
  }

  get bytes(): number {
    return this.checkpoints.reduce((sum, { snapshot }) => sum + snapshot.bytes, 0);
  }

  private get characters(): number[] {
    return this.channels.map((channel) => channel.characters);
  }

  /** Runs from start to end. `onCheckpoint` is called while the run stands at each. */
  record(state: object, constants: ReadonlySet<object>, onCheckpoint: (checkpoint: Checkpoint) => void): void {
    const { run } = this;
    let spacing = 1 / MAX_CHECKPOINTS;
    const take = (steps: number): void => {
      while (this.bytes > MAX_BYTES && this.checkpoints.length > 1) {
        this.checkpoints = this.checkpoints.filter((_, index) => index % 2 === 0);
        spacing *= 2;
      }
      const checkpoint = { snapshot: new Snapshot(state, constants), steps, characters: this.characters };
      this.checkpoints.push(checkpoint);
      onCheckpoint(checkpoint);
    };
    take(0);
    for (let [steps, taken, hasMore] = [1, 0, true]; hasMore; steps++) {
      hasMore = run.step();
      this.onStep?.();
      if (hasMore && run.fractionDone < taken + spacing) continue;
      taken = run.fractionDone;
      take(steps);
    }
  }

  /** Runs a case with these faults on each link, from the last checkpoint before any of them. */
  play(faults: readonly (readonly PlacedFault[])[], course: Course): void {
    this.channels.forEach((channel, link) => channel.arm(faults[link]));
    this.stepsRun = 0;
    const [{ characters }] = course.checkpoints;
    const start = this.lastIdle(course.checkpoints, characters);
    course.checkpoints[start].snapshot.restore();
    this.noteSkip(course, characters, course.checkpoints[start]);
    this.follow(course, start);
  }

  runBetween(from: Checkpoint, to: Checkpoint): void {
    for (let step = from.steps; step < to.steps; step++, this.stepsRun++) {
      this.run.step();
      this.onStep?.();
    }
  }

  /** Goes on to the last checkpoint from the one at which the run stands. */
  follow(course: Course, start: number): void {
    const { checkpoints } = course;
    const last = checkpoints.length - 1;
    for (let [index, misses] = [start, 0]; index < last;) {
      // A case that stays different is looked at ever less often.
      const next = Math.min(last, index + 1 + (misses >> 1));
      this.runBetween(checkpoints[index], checkpoints[next]);
      const { characters } = this;
      const idle = this.lastIdle(checkpoints, characters);
      const ahead = checkpoints.slice(next, idle + 1).map(({ snapshot }) => snapshot);
      const skipped = ahead.length > MIN_SKIPPED ? skipAhead(ahead, course.beforeSkip?.()) : 0;
      index = next + (skipped ?? 0);
      if (skipped) this.noteSkip(course, characters, checkpoints[index]);
      misses = skipped === undefined ? misses + 1 : 0;
    }
  }

  /** They are copies, since the next case overwrites the run. */
  finish(): NodeResults {
    return copyOf(this.run.finish());
  }

  private noteSkip(course: Course, from: readonly number[], to: Checkpoint): void {
    this.channels.forEach((channel, link) => channel.skip(from[link], to.characters[link]));
    course.afterSkip?.(to);
  }

  /** The last checkpoint that the faults would let a run skip to, whose links have come so far. */
  private lastIdle(checkpoints: readonly Checkpoint[], from: readonly number[]): number {
    const limits = this.channels.map((channel, link) => channel.idleUntil(from[link], this.terms));
    return checkpoints.findLastIndex(({ characters }) => characters.every((reached, link) => reached <= limits[link]));
  }
}
