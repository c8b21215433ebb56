import { keyword, wholeNumber } from '@hdmi-lab/schema';
import type { Random } from '@hdmi-lab/random';
import * as z from 'zod';

/** A search over this many values takes 32 runs. */
const MAX_RANGE_VALUES = 2 ** 30;
/** Steps of 1% of the way. */
const DEFAULT_STEPS = 101;
/** Drops the noise of binary fractions, so that 0.1 + 0.2 is shown and stored as 0.3. */
const SIGNIFICANT_DIGITS = 12;

export const RANGE_KEYS = {
  from: z.number(),
  to: z.number(),
  step: z.number().positive().optional(),
  steps: wholeNumber(2, MAX_RANGE_VALUES).optional(),
  scale: keyword(['linear', 'log']).optional(),
};
export type Range = z.output<z.ZodObject<typeof RANGE_KEYS>>;

export function checkRange(range: Range, context: z.RefinementCtx): void {
  const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
  if (range.step !== undefined && range.steps !== undefined) refuse('steps', 'Give either `step` or `steps`');
  else if (range.scale === 'log' && range.step !== undefined) refuse('step', 'A log scale takes `steps`');
  else if (range.scale === 'log' && !(range.from * range.to > 0)) refuse('from', 'A log scale cannot reach 0');
  else if (!(countOf(range) <= MAX_RANGE_VALUES)) refuse('to', `A range has at most ${MAX_RANGE_VALUES} values`);
}

export const RANGE = z.strictObject(RANGE_KEYS).superRefine(checkRange);

function stepOf({ from, to, step, steps, scale }: Range): number | undefined {
  const isWhole = steps === undefined && scale !== 'log' && Number.isInteger(from) && Number.isInteger(to);
  return step ?? (isWhole ? 1 : undefined);
}

function tidy(value: number): number {
  return Number.isInteger(value) ? value + 0 : Number(value.toPrecision(SIGNIFICANT_DIGITS));
}

function partWay({ from, to, scale }: Range, fraction: number): number {
  return tidy(scale === 'log' ? from * (to / from) ** fraction : from * (1 - fraction) + to * fraction);
}

export function countOf(range: Range): number {
  const step = stepOf(range);
  if (step !== undefined) return Math.floor(tidy(Math.abs(range.to - range.from) / step)) + 1;
  return range.steps ?? DEFAULT_STEPS;
}

export function valueAt(range: Range, index: number): number {
  const step = stepOf(range);
  if (step === undefined) return partWay(range, index / (countOf(range) - 1));
  return tidy(range.from + tidy(Math.sign(range.to - range.from) * step * index));
}

/** One of a range's steps, or anywhere in a range that has none. */
export function drawFrom(range: Range, random: Random): number {
  const isContinuous = stepOf(range) === undefined && range.steps === undefined;
  return isContinuous ? partWay(range, random.fraction()) : valueAt(range, random.integer(0, countOf(range) - 1));
}
