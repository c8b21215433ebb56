// A campaign with its folders listed and its files read. It is a stored format, and is what travels to a farm.
import { createHash } from 'node:crypto';
import { keyword, wholeNumber } from '@hdmi-lab/schema';
import { LabError } from '@hdmi-lab/errors';
import { checkShape } from '@hdmi-lab/scenario';
import * as z from 'zod';
import { checkRange, RANGE, RANGE_KEYS } from './range';

export const CAMPAIGN_FORMAT_VERSION = 1;
/** Two weeks of the smallest standard cases on one core, and 60 GB of results. */
export const MAX_CASES = 100_000_000;
/** The summary has a row for each value of a key, and for each scenario of a suite. */
export const MAX_AXIS_VALUES = 10_000;
export const MAX_KEYS = 64;

export const KEY = z.string().min(1).max(200);
export const VALUES = z.array(z.unknown()).min(1).max(MAX_AXIS_VALUES);
/** The SHA-256 of each file, by the name that scenarios use. */
const FILES = z.record(z.string(), z.string().regex(/^[\da-f]{64}$/));

/** What a campaign's file and its definition have in common. */
export const SETTINGS = {
  name: z.string().max(200).optional(),
  seed: wholeNumber(0, Number.MAX_SAFE_INTEGER).optional(),
  repeats: wholeNumber(1, MAX_CASES).default(1),
  search: z
    .strictObject({ key: KEY, ...RANGE_KEYS, required: z.number().optional() })
    .superRefine(checkRange)
    .refine(({ from, to, required = from }) => (required - from) * (to - required) >= 0, {
      path: ['required'],
      error: 'This must lie between `from` and `to`',
    })
    .optional(),
  through: keyword(['worker', 'services']).default('worker'),
  refused: keyword(['fail', 'skip']).default('fail'),
};

const DEFINITION = z.strictObject({
  formatVersion: z.literal(CAMPAIGN_FORMAT_VERSION),
  ...SETTINGS,
  /** The scenarios of a suite have names. */
  bases: z
    .array(z.strictObject({ name: z.string().optional(), scenario: z.unknown(), files: FILES }))
    .min(1)
    .max(MAX_AXIS_VALUES),
  matrix: z.array(z.strictObject({ key: KEY, values: VALUES })).max(MAX_KEYS),
  random: z.array(z.strictObject({ key: KEY, among: z.union([VALUES, RANGE]) })).max(MAX_KEYS),
  /** Those that the values name. */
  files: FILES,
  /** Roughly the work of one case. It only sizes chunks. */
  caseCharacters: z.number().min(1),
  /** Each case is then shrunk, and not only run. */
  shrink: z.literal(true).optional(),
});
export type Definition = z.output<typeof DEFINITION>;
export type Search = NonNullable<Definition['search']>;

export interface Campaign {
  readonly definition: Definition;
  /** The files' contents, by SHA-256. */
  readonly contents: ReadonlyMap<string, Uint8Array>;
  /** Equal for campaigns that have the same cases. */
  readonly fingerprint: string;
  readonly cases: number;
}

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export function countCases({ bases, matrix, repeats }: Definition): number {
  return matrix.reduce((count, { values }) => count * values.length, bases.length * repeats);
}

/** Checks a definition, wherever it came from. */
export function createCampaign(data: unknown, files: Iterable<Uint8Array>): Campaign {
  const definition = checkShape(DEFINITION, data);
  const contents = new Map([...files].map((content) => [sha256(content), content]));
  const cases = countCases(definition);
  if (cases > MAX_CASES) throw new LabError('input', `the campaign has ${cases} cases; the limit is ${MAX_CASES}`);
  for (const { files } of [definition, ...definition.bases]) {
    const missing = Object.keys(files).find((name) => !contents.has(files[name]));
    if (missing !== undefined) throw new LabError('input', `${missing} did not come with the campaign, or is damaged`);
  }
  return { definition, contents, cases, fingerprint: sha256(JSON.stringify(definition)) };
}
