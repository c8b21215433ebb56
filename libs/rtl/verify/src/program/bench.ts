// The part of a harness's program that every design has: clocks, PLLs, constants, the reset and the power-up steps.
import { LabError } from '@hdmi-lab/errors';
import { I2S_SLOT_BITS, type Wiring } from '@hdmi-lab/binding';
import {
  bitsOf,
  parseValue,
  split,
  type Binding,
  type Bit,
  type Bits,
  type ClockRate,
  type Description,
  type ModeFact,
  type Setting,
} from '@hdmi-lab/design';
import { assemble, driven, listOf, PIN_BITS, watched, type Program, type Statement } from '@hdmi-lab/harness';
import { PLL_OUTPUTS } from '@hdmi-lab/primitives';
import { soundPortsOf } from '../audio-format';
import { hasClockRatio40, isScrambled, tmdsHzOf, type Settings } from '../settings';

/** Every clock rises first at this instant, so that related clocks rise together. */
export const FIRST_RISE_PS = 1000;
const RESET_CLOCKS = { least: 64, ofSlowest: 3 };
/** A rate in hertz is often rounded. Within this of a multiple of the TMDS clock, it is taken to be that multiple. */
const SNAP_SHARE = 2e-4;
/** A clock below this share of the fastest is looked at only when it is due. */
const SLOW_SHARE = 1 / 32;
const STEP = { set: 0, wait: 1, until: 2 };

export interface BenchSetup {
  readonly wiring: Wiring;
  readonly settings: Settings;
  readonly binding: Binding;
  readonly description: Description;
}

function factOf(fact: ModeFact, settings: Settings): number {
  const { mode, format, audioFormat } = settings;
  const facts: Record<ModeFact, unknown> = {
    vic: mode?.vic,
    aspect: ['4:3', '16:9'].indexOf(mode?.aspect ?? '') + 1,
    repeats: (mode?.repetition ?? 1) - 1,
    format: ['rgb', 'ycbcr422', 'ycbcr444', 'ycbcr420'].indexOf(format),
    hSyncPolarity: mode?.hSyncPolarity === '+',
    vSyncPolarity: mode?.vSyncPolarity === '+',
    scrambled: isScrambled(settings),
    clockRatio40: hasClockRatio40(settings),
    notPcm: audioFormat === 'compressed' || audioFormat === 'hbr',
    hbr: audioFormat === 'hbr',
    oneBit: audioFormat === 'one-bit',
  };
  return Number(facts[fact] ?? 0);
}

/** A value of any width, as fields of one pin's width with their parts of it. */
function piecesOf(bits: Bits, value: bigint): [Bits, number][] {
  return Array.from({ length: Math.ceil(bits.length / PIN_BITS) }, (_, piece) => [
    bits.slice(piece * PIN_BITS, (piece + 1) * PIN_BITS),
    Number(BigInt.asUintN(Math.min(PIN_BITS, bits.length - piece * PIN_BITS), value >> BigInt(piece * PIN_BITS))),
  ]);
}

/** The wiring's clocks, where a clock lane follows the link's ratio, and a clock of audio words follows their format. */
function clocksOf({ wiring, settings }: BenchSetup): Wiring['clocks'] {
  const { clock, strobe, request, data } = wiring.audio || {};
  const wordsPerSample = soundPortsOf(wiring, settings.audioFormat)?.wordsPerSample ?? 1;
  return wiring.clocks.map((bound) => {
    const { of, times } = bound.rate;
    const isOfWords =
      bound.reference === clock && !(strobe ?? request) && of === 'audio' && times === (data ? 2 * I2S_SLOT_BITS : 1);
    const scale = isOfWords ? wordsPerSample : bound.isClockLane && hasClockRatio40(settings) ? 1 / 4 : 1;
    return { ...bound, rate: { of, times: scale * times } };
  });
}

