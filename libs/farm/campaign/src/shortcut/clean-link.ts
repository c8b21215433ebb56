import { isDeepStrictEqual } from 'node:util';
import { carryOf } from '@hdmi-lab/ledger';
import { LocalRun, type NodeResults } from '@hdmi-lab/dataflow';
import { planTopology } from '@hdmi-lab/pipeline';
import type { Topology } from '@hdmi-lab/scenario';
import { objectsWithin, OpaqueError } from '@hdmi-lab/snapshots';
import { assembleReport, type Report } from '@hdmi-lab/verdict';
import { FrameCrcs } from './frame-crcs';
import { Easel, Hashers, isDirectNoise, withOwnCrcs } from './other-noise';
import { Recording, type Checkpoint } from './recording';

/** With fewer, a trial with other noise would show too little. */
const MIN_NOISE_CHECKPOINTS = 8;

/** What it takes to run a case whose noise is not the recorded one. */
interface OtherNoise {
  readonly hashers: Hashers;
  /** The first, the last, and those at which the sink had all the pixels that were sent. */
  readonly checkpoints: readonly Checkpoint[];
  /** Arrays of numbers with something of the last pixels left in them. */
  readonly leftovers: readonly object[];
}

/** A scenario without its faults, run once, for all the cases that differ from it only in faults of a channel. */
export class CleanLink {
  private otherNoise?: OtherNoise;

  private constructor(
    private readonly recording: Recording,
    private readonly easel: Easel,
  ) {}

  /** Undefined if one of its stages cannot be snapshotted. */
  static record(faulty: Topology, batchCharacters: number, onStep?: () => void): CleanLink | undefined {
    const [source, ...others] = faulty.nodes;
    const easel = new Easel(source.origin);
    const topology: Topology = {
      ...faulty,
      nodes: [{ ...source, origin: { ...source.origin, pattern: (canvas) => easel.pattern(canvas) } }, ...others],
      links: faulty.links.map((link) => ({ ...link, faults: [] })),
    };
    const run = new LocalRun({ ...planTopology(topology, { batchCharacters }), assemble: (results) => results });
    if (!run.state) return undefined;
    const recording = new Recording(run, topology);
    recording.onStep = onStep;
    const link = new CleanLink(recording, easel);
    const hashers = isDirectNoise(topology) ? new Hashers(run.stages, topology) : undefined;
    const caughtUp = new WeakSet<Checkpoint>();
    try {
      recording.record(run.state, objectsWithin(topology), (checkpoint) => {
        if (checkpoint.characters[0] > source.origin.timeline.pictureFrom && hashers?.agree) caughtUp.add(checkpoint);
      });
    } catch (error) {
      if (error instanceof OpaqueError) return undefined;
      throw error;
    }
    const checkpoints = recording.checkpoints.filter(
      (checkpoint, index, all) => caughtUp.has(checkpoint) || index === 0 || index === all.length - 1,
    );
    if (hashers && checkpoints.length >= MIN_NOISE_CHECKPOINTS)
      link.otherNoise = link.tryOtherNoise(others[0].name, hashers, checkpoints);
    return link;
  }

  get bytes(): number {
    return this.recording.bytes;
  }

  get takesOtherNoise(): boolean {
    return this.otherNoise !== undefined;
  }

  /** The share of the latest case's steps that it was spared. */
  get skippedShare(): number {
    const { stepsRun, checkpoints } = this.recording;
    return 1 - stepsRun / checkpoints[checkpoints.length - 1].steps;
  }

  /** Undefined if the case has to be run whole after all. */
  runCase(topology: Topology, onStep?: () => void): Report | undefined {
    const { recording, otherNoise, easel } = this;
    const [{ origin }, sink] = topology.nodes;
    recording.onStep = onStep;
    const faults = topology.links.map((link) => link.faults);
    easel.reseed(origin.seed);
    if (!otherNoise || origin.seed === easel.setup.seed) {
      recording.play(faults, recording);
      return assembleReport(topology, recording.finish());
    }
    const { hashers, checkpoints, leftovers } = otherNoise;
    const crcs = new FrameCrcs(origin, onStep);
    let openLine: number | undefined;
    recording.play(faults, {
      checkpoints,
      beforeSkip() {
        openLine = hashers.openLine;
        return new Set([...leftovers, ...hashers.unharmedLedgers]);
      },
      afterSkip: ({ characters }) => hashers.afterSkip(crcs.reach(characters[0]), openLine),
    });
    const results = withOwnCrcs(recording.finish(), sink.name, crcs);
    return results && assembleReport(topology, results);
  }

  /**
   * Sees whether the pixels really matter to nothing but the CRCs, which is not so where a rule judges the picture. It
   * runs the first half again with other noise, and the rest with the recorded one. Nothing may be left of the first
   * half by the end.
   */
  private tryOtherNoise(sink: string, hashers: Hashers, checkpoints: readonly Checkpoint[]): OtherNoise | undefined {
    const { recording, easel } = this;
    const recorded = recording.finish();
    const half = checkpoints.length >> 1;
    const leftovers = new Set<object>();
    checkpoints[0].snapshot.restore();
    easel.reseed(~easel.setup.seed);
    for (let index = 1; index <= half; index++) {
      recording.runBetween(checkpoints[index - 1], checkpoints[index]);
      const parts = checkpoints[index].snapshot.differingParts();
      if (!parts) return undefined;
      for (const part of parts.keys()) if (!carryOf(part)) leftovers.add(part);
    }
    easel.reseed(easel.setup.seed);
    recording.follow({ checkpoints }, half);
    const left = checkpoints[checkpoints.length - 1].snapshot.differingParts();
    if (!left || ![...left.keys()].every(carryOf)) return undefined;
    const results: NodeResults | undefined = withOwnCrcs(
      recording.finish(),
      sink,
      new FrameCrcs(easel.setup, recording.onStep),
    );
    return isDeepStrictEqual(results, recorded) ? { hashers, checkpoints, leftovers: [...leftovers] } : undefined;
  }
}
