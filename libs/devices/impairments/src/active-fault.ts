import { createRandom, deriveSeed } from '@hdmi-lab/random';
import { PERIODS, type Period } from '@hdmi-lab/streams';
import { LANES } from '@hdmi-lab/tmds';
import type { Effect, FaultType } from './fault';
import { faultTypeOf, type FaultSpec } from './fault-schema';
import { HitLog, type Hit, type HitKind } from './hit-log';
import { NO_PERIOD, type PeriodRun } from './period-map';
import { Schedule, type Timeline } from './placement';

/** A fault, and all else that it needs to act the same way wherever it runs. */
export interface PlacedFault {
  readonly spec: FaultSpec;
  /** Its place in its link's list. */
  readonly index: number;
  readonly seed: number;
  readonly timeline: Timeline;
  /** Where it acts, if not at its type's site. */
  readonly site?: FaultType['site'];
}

export interface FaultRecord {
  readonly index: number;
  /** In the unit of its type. */
  readonly hits: number;
  /** By lane, of a fault that acts on single lanes. */
  readonly hitsByLane?: readonly number[];
  readonly firstCharacter: number | null;
  /** Where each of its first bursts of hits began. */
  readonly bursts: readonly number[];
  /** For each period that it hit, a bit for each lane. */
  readonly lanesByPeriod: Partial<Record<Period, number>>;
  /** With `listHits`: its first hits, or the first of each burst if it does more than flip bits. */
  readonly listedHits?: readonly Hit[];
  /** With `listHits`, of a fault that flips bits: all of its hits, by the kind of character. */
  readonly hitsByKind?: Partial<Record<HitKind, number>>;
}

/** Hits closer together than this are one burst. */
const BURST_GAP_CHARACTERS = 1024;
const MAX_BURSTS = 256;

export function scheduleOf({ spec, seed, timeline }: PlacedFault): Schedule {
  const { kind, defaultCharacters } = faultTypeOf(spec);
  const isBrief = kind === 'event' || defaultCharacters !== undefined;
  const random = createRandom(deriveSeed(seed, 'schedule'));
  return new Schedule(
    spec,
    { at: isBrief ? 'random' : undefined, characters: defaultCharacters },
    timeline,
    random,
    kind === 'event' && !spec.for,
  );
}

export class ActiveFault {
  readonly spec: FaultSpec;
  readonly type: FaultType;
  readonly schedule: Schedule;
  readonly effect: Effect;
  /** Its host sets this, for the record: a bit for each of `PERIODS` that some characters lie in. */
  periodsIn: (from: number, to: number) => number = () => 0;
  periodAt: (character: number) => PeriodRun = () => NO_PERIOD;
  /** Just past its latest hit. */
  burstEnd = -Infinity;
  private readonly log?: HitLog;
  private readonly index: number;
  private hits = 0;
  private hitsByLane?: number[];
  private readonly bursts: number[] = [];
  private readonly lanesByCode = PERIODS.map(() => 0);

  constructor(placed: PlacedFault) {
    this.spec = placed.spec;
    this.index = placed.index;
    this.type = faultTypeOf(placed.spec);
    this.schedule = scheduleOf(placed);
    if (placed.spec.listHits) this.log = new HitLog(placed.spec.listHits, placed.timeline);
    this.effect = this.type.create(placed.spec, {
      random: createRandom(placed.seed),
      fire: (character, lane, count = 1, bits = 0) => {
        this.hits += count;
        if (lane !== undefined && lane < LANES) (this.hitsByLane ??= [0, 0, 0])[lane] += count;
        const startsBurst = character > this.burstEnd + BURST_GAP_CHARACTERS;
        if (startsBurst && this.bursts.length < MAX_BURSTS) this.bursts.push(character);
        if (this.log && (this.type.flipsBits || startsBurst))
          this.log.add(character, lane, this.type.flipsBits ? bits : 0, this.periodAt(character));
        this.burstEnd = Math.max(this.burstEnd, character + count);
        for (
          let periods = this.periodsIn(character, character + count), code = 0;
          periods !== 0;
          periods >>= 1, code++
        ) {
          if (periods & 1) this.lanesByCode[code] |= lane === undefined ? 0b111 : 1 << lane;
        }
        this.schedule.hit();
      },
    });
  }

  get record(): FaultRecord {
    const { index, hits, hitsByLane, bursts, log } = this;
    const lanesByPeriod = Object.fromEntries(
      PERIODS.flatMap((period, code) =>
        this.lanesByCode[code] ? [[period, this.lanesByCode[code]] as const] : [],
      ).sort(),
    );
    return {
      ...{ index, hits, ...(hitsByLane && { hitsByLane }), firstCharacter: bursts[0] ?? null, bursts, lanesByPeriod },
      ...(log && { listedHits: log.hits, hitsByKind: log.counts }),
    };
  }
}

export function activateFaults(faults: readonly PlacedFault[], site: FaultType['site']): ActiveFault[] {
  return faults
    .filter((fault) => (fault.site ?? faultTypeOf(fault.spec).site) === site)
    .map((fault) => new ActiveFault(fault));
}
