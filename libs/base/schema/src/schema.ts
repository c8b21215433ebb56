// Building blocks for the schemas of what users write.
import * as z from 'zod';

/** One of some words, in any letter case. */
export function keyword<const Words extends readonly string[]>(words: Words): z.ZodType<Words[number], unknown> {
  const spell = (value: unknown): unknown =>
    words.find((word) => typeof value === 'string' && word.toLowerCase() === value.trim().toLowerCase()) ?? value;
  return z.preprocess(spell, z.enum(words));
}

export function wholeNumber(min: number, max: number): z.ZodNumber {
  return z.int().min(min).max(max);
}
