// The ports of a design that nothing has been bound to yet.
import { LabError } from '@hdmi-lab/errors';
import { baseNameOf, type Signal, type SignalIndex } from '@hdmi-lab/design';

export type Direction = Signal['direction'];

/** A plain signal or a whole array. */
export interface Port {
  /** As a binding names it. */
  readonly reference: string;
  /** In lower case, with `_` between its words and without `i_`, `_out` and the like. */
  readonly name: string;
  readonly direction: Direction;
  readonly elements: readonly Signal[];
  /** Of one element. */
  readonly width: number;
}

const AFFIXES = new Set(['i', 'o', 'in', 'out', 'io', 'input', 'output']);
/** As in `TMDSp` and `RSTn`, but not `RGBIn` or `HDMIEn`. */
const POLARITY = /(?<=[A-Z]{2})(p|(?<![IEO])n|(?<=HDMI|DVI)n)(?![a-z])/g;

export function plainName(reference: string): string {
  const words = reference
    .replace(POLARITY, '_$&')
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3_$2$4')
    .toLowerCase()
    .split(/[_.]+/);
  return words.filter((word) => word !== '' && !AFFIXES.has(word)).join('_') || words.join('_');
}

export function portsOf(signals: readonly Signal[]): Port[] {
  const groups = new Map<string, Signal[]>();
  for (const signal of signals) groups.set(baseNameOf(signal), [...(groups.get(baseNameOf(signal)) ?? []), signal]);
  return [...groups].map(([reference, elements]) => {
    const [{ direction, width }] = elements;
    return { reference, name: plainName(reference), direction, elements, width };
  });
}

export const bitsIn = ({ elements, width }: Port): number => elements.length * width;

/** A part of a plain port, counted from its lowest bit whatever its range. */
export function sliceOf({ reference, elements: [{ range }] }: Port, lsb: number, width = 1): string {
  const indexAt = (position: number): number => range[1] + (range[0] < range[1] ? -position : position);
  return `${reference}[${width === 1 ? '' : `${indexAt(lsb + width - 1)}:`}${indexAt(lsb)}]`;
}

/** Ports of one shape whose names differ only in having each of `tags` in the same place. */
export function familiesOf(ports: readonly Port[], tags: readonly string[]): Port[][] {
  const byName = new Map(ports.map((port) => [`${port.direction} ${port.reference.toLowerCase()}`, port]));
  return ports.flatMap((first) => {
    const name = first.reference.toLowerCase();
    return [...name.matchAll(new RegExp(`(?<!\\d)${tags[0]}(?!\\d)`, 'g'))].flatMap(({ index }) => {
      const nameWith = (tag: string): string => name.slice(0, index) + tag + name.slice(index + tags[0].length);
      const family = tags.flatMap((tag) => byName.get(`${first.direction} ${nameWith(tag)}`) ?? []);
      return family.length === tags.length && family.every((port) => bitsIn(port) === bitsIn(first)) ? [family] : [];
    });
  });
}

/** In the order of the lanes. */
const COLOR_TAGS = [
  ['blue', 'green', 'red'],
  ['blu', 'grn', 'red'],
  ['b', 'g', 'r'],
  ['cb', 'y', 'cr'],
  ['0', '1', '2'],
];

export const triplesOf = (ports: readonly Port[]): Port[][] => COLOR_TAGS.flatMap((tags) => familiesOf(ports, tags));

/** What names alone do not settle. It is bad input, since only the user can answer it. */
export function question(what: string, candidates: readonly string[], answer: string): LabError {
  const list = candidates.length > 0 ? `\nCandidates:\n${candidates.map((line) => `  ${line}`).join('\n')}` : '';
  return new LabError('input', `${what}${list}\n${answer}`);
}

export class FreePorts {
  private left: Port[];

  constructor(readonly index: SignalIndex) {
    this.left = portsOf(index.signals.filter(({ direction }) => direction !== 'inner'));
  }

  /** Those of a direction, or of any, whose plain name fits. */
  find(direction: Direction | undefined, name = /./, fits: (port: Port) => boolean = () => true): Port[] {
    return this.left.filter(
      (port) => port.direction === (direction ?? port.direction) && name.test(port.name) && fits(port),
    );
  }

  /** Marks the ports that references name as bound. */
  take<References extends string | undefined | readonly (string | undefined)[]>(references: References): References {
    const named = [references].flat().flatMap((reference) => (reference ? this.index.bits(reference) : []));
    const signals = new Set(named.map(({ signal }) => signal));
    this.left = this.left.filter(({ elements }) => !elements.some((signal) => signals.has(signal)));
    return references;
  }

  /** Takes the port that fits, if one does. `key` is where a binding would name it. */
  takeOne(key: string, direction: Direction, name: RegExp, fits?: (port: Port) => boolean): string | undefined {
    const found = this.find(direction, name, fits).map(({ reference }) => reference);
    if (found.length > 1) throw question(`which port is \`${key}\`?`, found, 'Say it in a binding: --bind FILE.');
    return this.take(found.at(0));
  }
}

export const isOneBit = (port: Port): boolean => bitsIn(port) === 1;

/** Without the keys that have no value, so that it can be spread over another. */
export function defined<Section extends object>(section: Section): Section {
  return Object.fromEntries(Object.entries(section).filter(([, value]) => value !== undefined)) as Section;
}
