import { DelayLine, withScratch } from '@hdmi-lab/kernels';
import { PACKET_TYPES } from '@hdmi-lab/packets';
import { cutSymbols, PERIOD_CODES, periodOfCode, type Period, type SymbolBatch } from '@hdmi-lab/streams';
import { LANES, SYMBOL_BITS } from '@hdmi-lab/tmds';
import { activateFaults, type ActiveFault, type FaultRecord, type PlacedFault } from './active-fault';
import { delayRangeOf } from './delay-range';
import type { Stretch } from './fault';
import { PeriodMap } from './period-map';

const SINGLE_LINK = [0, 1, 2];
const DUAL_LINK = [0, 1, 2, 3, 4, 5];
const HEADER_LANES = [0];
const BODY_LANES = [1, 2];
const NO_LANES: readonly number[] = [];

/** What a host that wants to skip part of the stream knows and needs. */
export interface SkipTerms {
  /** How far a skip stays from all that a fault does. */
  readonly marginCharacters: number;
  /** Whether that holds throughout, so that the bits of a skipped character can be counted. */
  readonly isSingleLink: boolean;
}

function isPlacedByPeriod({ type, spec }: ActiveFault): boolean {
  return Boolean(type.periods ?? spec.period ?? spec.packet);
}

/** The lanes that a fault may touch in a period. */
function lanesInPeriod({ spec, type }: ActiveFault, code: number, all: readonly number[]): readonly number[] {
  const period: Period | undefined = periodOfCode(code);
  if (type.periods) return type.periods.includes(period) ? all : NO_LANES;
  if (spec.packet && code !== PERIOD_CODES.packet + 256 * PACKET_TYPES[spec.packet]) return NO_LANES;
  switch (spec.period) {
    case undefined:
      return all;
    case 'guard':
      return period === 'video-guard' || period === 'island-guard' ? all : NO_LANES;
    case 'packet-header':
    case 'packet-body':
      return period !== 'packet' ? NO_LANES : spec.period === 'packet-header' ? HEADER_LANES : BODY_LANES;
    default:
      return period === spec.period ? all : NO_LANES;
  }
}

/** A stretch whose characters are copied only when a fault reaches for them, as most batches are merely delayed. */
class OpenStretch implements Stretch {
  from = 0;
  to = 0;
  character = 0;
  period: Period | undefined;
  lanes = NO_LANES;
  lostLanes = 0;
  readonly skewBits = [0, 0, 0, 0, 0, 0];
  private copies?: readonly Uint32Array[];

  constructor(
    private readonly lines: readonly DelayLine[],
    readonly slipBits: number[],
  ) {}

  get links(): readonly Uint32Array[] {
    return (this.copies ??= this.lines.map((line) => line.extended));
  }
}

/** The cable: serial bit streams, each first edited by the faults and then delayed by its own number of bits. */
export class Channel {
  private readonly faults: readonly ActiveFault[];
  private readonly lines: readonly DelayLine[];
  private readonly slipBits: number[];
  /** Just past the last character that a fault acted on, of those faults that cannot say when they are quiet. */
  private actedUntil = -Infinity;

  /**
   * `active` is for a host that keeps the faults' records itself, and `periods` for one that puts this in the place of
   * another channel.
   */
  constructor(
    faults: readonly PlacedFault[],
    private readonly emit: (batch: SymbolBatch) => void,
    active = activateFaults(faults, 'channel'),
    private readonly periods = new PeriodMap(),
  ) {
    // A buggy source acts before the cable does.
    this.faults = [
      ...active.filter(({ type }) => type.family === 'protocol'),
      ...active.filter(({ type }) => type.family === 'wire'),
    ];
    for (const fault of active) {
      fault.periodsIn = (from, to) => this.periods.kindsIn(from, to);
      fault.periodAt = (character) => this.periods.runAt(character);
    }
    const { latencyCharacters, maxBits } = delayRangeOf(faults);
    this.lines = [0, 1].map(() => new DelayLine(Math.ceil(maxBits / SYMBOL_BITS) + 1));
    this.slipBits = DUAL_LINK.map(() => SYMBOL_BITS * latencyCharacters);
  }

  get records(): FaultRecord[] {
    return this.faults.map((fault) => fault.record);
  }

