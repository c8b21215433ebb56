import { Keystream } from '@hdmi-lab/kernels';
import {
  CONTROL_SYMBOLS,
  CONTROL_VALUES,
  controlKeyOf,
  controlValuesOf,
  findScramblerState,
  isScrambledControl,
  KEY_SEARCH_CHARACTERS,
  LANES,
  ones,
  SCRAMBLED_CONTROL_CODES,
  SCRAMBLER_SEEDS,
  SYMBOL_BITS,
  symbolOf,
} from '@hdmi-lab/tmds';
import type { SinkObserver } from './observer';
import type { WordWindow } from './word-window';

/** Whether the characters that a key search would take are all scrambled control. */
export function isSearchable(words: Uint32Array, from: number): boolean {
  const end = from + KEY_SEARCH_CHARACTERS;
  return end <= words.length && words.subarray(from, end).every(isScrambledControl);
}

/** Each lane's state at `from`, if the control characters from there on give all three away. */
export function searchStates(words: Uint32Array, from: number): number[] | undefined {
  if (!isSearchable(words, from)) return undefined;
  const searched = words.subarray(from, from + KEY_SEARCH_CHARACTERS);
  const states = [0, 1, 2].map((lane) =>
    findScramblerState(
      searched.map((word) => SCRAMBLED_CONTROL_CODES[symbolOf(word, lane)]),
      lane,
    ),
  );
  return states.includes(undefined) ? undefined : (states as number[]);
}

function lanesIn(values: Int8Array, word: number): number {
  return (
    Number(values[symbolOf(word, 0)] >= 0) |
    (Number(values[symbolOf(word, 1)] >= 0) << 1) |
    (Number(values[symbolOf(word, 2)] >= 0) << 2)
  );
}

/** Makes a scrambled link's control characters plain, and keeps the keys in step by them. */
export class ControlDescrambler {
  /** Undefined until a control period has given them away. */
  keys?: Keystream;
  /** The unscrambled run under way. */
  run?: { readonly start: number; readonly isCut: boolean; unevenLanes: number };
  /** Those that the source was last seen to restart from. */
  seeds = SCRAMBLER_SEEDS;
  /** The latest D1D0 of lanes 0, 1 and 2, in two bits each. */
  private values = 0;

  constructor(
    private readonly window: WordWindow,
    private readonly observer: SinkObserver,
  ) {}

  /** Takes one or more characters that are control on most lanes. Says where it stopped: at `index`, if it must wait. */
  take(index: number): number {
    const { window } = this;
    const word = window.words[index];
    const character = window.base + index;
    const soundEnd = this.run ? index : this.takeSound(index);
    if (soundEnd > index) return soundEnd;

    const plainLanes = lanesIn(CONTROL_VALUES, word);
    if (ones(plainLanes) >= 2) {
      this.run ??= { start: character, isCut: this.keys === undefined, unevenLanes: 0 };
      this.run.unevenLanes |= lanesIn(SCRAMBLED_CONTROL_CODES, word);
      return this.takeOne(index, 0);
    }

    if (this.run || !this.keys || this.strayLanes(word, character) !== 0) {
      if (window.mustWait(index + KEY_SEARCH_CHARACTERS)) return index;
      if (this.run) this.endRun(index);
      else this.searchKeys(index);
    }
    if (!this.keys) return window.skip(index);

    return this.takeOne(index, this.strayLanes(word, character) | plainLanes, this.keys);
  }

  /** Takes all the characters from `index` on that fit the keys on every lane. */
  private takeSound(index: number): number {
    const { words, plain, base } = this.window;
    const end = this.keys?.descrambleControl(words, index, words.length, plain, base + index) ?? index;
    if (end > index) this.values = controlValuesOf(plain[end - 1]);
    return end;
  }

  /** Restarts the keys at the character after a run: as the next characters say, or else as they were last time. */
  endRun(index: number): void {
    const { window } = this;
    const { start, isCut, unevenLanes } = this.run as NonNullable<typeof this.run>;
    const seeds = searchStates(window.words, index);
    if (seeds && unevenLanes === 0) this.seeds = seeds;
    this.keys = new Keystream(window.base + index, seeds ?? this.seeds);
    this.run = undefined;
    window.decodeTo(index);
    this.observer.onUnscrambledRun?.({ start, length: window.base + index - start, isCut, unevenLanes, seeds });
  }

  private searchKeys(index: number): void {
    const { window, keys } = this;
    const states = searchStates(window.words, index);
    if (states) this.keys = new Keystream(window.base + index, states);
    if (states ? !keys : !isSearchable(window.words, index)) return;
    window.decodeTo(index);
    this.observer.onKeyFault?.(window.base + index, states ? 'jump' : 'no-fit');
  }

  /** The lanes whose scrambled code does not hold their number. No single wrong bit does that. */
  private strayLanes(word: number, character: number): number {
    const keys = (this.keys as Keystream).seek(character);
    let lanes = 0;
    for (let lane = 0; lane < LANES; lane++) {
      const code = SCRAMBLED_CONTROL_CODES[symbolOf(word, lane)];
      if (code >= 0 && ((code ^ controlKeyOf(keys.key(lane))) & 3) !== lane) lanes |= 1 << lane;
    }
    return lanes;
  }

  /** A lane with a control symbol that cannot be read keeps its last value. Other symbols are left for the decoder. */
  private takeOne(index: number, wrongLanes: number, keys?: Keystream): number {
    const { window } = this;
    let plain = 0;
    for (let lane = 0; lane < LANES; lane++) {
      const symbol = symbolOf(window.words[index], lane);
      const code = SCRAMBLED_CONTROL_CODES[symbol];
      let value = code >= 0 && keys ? (code ^ controlKeyOf(keys.key(lane))) >> 2 : CONTROL_VALUES[symbol];
      if ((wrongLanes >> lane) & 1) {
        window.decodeTo(index);
        this.observer.onSymbolError?.({ character: window.base + index, lane, symbol, period: 'control', count: 1 });
      }
      if ((wrongLanes >> lane) & 1 || (code >= 0 && !keys)) value = (this.values >> (2 * lane)) & 3;
      if (value >= 0) this.values = (this.values & ~(3 << (2 * lane))) | (value << (2 * lane));
      plain |= (value < 0 ? symbol : CONTROL_SYMBOLS[value]) << (SYMBOL_BITS * lane);
    }
    window.plain[index] = plain;
    return index + 1;
  }
}
