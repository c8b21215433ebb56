// Tries each value of a campaign before any case runs, so that a slip of the pen is told at once, with its line.
import { createRandom } from '@hdmi-lab/random';
import { LabError } from '@hdmi-lab/errors';
import { KeyError, type FileReader } from '@hdmi-lab/scenario';
import { caseAt, idAt, labelOf, scenarioOf, type Case } from './cases';
import type { Definition } from './definition';
import { workOf } from './designs';
import { partsOf } from './dotted-key';
import { countOf, valueAt } from './range';

/** Combinations in which a value is tried before it is taken for a mistake. */
const TRIES = 32;

interface Trial {
  /** Where it is written. */
  readonly place: readonly string[];
  readonly key?: string;
  readonly value?: unknown;
  /** The coordinate that it fixes, if it is a base or in the matrix. */
  readonly axis?: number;
  readonly index?: number;
}

function* trialsOf({ bases, matrix, random, search }: Definition): Generator<Trial> {
  for (const index of bases.keys()) yield { place: ['scenarios'], axis: 0, index };
  for (const [axis, { key, values }] of matrix.entries())
    for (const [index, value] of values.entries()) yield { place: ['matrix', key], key, value, axis: axis + 1, index };
  const drawn = random.map(({ key, among }) => ({ place: ['random', key], key, among }));
  for (const { among, ...trial } of [
    ...drawn,
    ...(search ? [{ place: ['search'], key: search.key, among: search }] : []),
  ]) {
    const values = Array.isArray(among) ? among : [valueAt(among, 0), valueAt(among, countOf(among) - 1)];
    for (const value of values) yield { ...trial, value };
  }
}

/** Points at the key that a complaint is about, if the campaign varies it, and else at the base. */
function blame(error: KeyError, { base }: Case, trials: readonly Trial[], isBaseInline: boolean): KeyError {
  const about = `${error.path.map(String).join('.')}.`;
  const culprit = trials.find(({ key }) => {
    const varied = key === undefined ? undefined : `${partsOf(key).join('.')}.`;
    return varied !== undefined && (about.startsWith(varied) || varied.startsWith(about));
  });
  if (culprit) return new KeyError(culprit.place, error.message);
  if (isBaseInline) return new KeyError(['base', ...error.path], error.reason);
  return base.name === undefined
    ? new KeyError(['base'], error.message)
    : new KeyError(['scenarios'], `${base.name}: ${error.message}`);
}

/**
 * Throws a `KeyError` if nothing runs, or if a value is refused for one and the same reason whatever it meets. What is
 * refused only in some combinations is left to its cases. Gives the characters of the longest case that it saw.
 */
export function probe(definition: Definition, readers: readonly FileReader[], isBaseInline: boolean): number {
  const { bases, matrix, search } = definition;
  const random = createRandom(1);
  const sizes = [bases.length, ...matrix.map(({ values }) => values.length)];
  const trials = [...trialsOf(definition)];
  let longest = 0;

  function attempt({ key, value, axis, index = 0 }: Trial): { error: KeyError; subject: Case } | undefined {
    const coordinates = sizes.map((size, at) => (at === axis ? index : random.integer(0, size - 1)));
    const subject = caseAt(definition, idAt(definition, coordinates) + random.integer(0, definition.repeats - 1));
    try {
      const overrides = { ...(search && { [search.key]: search.from }), ...(key !== undefined && { [key]: value }) };
      longest = Math.max(longest, workOf(scenarioOf(subject, overrides), readers[coordinates[0]]));
      return undefined;
    } catch (error) {
      if (!(error instanceof LabError)) throw error;
      return { error: error instanceof KeyError ? error : new KeyError([], error.message), subject };
    }
  }

  let first: KeyError | undefined;
  let mistake: KeyError | undefined;
  for (const trial of trials) {
    const refusals = [];
    for (let refusal; refusals.length < TRIES && (refusal = attempt(trial));) refusals.push(refusal);
    if (refusals.length < TRIES) continue;
    const [{ error, subject }] = refusals;
    first ??= blame(error, subject, trials, isBaseInline);
    const isConstant = refusals.every((refusal) => refusal.error.message === error.message);
    // A file that the model refuses is a result: such as one broken EDID in a folder of them.
    const isFile = typeof trial.value === 'string' && isReadable(readers[0], trial.value);
    if (!isConstant || isFile || definition.refused === 'skip') continue;
    const what = trial.key === undefined ? subject.base.name : labelOf(trial.value);
    mistake =
      longest === 0 && trial.key === undefined ? first : new KeyError(trial.place, `With ${what}: ${error.message}`);
    break;
  }
  if (mistake ?? longest === 0) throw mistake ?? first;
  return longest * (search ? Math.ceil(Math.log2(countOf(search))) + 2 : 1);
}

function isReadable(read: FileReader, name: string): boolean {
  try {
    return read(name) !== undefined;
  } catch {
    return false;
  }
}
