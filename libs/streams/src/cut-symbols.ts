import type { SymbolBatch } from './messages';
import { PERIOD_FIELDS } from './periods';

/** The characters of a batch from index `from` up to `to`, with the periods that start among them. */
export function cutSymbols(batch: SymbolBatch, from: number, to: number): SymbolBatch {
  const { startCharacter, links, periods } = batch;
  if (from === 0 && to >= links[0].length) return batch;
  const firstFrom = (index: number): number => {
    let [low, high] = [0, periods.length / PERIOD_FIELDS];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (periods[middle * PERIOD_FIELDS] < startCharacter + index) low = middle + 1;
      else high = middle;
    }
    return low * PERIOD_FIELDS;
  };
  return {
    ...batch,
    startCharacter: startCharacter + from,
    links: links.map((words) => words.subarray(from, to)),
    periods: periods.subarray(from === 0 ? 0 : firstFrom(from), to >= links[0].length ? periods.length : firstFrom(to)),
  };
}
