import { distance } from 'fastest-levenshtein';

/** ` Did you mean "x"?` when one of `choices` is close to `word`, else nothing. */
export function suggest(word: string, choices: readonly string[]): string {
  const distanceTo = (choice: string): number => distance(word.toLowerCase(), choice.toLowerCase());
  const [nearest] = choices.toSorted((a, b) => distanceTo(a) - distanceTo(b));
  const isClose = nearest !== undefined && distanceTo(nearest) <= Math.max(2, word.length / 3);
  return isClose ? ` Did you mean "${nearest}"?` : '';
}

export function hex(value: number, digits: number): string {
  return (value >>> 0).toString(16).padStart(digits, '0');
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