export class Bench {
  private readonly inputClocks: Wiring['clocks'];
  private readonly clocks: ({ hz: number; pins: Bit[] } | { followed: string })[] = [];
  private readonly statements: Statement[] = [];
  private readonly afterReset: Statement[] = [];
  private readonly afterPowerUp: { bits: Bits; value: number; holdUs: number }[] = [];

  constructor(readonly setup: BenchSetup) {
    for (const { reference, rate } of (this.inputClocks = clocksOf(setup))) {
      const clock = rate.times > 0 ? this.clocks[this.clockAt(rate)] : undefined;
      if (clock && 'pins' in clock) clock.pins.push(...this.bits(reference));
    }
  }

  bits(reference: string | undefined | false): Bits {
    return reference ? this.setup.wiring.index.bits(reference) : [];
  }

  hzOf({ of, times }: ClockRate): number {
    const { settings } = this.setup;
    const tmds = tmdsHzOf(settings);
    const { pixelHz: pixel, sampleRateHz: audio, serialRatio, boardHz, boardPerTmds } = settings;
    if (of !== 'hz')
      return times * { pixel, tmds, audio, serial: serialRatio * tmds, board: boardHz ?? boardPerTmds * tmds }[of];
    return (
      [0.25, 0.5, 1, 2, 5, 10].map((multiple) => multiple * tmds).find((hz) => Math.abs(times / hz - 1) < SNAP_SHARE) ??
      times
    );
  }

  /** The number of the harness's clock of a rate. It need not be on any pin. */
  clockAt(rate: ClockRate): number {
    const hz = this.hzOf(rate);
    const known = this.clocks.findIndex((clock) => 'hz' in clock && Math.abs(clock.hz / hz - 1) < 1e-12);
    return known >= 0 ? known : this.clocks.push({ hz, pins: [] }) - 1;
  }

  /** The rate of an input that is a clock. */
  rateOf(reference: string | undefined): ClockRate | undefined {
    const [bit] = this.bits(reference);
    const isSame = ([other]: Bits): boolean => other.signal === bit?.signal && other.position === bit.position;
    return this.inputClocks.find((clock) => isSame(this.bits(clock.reference)))?.rate;
  }

  /** The number of a clock that the lab drives or the design makes. */
  clockOf(reference: string | undefined, otherwise: ClockRate): number {
    const rate = reference ? this.rateOf(reference) : otherwise;
    if (rate?.times === 0) throw new LabError('input', `the clock ${reference} is off, and is needed`);
    return rate ? this.clockAt(rate) : this.clocks.push({ followed: reference as string }) - 1;
  }

  add(...statement: Statement): void {
    this.statements.push(statement);
  }

  /** Sets an input when the reset is over. */
  release(bits: Bits, value: number): void {
    this.afterReset.push([STEP.set, driven(bits), value]);
  }

  /** Sets an input once the design is powered up, and lets some time pass. The link starts after all of these. */
  prepare(bits: Bits, value: number, holdUs: number): void {
    this.afterPowerUp.push({ bits, value, holdUs });
  }

