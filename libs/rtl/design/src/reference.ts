// From what a user writes, such as `~bus[19:10]`, to the bits that it means.
import { LabError } from '@hdmi-lab/errors';
import { suggest } from '@hdmi-lab/phrasing';
import type { Signal } from './description';

export interface Bit {
  readonly signal: Signal;
  /** From 0, whatever the declared range. */
  readonly position: number;
  readonly isInverted: boolean;
}

/** The lowest first. */
export type Bits = readonly Bit[];

export function bitsOf(signal: Signal): Bits {
  return Array.from({ length: signal.width }, (_, position) => ({ signal, position, isInverted: false }));
}

export const invert = (bits: Bits): Bits => bits.map((bit) => ({ ...bit, isInverted: !bit.isInverted }));

/** Cuts bits into equal parts, the lowest first. */
export function split(bits: Bits, parts: number): Bits[] {
  const width = bits.length / parts;
  return Array.from({ length: parts }, (_, part) => bits.slice(part * width, (part + 1) * width));
}

/** An array's name, or a plain signal's own. */
export const baseNameOf = ({ name }: Signal): string => name.replace(/\[-?\d+\]$/, '');
const indexOf = ({ name }: Signal): number => Number(/\[(-?\d+)\]$/.exec(name)?.[1] ?? 0);

export class SignalIndex {
  private readonly byName = new Map<string, Signal[]>();

  constructor(
    readonly signals: readonly Signal[],
    private readonly top: string,
  ) {
    for (const signal of signals)
      for (const name of new Set([signal.name, baseNameOf(signal)]))
        this.byName.set(name, [...(this.byName.get(name) ?? []), signal]);
  }

  /** A plain signal, or an array's elements by rising index. Letter case counts only where it has to. */
  private find(name: string): Signal[] | undefined {
    const folded = name.toLowerCase();
    const found = this.byName.get(name) ?? [...this.byName].find(([other]) => other.toLowerCase() === folded)?.[1];
    if (found) return found.toSorted((a, b) => indexOf(a) - indexOf(b));
    const prefix = `${this.top.toLowerCase()}.`;
    return folded.startsWith(prefix) ? this.find(name.slice(prefix.length)) : undefined;
  }

  /** The elements that a reference names: one, unless it names an array. */
  elements(reference: string): Bits[] {
    const text = reference
      .replace(/\s+(down)?to\s+/gi, ':')
      .replace(/\s/g, '')
      .replace(/\(([-\d:]+)\)/g, '[$1]')
      .replaceAll('/', '.');
    if (/^[~!]/.test(text)) return this.elements(text.slice(1)).map(invert);
    const whole = this.find(text);
    if (whole) return whole.map(bitsOf);

    const [, name = text, left, right = left] = /^(.*)\[(-?\d+)(?::(-?\d+))?\]$/.exec(text) ?? [];
    const [signal, ...others] = this.find(name) ?? this.refuse(name);
    const positionOf = (index: string): number => {
      const [first, last] = signal.range;
      const position = first < last ? last - Number(index) : Number(index) - last;
      if (others.length === 0 && position >= 0 && position < signal.width) return position;
      const extent = others.length > 0 ? `${others.length + 1} elements` : `bits ${first} to ${last}`;
      throw new LabError('input', `${reference} is outside ${name}, which has ${extent}`);
    };
    const [high, low] = [positionOf(left), positionOf(right)];
    const bits = bitsOf(signal).slice(Math.min(high, low), Math.max(high, low) + 1);
    return [high < low ? bits.toReversed() : bits];
  }

  bits(reference: string): Bits {
    return this.elements(reference).flat();
  }

  private refuse(name: string): never {
    const names = [...this.byName.keys()];
    const inner = names.filter((other) => other.toLowerCase().endsWith(`.${name.toLowerCase()}`)).slice(0, 6);
    const hint = inner.length > 0 ? ` Further down there is ${inner.join(', ')}.` : suggest(name, names);
    throw new LabError('input', `${this.top} has no signal "${name}".${hint}`);
  }
}
