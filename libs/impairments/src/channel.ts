import { kernels, scratchWords, withScratch } from '@hdmi-lab/kernels';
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

/** The cable: serial bit streams, each first edited by the faults and then delayed by its own number of bits. */
export class Channel {
  private readonly faults: readonly ActiveFault[];
  /** The last words of each link, as many as the longest delay reaches back. The line starts out silent. */
  private readonly history: readonly Uint32Array[];
  private readonly slipBits: number[];
  private readonly periods = new PeriodMap();

  constructor(
    faults: readonly PlacedFault[],
    private readonly emit: (batch: SymbolBatch) => void,
  ) {
    // A buggy source acts before the cable does.
    const active = activateFaults(faults, 'channel');
    this.faults = [
      ...active.filter(({ type }) => type.family === 'protocol'),
      ...active.filter(({ type }) => type.family === 'wire'),
    ];
    for (const fault of active) fault.periodsIn = (from, to) => this.periods.kindsIn(from, to);
    const { latencyCharacters, maxBits } = delayRangeOf(faults);
    this.history = [0, 1].map(() => new Uint32Array(Math.ceil(maxBits / SYMBOL_BITS) + 1));
    this.slipBits = DUAL_LINK.map(() => SYMBOL_BITS * latencyCharacters);
  }

  get records(): FaultRecord[] {
    return this.faults.map((fault) => fault.record);
  }

  push(batch: SymbolBatch): void {
    if (this.faults.length === 0) return this.emit(batch);
    withScratch(() => {
      const links = batch.links.map((words, link) => {
        const extended = scratchWords(this.history[link].length + words.length);
        extended.set(this.history[link]);
        extended.set(words, this.history[link].length);
        return extended;
      });
      this.periods.enter(batch.periods);
      this.impair(batch, links);
      this.periods.leave();
      links.forEach((words, link) => this.history[link].set(words.subarray(batch.links[0].length)));
    });
  }

  private impair(batch: SymbolBatch, links: readonly Uint32Array[]): void {
    const { startCharacter } = batch;
    const offset = this.history[0].length;
    const count = batch.links[0].length;
    const all = links.length > 1 ? DUAL_LINK : SINGLE_LINK;
    const skewBits = all.map(() => 0);
    const stretch = {
      links,
      from: 0,
      to: 0,
      character: 0,
      period: undefined as Period | undefined,
      lanes: all,
      skewBits,
      slipBits: this.slipBits,
      lostLanes: 0,
    };
    let sent = { index: 0, delayBits: [] as number[], lostLanes: 0 };

    for (let index = 0; index < count; index = stretch.to - offset) {
      const character = startCharacter + index;
      const code = this.periods.codeAt(character);
      stretch.character = character;
      stretch.from = offset + index;
      stretch.to = offset + this.stretchEnd(character, startCharacter + count, code, all) - startCharacter;
      stretch.lostLanes = batch.lostLanes;
      this.act(stretch, code, all);

      let isSame = index > 0 && stretch.lostLanes === sent.lostLanes;
      for (const lane of all) isSame &&= sent.delayBits[lane] === skewBits[lane] + this.slipBits[lane];
      if (isSame) continue;
      if (index > 0) this.send(cutSymbols(batch, sent.index, index), links, offset + sent.index, sent);
      sent = {
        index,
        delayBits: all.map((lane) => skewBits[lane] + this.slipBits[lane]),
        lostLanes: stretch.lostLanes,
      };
    }
    this.send(cutSymbols(batch, sent.index, count), links, offset + sent.index, sent);
  }

  /** How far every fault keeps doing the same. An event takes one character. */
  private stretchEnd(character: number, limit: number, code: number, all: readonly number[]): number {
    let end = limit;
    for (const fault of this.faults) {
      const isOpen = fault.schedule.isOpen(character);
      end = Math.min(end, fault.schedule.nextChange(character));
      if (!isOpen) continue;
      if (fault.type.periods ?? fault.spec.period ?? fault.spec.packet)
        end = Math.min(end, this.periods.nextStart(character));
      if (lanesInPeriod(fault, code, all).length === 0) continue;
      end = Math.min(end, fault.schedule.once ? character + 1 : (fault.effect.nextChange?.(character) ?? end));
    }
    return end;
  }

  private act(stretch: { -readonly [Key in keyof Stretch]: Stretch[Key] }, code: number, all: readonly number[]): void {
    for (const lane of all) stretch.skewBits[lane] = 0;
    stretch.period = periodOfCode(code);
    for (const fault of this.faults) {
      stretch.lanes = fault.schedule.isOpen(stretch.character) ? lanesInPeriod(fault, code, all) : NO_LANES;
      if (stretch.lanes.length === 0) continue;
      fault.effect.onWire?.(stretch);
      fault.schedule.hit();
    }
  }

  private send(
    part: SymbolBatch,
    links: readonly Uint32Array[],
    from: number,
    { delayBits, lostLanes }: { delayBits: number[]; lostLanes: number },
  ): void {
    withScratch(() => {
      const count = part.links[0].length;
      const delayed = links.map((words, link) => {
        if (delayBits.every((bits) => bits === 0)) return words.subarray(from, from + count);
        const out = scratchWords(count);
        kernels.shiftLanes(words, from, out, delayBits.slice(LANES * link));
        return out;
      });
      this.emit({ ...part, links: delayed, lostLanes });
    });
  }
}
