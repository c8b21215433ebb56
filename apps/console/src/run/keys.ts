import {
  CONTROL_VALUES,
  findScramblerState,
  KEY_PERIOD_CHARACTERS,
  KEY_SEARCH_CHARACTERS,
  keyOfState,
  nextScramblerState,
  SCRAMBLED_CONTROL_CODES,
} from '@hdmi-lab/tmds';

/** The state at the first of these symbols, from the first control period among them that shows it. */
function firstStateOf(symbols: readonly number[], lane: number): number | undefined {
  const codes = symbols.map((symbol) => SCRAMBLED_CONTROL_CODES[symbol]);
  for (let at = 0; at + KEY_SEARCH_CHARACTERS <= codes.length; at++) {
    const run = codes.slice(at, at + KEY_SEARCH_CHARACTERS);
    let state = run.includes(-1) ? undefined : findScramblerState(run, lane);
    if (state === undefined) continue;
    // The keys come round again, so going on is a way back.
    for (let step = at; step < KEY_PERIOD_CHARACTERS; step++) state = nextScramblerState(state);
    return state;
  }
  return undefined;
}

/** A scrambled lane's key for each of its symbols, where they show it. The keys restart after the unscrambled run. */
export function keysOf(symbols: readonly number[], lane: number): (number | undefined)[] {
  const keys: (number | undefined)[] = [];
  const isPlain = (at: number): boolean => CONTROL_VALUES[symbols[at]] >= 0;
  while (keys.length < symbols.length) {
    // One alone is a damaged symbol.
    const run = symbols.findIndex((_, at) => at >= keys.length && isPlain(at) && (isPlain(at - 1) || isPlain(at + 1)));
    const end = run < 0 ? symbols.length : run;
    for (
      let state = firstStateOf(symbols.slice(keys.length, end), lane);
      keys.length < end;
      state &&= nextScramblerState(state)
    )
      keys.push(state && keyOfState(state));
    if (run >= 0) keys.push(undefined);
  }
  return keys;
}