  /** `clock` times the reset, and must be one that the lab drives. */
  finish(): Program {
    const { wiring, binding, settings, description } = this.setup;
    const { resets, set, follow, index } = wiring;
    const constants = [
      ...index.signals.flatMap((signal) =>
        signal.direction === 'in' ? piecesOf(bitsOf(signal), BigInt(signal.defaultValue ?? 0)) : [],
      ),
      ...Object.entries(follow).flatMap(([name, fact]) => piecesOf(this.bits(name), BigInt(factOf(fact, settings)))),
      ...this.valuesOf(set),
    ];
    const levels = Object.entries(resets).map(
      ([name, level]) =>
        [driven(this.bits(name)), (level === 'high') !== settings.flippedResets.includes(name) ? ~0 >>> 0 : 0] as const,
    );
    const rates = this.clocks.flatMap((clock) => ('hz' in clock && clock.pins.length > 0 ? clock.hz : []));
    if (rates.length === 0) throw new LabError('input', 'every clock of the design is off');
    const [main] = ['pixel', 'board', 'tmds'].flatMap(
      (base) => this.inputClocks.find(({ rate }) => rate.of === base && rate.times <= 1) ?? [],
    );
    const rate = this.rateOf(binding.powerUpClock) ?? main?.rate ?? { of: 'pixel', times: 1 };
    const resetClocks = Math.max(
      RESET_CLOCKS.least,
      Math.ceil((RESET_CLOCKS.ofSlowest * this.hzOf(rate)) / Math.min(...rates)),
    );
    const steps: Statement[] = [
      [STEP.wait, driven(), resetClocks],
      ...levels.map(([field, active]) => [STEP.set, field, ~active >>> 0]),
      ...this.afterReset,
      ...binding.powerUp.flatMap(({ set, until, clocks }, at) => [
        ...(at === 0 ? [[STEP.wait, driven(), RESET_CLOCKS.least]] : []),
        ...this.valuesOf(set).map(([bits, value]) => [STEP.set, driven(bits), value]),
        ...this.valuesOf(until).map(([bits, value]) => [STEP.until, watched(bits), value]),
        [STEP.wait, driven(), clocks ?? Number(Object.keys(until).length === 0)],
      ]),
      ...this.afterPowerUp.flatMap(({ bits, value, holdUs }) => [
        [STEP.set, driven(bits), value],
        [STEP.wait, driven(), Math.ceil((holdUs * this.hzOf(rate)) / 1e6)],
      ]),
    ];
    const sequenceClock = this.clockOf(binding.powerUpClock, rate);
    return assemble([
      ...constants.map(([bits, value]) => ['set', driven(bits), value]),
      ...levels.flatMap(([field, active]) => [
        ['set', field, ~active >>> 0],
        ['assert', field, active],
      ]),
      ...this.clocks.map((clock) =>
        'hz' in clock
          ? [
              'clock',
              driven([clock.pins]),
              1e12 / clock.hz,
              FIRST_RISE_PS,
              Number(clock.hz > SLOW_SHARE * Math.max(...rates)),
            ]
          : ['follow', watched(this.bits(clock.followed))],
      ),
      ['sequence', sequenceClock, steps.length, ...steps.flat()],
      ...this.statements,
      ...description.plls.map(({ path, isUsed }) => this.pllOf(path, isUsed)),
    ]);
  }

  private valuesOf(values: Readonly<Record<string, Setting>>): [Bits, number][] {
    return Object.entries(values).flatMap(([name, written]) => {
      const [bits, value] = [this.bits(name), parseValue(written) as bigint];
      const fits = [BigInt.asUintN, BigInt.asIntN].some((cut) => cut(bits.length, value) === value);
      if (!fits) throw new LabError('input', `${written} does not fit ${name}, which has ${bits.length} bits`);
      return piecesOf(bits, value);
    });
  }

  private pllOf(path: string, isUsed: readonly boolean[]): Statement {
    const inner = (name: string): Bits => this.bits(`${path}.${name}`);
    const settings = ['multiply', 'divide', 'phase'].map((name) => split(inner(name), PLL_OUTPUTS));
    const outputs = inner('lab_ticks').flatMap((tick, output) =>
      isUsed[output] === false ? [] : [[driven([tick]), ...settings.map((words) => watched(words[output]))]],
    );
    const inputs = ['reference', 'enable', 'reference_khz'].map((name) => watched(inner(name)));
    return ['pll', ...inputs, driven(inner('lab_locked')), outputs.length, ...outputs.flat()];
  }
}

export const drivenList = (fields: readonly Parameters<typeof driven>[0][]): ReturnType<typeof listOf> =>
  listOf(fields.map(driven));
export const watchedList = (fields: readonly Parameters<typeof watched>[0][]): ReturnType<typeof listOf> =>
  listOf(fields.map(watched));
