// The ways in which variables can be a lane or a clock, and how a user names them.
import { suggest } from '@hdmi-lab/phrasing';
import { LANES, SYMBOL_BITS } from '@hdmi-lab/tmds';
import { bitsPerSlot, isPlainWidth, splitRange, type Variable } from './waveform';

export interface Probe {
  readonly name: string;
  /** A single bit: a clock, or a serial lane. */
  readonly isLine: boolean;
  /** For each symbol of a clock cycle, earliest first: its one slot, or the slots of its ten bits. */
  readonly symbols: readonly (readonly number[])[];
  readonly column?: number;
}

/** One variable that holds all three lanes. */
export interface Bus {
  readonly name: string;
  readonly lanes: readonly Probe[];
  readonly column?: number;
}

export interface Probes {
  readonly probes: readonly Probe[];
  readonly buses: readonly Bus[];
}

/** The same for all aliases of a signal. */
export const identityOf = (probe: Probe): string => probe.symbols.join();

/** Vectors that were dumped bit by bit, as the slots of each of their symbols. */
function joinBits(variables: readonly Variable[]): Map<string, number[][]> {
  const vectors = new Map<string, Map<number, number>>();
  for (const { name, width, slots } of variables) {
    const [, base, index] = (width === 1 && /^(.+?)(?:[[(<]|_)(\d+)[\])>]?$/.exec(name)) || [];
    if (base) vectors.set(base, (vectors.get(base) ?? new Map<number, number>()).set(Number(index), slots[0]));
  }
  const joined = new Map<string, number[][]>();
  for (const [name, bits] of vectors) {
    if (bits.size % SYMBOL_BITS !== 0 || bits.size > 4 * SYMBOL_BITS) continue;
    const slots = [...bits].sort(([a], [b]) => a - b).map(([, slot]) => slot);
    const symbol = (index: number): number[] => slots.slice(index * SYMBOL_BITS, (index + 1) * SYMBOL_BITS);
    joined.set(
      name,
      Array.from({ length: bits.size / SYMBOL_BITS }, (_, index) => symbol(index)),
    );
  }
  return joined;
}

export function findProbes(variables: readonly Variable[]): Probes {
  const probes: Probe[] = [];
  const buses: Bus[] = [];
  function addVector(name: string, symbols: number[][], column?: number): void {
    if (symbols.length !== LANES) return void probes.push({ name, isLine: false, symbols, column });
    const range = (lane: number): string => `[${SYMBOL_BITS * (lane + 1) - 1}:${SYMBOL_BITS * lane}]`;
    const lanes = symbols.map((slots, lane) => ({ name: name + range(lane), isLine: false, symbols: [slots] }));
    probes.push(...lanes);
    buses.push({ name, lanes, column });
  }

  // Where a file has both a vector and its bits, the bits need no radix.
  const joined = joinBits(variables);
  for (const { name, width, slots, column } of variables.filter((variable) => isPlainWidth(variable.width))) {
    const symbols = joined.get(name) ?? slots.slice(0, Math.floor(width / SYMBOL_BITS)).map((slot) => [slot]);
    if (width === 1) {
      probes.push({ name, isLine: true, symbols: [slots], column });
    } else if (bitsPerSlot(width) === 1) {
      const lines = slots.map((slot, bit) => ({ name: `${name}[${bit}]`, isLine: true, symbols: [[slot]] }));
      probes.push(...lines);
      buses.push({ name, lanes: lines.slice(0, LANES), column });
    } else {
      addVector(name, symbols, column);
      joined.delete(name);
    }
  }
  for (const [name, symbols] of joined) addVector(name, symbols);
  return { probes, buses };
}

const MAX_LISTED = 12;

export function listOf(items: readonly string[]): string {
  const more = items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more`] : [];
  return [...items.slice(0, MAX_LISTED), ...more].map((item) => `\n  ${item}`).join('');
}

const SCOPE_END = /[./|:]/;

/** Finds what a user means: a whole name, the end of one, or a column's number. Gives the reason if there is none. */
export function lookUp<T extends { name: string; column?: number }>(
  wanted: string,
  choices: readonly T[],
  identity: (choice: T) => string,
): T | string {
  const endsWith = (name: string, end: string): boolean =>
    name === end || (name.endsWith(end) && SCOPE_END.test(name[name.length - end.length - 1]));
  const tests = [wanted, splitRange(wanted).name].flatMap((text): ((choice: T) => boolean)[] => [
    ({ name }) => name === text,
    ({ name }) => endsWith(name, text),
    ({ name }) => endsWith(name.toLowerCase(), text.toLowerCase()),
    ({ column }) => column !== undefined && String(column) === text,
  ]);
  const names = (list: readonly T[]): string[] => list.map(({ name }) => name);
  for (const test of tests) {
    const found = choices.filter(test);
    if (new Set(found.map(identity)).size > 1) return `"${wanted}" may be any of:${listOf(names(found))}`;
    if (found.length > 0) return found[0];
  }
  const leaves = names(choices).map((name) => name.split(SCOPE_END).at(-1) ?? name);
  const hint = suggest(wanted, [...names(choices), ...leaves]) || ` There are:${listOf(names(choices))}`;
  return `no signal of a fitting width is named "${wanted}".${choices.length > 0 ? hint : ''}`;
}
