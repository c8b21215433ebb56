import { suggest } from '@hdmi-lab/phrasing';
import type * as z from 'zod';
import { KeyError, type KeyPath } from './document';

const TYPE_NAMES: Readonly<Record<string, string>> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  object: 'keys and values',
  record: 'keys and values',
  array: 'a list',
};
const MAX_SHOWN_LETTERS = 60;

function show(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > MAX_SHOWN_LETTERS ? `${text.slice(0, MAX_SHOWN_LETTERS)}…` : text;
}

/** `"x" is not allowed. Did you mean "y"? Allowed: …` */
export function notAmong(value: unknown, allowed: readonly unknown[]): string {
  const words = allowed.map(String);
  const hint = typeof value === 'string' ? suggest(value, words) : '';
  return `${value === undefined ? 'This is missing' : `${show(value)} is not allowed`}.${hint} Allowed: ${words.join(', ')}`;
}

function word(issue: z.core.$ZodRawIssue): string | undefined {
  const inst = issue.inst as { shape?: object; minValue?: number | null; maxValue?: number | null } | undefined;
  switch (issue.code) {
    case 'unrecognized_keys': {
      const keys = Object.keys(inst?.shape ?? {});
      return `Unknown key.${suggest(issue.keys[0], keys)} Allowed: ${keys.join(', ')}`;
    }
    case 'invalid_value':
      return notAmong(issue.input, issue.values);
    case 'invalid_type':
      return `Expected ${TYPE_NAMES[issue.expected] ?? issue.expected}, not ${show(issue.input)}`;
    case 'too_small':
    case 'too_big': {
      const [bound, limit] =
        issue.code === 'too_big'
          ? ['at most', issue.maximum]
          : [issue.inclusive ? 'at least' : 'more than', issue.minimum];
      const { length } = issue.input as unknown[];
      return length === undefined
        ? `${show(issue.input)} is out of range. Allowed: ${bound} ${limit}`
        : `Its length is ${length}. Allowed: ${bound} ${limit}`;
    }
    case 'invalid_union': {
      const { discriminator, input } = issue as { discriminator?: string; input: Record<string, unknown> };
      const values = discriminator && (issue.inst as z.core.$ZodType)._zod.propValues?.[discriminator];
      return values ? notAmong(input[discriminator], [...values]) : undefined;
    }
    default:
      return undefined;
  }
}

/** Of a union's alternatives, the one that the user meant is the one whose type fits. */
function explain(issue: z.core.$ZodIssue, parent: KeyPath): KeyError {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') return new KeyError([...path, issue.keys[0]], issue.message);
  if (issue.code === 'invalid_key') return explain(issue.issues[0], path);
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return new KeyError(path, issue.message);

  const firsts = issue.errors.map(mostTelling);
  const depthOf = (first: z.core.$ZodIssue): number =>
    first.path.length > 0 || first.code === 'unrecognized_keys'
      ? 2
      : Number(first.code !== 'invalid_type' && first.code !== 'invalid_value');
  const [best] = firsts.toSorted((a, b) => depthOf(b) - depthOf(a));
  return depthOf(best) > 0
    ? explain(best, path)
    : new KeyError(path, firsts.map(({ message }) => message).join('. Or: '));
}

/** A misspelled key also shows up as a missing one, so it goes first. */
function mostTelling(issues: readonly z.core.$ZodIssue[]): z.core.$ZodIssue {
  return issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
}

/** Parses `data`, or throws a `KeyError` for what is wrong with it. */
export function checkShape<Schema extends z.ZodType>(schema: Schema, data: unknown): z.output<Schema> {
  const result = schema.safeParse(data, { error: word });
  if (result.success) return result.data;
  throw explain(mostTelling(result.error.issues), []);
}
