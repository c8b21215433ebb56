// Finds the skew between columns from the edges of control periods, which all lanes share.
import { CONTROL_VALUES } from '@hdmi-lab/tmds';
import { MIN_CONTROL_RUN, type Framing } from './framing';

/** Far beyond any cable, and below half the shortest standard line, at which lines would be mistaken for each other. */
export const MAX_SKEW_CHARACTERS = 256;
/** Enough to outvote errors, and few enough that a later slip does not count. */
const MAX_EDGES = 512;
/** Islands and lines recur, so several shifts may fit: the smallest wins among those that fit this well. */
const TIE_SHARE = 0.9;
/** A shift that explains fewer of the edges is a design's mistake on one lane, and no skew. */
const MIN_EXPLAINED_SHARE = 0.6;

/** From `start` up to but not including `end`. */
export interface ControlPeriod {
  readonly start: number;
  readonly end: number;
}

/** A single damaged symbol does not end a period. */
export function controlPeriods(symbols: Uint16Array): ControlPeriod[] {
  const periods: ControlPeriod[] = [];
  const isControl = (index: number): boolean => index < symbols.length && CONTROL_VALUES[symbols[index]] >= 0;
  for (let start = 0; start < symbols.length && 2 * periods.length < MAX_EDGES; start++) {
    if (!isControl(start) || !isControl(start + 1)) continue;
    let end = start;
    while (isControl(end) || isControl(end + 1)) end++;
    if (end - start >= MIN_CONTROL_RUN) periods.push({ start, end });
    start = end;
  }
  return periods;
}

/** Twice each edge's position, plus 1 for an end. The capture's own ends are no edges. */
function edgesOf({ symbols }: Framing): number[] {
  return controlPeriods(symbols).flatMap(({ start, end }) => [
    ...(start > 1 ? [2 * start] : []),
    ...(end < symbols.length - 1 ? [2 * end + 1] : []),
  ]);
}

/** The smallest first. */
const DELAYS = Array.from({ length: 2 * MAX_SKEW_CHARACTERS + 1 }, (_, rank) => (rank % 2 ? rank + 1 : 0 - rank) / 2);

/** How many edges each of the delays brings together. Both lists ascend. */
function matchesOf(reference: readonly number[], edges: readonly number[]): number[] {
  const counts = new Int32Array(DELAYS.length);
  let first = 0;
  for (const edge of reference) {
    while (first < edges.length && edges[first] < edge - 2 * MAX_SKEW_CHARACTERS) first++;
    for (let at = first; at < edges.length && edges[at] <= edge + 2 * MAX_SKEW_CHARACTERS; at++)
      if ((edges[at] - edge) % 2 === 0) counts[MAX_SKEW_CHARACTERS + (edges[at] - edge) / 2]++;
  }
  return DELAYS.map((delay) => counts[MAX_SKEW_CHARACTERS + delay]);
}

function delayBetween(reference: readonly number[], edges: readonly number[]): number | undefined {
  const matches = matchesOf(reference, edges);
  const most = Math.max(...matches);
  const best = matches.findIndex((count) => count >= TIE_SHARE * most);
  const delay = DELAYS[best];
  // Only where both columns have edges can they disagree: one may slip, or die, partway.
  const last = Math.min(reference[reference.length - 1], edges[edges.length - 1] - 2 * delay);
  const comparable = Math.min(
    reference.filter((edge) => edge <= last).length,
    edges.filter((edge) => edge - 2 * delay <= last).length,
  );
  const isExplained = matches[best] >= MIN_EXPLAINED_SHARE * comparable;
  const isFluke = delay !== 0 && matches[best] === 1 && Math.max(reference.length, edges.length) > 2;
  return most > 0 && isExplained && !isFluke ? delay : undefined;
}

export interface Skew {
  /** For each column; the earliest has 0. */
  readonly characters: readonly number[];
  /** Whether every live column had edges that matched. */
  readonly isMeasured: boolean;
}

export function findSkew(columns: readonly Framing[]): Skew {
  const edges = columns.map(edgesOf);
  const [delays] = edges
    .map((reference) => edges.map((own) => delayBetween(reference, own)))
    .sort((a, b) => b.filter((delay) => delay !== undefined).length - a.filter((delay) => delay !== undefined).length);
  const earliest = Math.min(...delays.map((delay) => delay ?? 0));
  return {
    characters: delays.map((delay) => (delay ?? 0) - earliest),
    isMeasured: delays.every((delay, column) => delay !== undefined || !columns[column].isLive),
  };
}
