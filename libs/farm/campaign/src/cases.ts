// A case is worked out from its number alone, so no list of cases is ever held.
import { createRandom, deriveSeed } from '@hdmi-lab/random';
import type { Job } from '@hdmi-lab/dataflow';
import type { Campaign, Definition } from './definition';
import { partsOf, withValue } from './dotted-key';
import { drawFrom } from './range';

/** The key under which a suite's scenario is listed among a case's values. */
export const SCENARIO_KEY = 'scenario';

export interface Case {
  readonly id: number;
  /** Its scenario and matrix values in words. With `repeat`, it finds the same case in another campaign. */
  readonly point: string;
  readonly repeat: number;
  readonly seed: number;
  /** What the matrix and the random keys gave. */
  readonly values: Readonly<Record<string, unknown>>;
  readonly base: Definition['bases'][number];
}

export function labelOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** A case's place among the bases, and then along each key of the matrix. Repeats count fastest, then the last key. */
export function coordinatesOf({ matrix, repeats }: Definition, id: number): number[] {
  let rest = Math.floor(id / repeats);
  const coordinates = [];
  for (const { values } of matrix.toReversed()) {
    coordinates.unshift(rest % values.length);
    rest = Math.floor(rest / values.length);
  }
  return [rest, ...coordinates];
}

export function idAt({ matrix, repeats }: Definition, [base, ...places]: readonly number[]): number {
  return repeats * matrix.reduce((id, { values }, axis) => id * values.length + places[axis], base);
}

/** A seed follows from a case's values and not its number, so the case stays the same when its campaign grows. */
export function caseAt(definition: Definition, id: number): Case {
  const [baseIndex, ...places] = coordinatesOf(definition, id);
  const base = definition.bases[baseIndex];
  const swept = definition.matrix.map(({ key, values }, axis) => [key, values[places[axis]]] as const);
  const values: Record<string, unknown> = Object.fromEntries(swept);
  const words = swept.map(([key, value]) => `${key}=${labelOf(value)}`).sort();
  const point = [...(base.name === undefined ? [] : [base.name]), ...words].join(' ');
  const repeat = id % definition.repeats;

  const root = Number(values.seed ?? definition.seed ?? (base.scenario as { seed?: number } | null)?.seed ?? 1);
  const isAsWritten = 'seed' in values || (definition.seed === undefined && swept.length === 0);
  const seed = isAsWritten && repeat === 0 ? root : deriveSeed(root, point, repeat);
  const drawn = definition.random.map(({ key, among }) => {
    const random = createRandom(deriveSeed(seed, key));
    return [key, Array.isArray(among) ? among[random.integer(0, among.length - 1)] : drawFrom(among, random)];
  });
  return { id, point, repeat, seed, values: { ...values, ...Object.fromEntries(drawn) }, base };
}

/** Throws a `KeyError` if a key does not fit the base. A section is set before the keys within it. */
export function scenarioOf({ base, seed, values }: Case, overrides: Case['values'] = {}): unknown {
  return Object.entries({ seed, ...values, ...overrides, ...(typeof values.seed === 'number' && { seed }) })
    .map(([key, value]) => ({ path: partsOf(key), value }))
    .sort((a, b) => a.path.length - b.path.length)
    .reduce((scenario, { path, value }) => withValue(scenario, path, value), base.scenario);
}

export function jobOf({ definition, contents }: Campaign, subject: Case, overrides?: Case['values']): Job {
  const hashes = { ...definition.files, ...subject.base.files };
  const files = stringsIn([subject.base.scenario, subject.values]).filter((name) => Object.hasOwn(hashes, name));
  return {
    scenario: scenarioOf(subject, overrides),
    files: new Map(files.map((name) => [name, contents.get(hashes[name]) as Uint8Array])),
  };
}

/** Each text value, at any depth: all that could name a file. */
export function stringsIn(data: unknown): string[] {
  if (typeof data === 'string') return [data];
  return typeof data === 'object' && data !== null ? Object.values(data).flatMap(stringsIn) : [];
}