  /**
   * How far the stream may pass it by, from the `character` that it would take next: it changes nothing within a margin
   * of that stretch, and needs to have seen none of it.
   */
  idleUntil(character: number, { marginCharacters, isSingleLink }: SkipTerms): number {
    const actedUntil = Math.max(this.actedUntil, ...this.faults.map(({ burstEnd }) => burstEnd));
    if (actedUntil + marginCharacters > character || this.slipBits.some((bits) => bits !== 0)) return character;
    const starts = this.faults.map((fault) => {
      const { schedule, effect } = fault;
      if (!schedule.isOpen(character)) return schedule.nextChange(character);
      const quiet = isSingleLink && !isPlacedByPeriod(fault) ? effect.quietCharacters?.(SINGLE_LINK) : undefined;
      return Math.min(schedule.nextChange(character), character + (quiet ?? 0));
    });
    return Math.max(character, Math.min(...starts) - this.lines[0].reach - marginCharacters);
  }

  /** Says that the stream has passed it by, no further than `idleUntil` allowed. */
  skip(from: number, to: number): void {
    for (const { schedule, effect } of this.faults)
      if (schedule.isOpen(from)) effect.passQuietly?.(SINGLE_LINK, to - from);
  }

  push(batch: SymbolBatch): void {
    this.periods.enter(batch.periods);
    if (this.faults.length === 0) this.emit(batch);
    else
      withScratch(() => {
        const lines = this.lines.slice(0, batch.links.length);
        lines.forEach((line, link) => line.begin(batch.links[link]));
        this.impair(batch, lines);
        for (const line of lines) line.end();
      });
    this.periods.leave();
  }

  private impair(batch: SymbolBatch, lines: readonly DelayLine[]): void {
    const { startCharacter } = batch;
    const { slipBits } = this;
    const offset = lines[0].reach;
    const count = batch.links[0].length;
    const all = lines.length > 1 ? DUAL_LINK : SINGLE_LINK;
    const stretch = new OpenStretch(lines, slipBits);
    const unsent = { from: 0, delayBits: [0, 0, 0, 0, 0, 0], lostLanes: 0 };

    for (let index = 0; index < count; index = stretch.to - offset) {
      const character = startCharacter + index;
      const code = this.periods.codeAt(character);
      stretch.character = character;
      stretch.from = offset + index;
      stretch.to = offset + ((this.stretchEnd(character, startCharacter + count, code, all) - startCharacter) | 0);
      stretch.lostLanes = batch.lostLanes;
      this.act(stretch, code, all);

      let isSame = index > 0 && stretch.lostLanes === unsent.lostLanes;
      for (const lane of all) isSame &&= unsent.delayBits[lane] === stretch.skewBits[lane] + slipBits[lane];
      if (isSame) continue;
      if (index > 0) this.send(batch, unsent, index);
      unsent.from = index;
      unsent.lostLanes = stretch.lostLanes;
      for (const lane of all) unsent.delayBits[lane] = stretch.skewBits[lane] + slipBits[lane];
    }
    this.send(batch, unsent, count);
  }

  /** How far every fault keeps doing the same. An event takes one character. */
  private stretchEnd(character: number, limit: number, code: number, all: readonly number[]): number {
    let end = limit;
    for (const fault of this.faults) {
      const isOpen = fault.schedule.isOpen(character);
      end = Math.min(end, fault.schedule.nextChange(character));
      if (!isOpen) continue;
      if (isPlacedByPeriod(fault)) end = Math.min(end, this.periods.nextStart(character));
      if (lanesInPeriod(fault, code, all).length === 0) continue;
      end = Math.min(end, fault.schedule.once ? character + 1 : (fault.effect.nextChange?.(character) ?? end));
    }
    return end;
  }

  private act(stretch: OpenStretch, code: number, all: readonly number[]): void {
    for (const lane of all) stretch.skewBits[lane] = 0;
    stretch.period = periodOfCode(code);
    for (const fault of this.faults) {
      stretch.lanes = fault.schedule.isOpen(stretch.character) ? lanesInPeriod(fault, code, all) : NO_LANES;
      if (stretch.lanes.length === 0) continue;
      fault.effect.onWire?.(stretch);
      fault.schedule.hit();
      if (!fault.effect.quietCharacters) this.actedUntil = stretch.character + stretch.to - stretch.from;
    }
  }

  private send(
    batch: SymbolBatch,
    { from, delayBits, lostLanes }: { from: number; delayBits: number[]; lostLanes: number },
    to: number,
  ): void {
    withScratch(() => {
      const links = [this.lines[0].delayed(from, to, delayBits)];
      if (batch.links.length > 1) links.push(this.lines[1].delayed(from, to, delayBits.slice(LANES)));
      const { startCharacter, clockHz, periods } = cutSymbols(batch, from, to);
      this.emit({ kind: 'symbols', startCharacter, clockHz, links, lostLanes, periods });
    });
  }
}
