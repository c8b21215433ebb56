// The kernels that scramble, one symbol at a time.
import {
  CONTROL_SYMBOLS,
  CONTROL_VALUES,
  controlKeyOf,
  decodeVideoSymbol,
  disparityOf,
  encodeVideoSymbol,
  islandGuard,
  LANES,
  packCharacter,
  SCRAMBLED_CONTROL_CODES,
  SCRAMBLED_CONTROL_SYMBOLS,
  SYMBOL_BITS,
  SYMBOL_MASK,
  symbolOf,
  TERC4_SYMBOLS,
  TERC4_VALUES,
} from '@hdmi-lab/tmds';
import { ScramblerState, type Kernels, type Keys } from '../kernels';

const GUARD_SYMBOL = symbolOf(islandGuard(0), 1);

const keyOf = ({ table, starts }: Keys, lane: number, index: number): number => table[starts[lane] + index];

export const xorKeys: Kernels['xorKeys'] = (bytes, out, at, count, keys) => {
  for (let index = 0; index < count; index++) {
    for (let lane = 0; lane < LANES; lane++) {
      const byte = at + 3 * index + 2 - lane;
      out[byte] = bytes[byte] ^ keyOf(keys, lane, index);
    }
  }
};

export const xorBytes: Kernels['xorBytes'] = (bytes, out, at, length, keys, keysAt) => {
  for (let index = 0; index < length; index++) out[at + index] = bytes[at + index] ^ keys[keysAt + index];
};

const byteOf = (symbol: number, key: number): number => decodeVideoSymbol(symbol) ^ key;
const keyedTerc4 = (symbol: number, key: number): number => TERC4_SYMBOLS[(TERC4_VALUES[symbol] ^ key) & 15];
const isTerc4 = (symbol: number): boolean => TERC4_VALUES[symbol] >= 0;
const symbolsOf = (word: number): number[] => [0, 1, 2].map((lane) => symbolOf(word, lane));
const wordOf = ([lane0, lane1, lane2]: number[]): number => packCharacter(lane0, lane1, lane2);

/** On each lane, bit 0 of the key inverts the first of a pair, and the second is sent the other way. */
function scrambleControl(symbols: number[], keys: number[], state: Int32Array): number {
  const codes = symbols.map(
    (symbol, lane) => (4 * Math.max(0, CONTROL_VALUES[symbol]) + lane) ^ controlKeyOf(keys[lane]),
  );
  const owed = state[ScramblerState.owedInversion];
  const inversion = owed < 0 ? wordOf(keys.map((key) => (key & 1) * SYMBOL_MASK)) : owed;
  state.fill(0);
  state[ScramblerState.owedInversion] = owed < 0 ? inversion ^ (2 ** (LANES * SYMBOL_BITS) - 1) : -1;
  return wordOf(codes.map((code) => SCRAMBLED_CONTROL_SYMBOLS[code])) ^ inversion;
}

/** A guard band's symbol stands for a byte, which is scrambled and coded as a pixel's is. An island's lane 0 is TERC4. */
function scrambleData(symbols: number[], keys: number[], state: Int32Array): number {
  const isIslandGuard = symbols[1] === GUARD_SYMBOL && symbols[2] === GUARD_SYMBOL;
  return wordOf(
    symbols.map((symbol, lane) => {
      if (symbols.every(isTerc4)) return keyedTerc4(symbol, keys[lane]);
      if (isIslandGuard && lane === 0) return keyedTerc4(isTerc4(symbol) ? symbol : TERC4_SYMBOLS[0], keys[lane]);
      const sent = encodeVideoSymbol(byteOf(symbol, keys[lane]), state[ScramblerState.disparity + lane]);
      state[ScramblerState.disparity + lane] += disparityOf(sent);
      return sent;
    }),
  );
}

export const scrambleBlanking: Kernels['scrambleBlanking'] = (words, from, to, state, keys) => {
  for (let index = from; index < to; index++) {
    const symbols = symbolsOf(words[index]);
    const scramble = CONTROL_VALUES[symbols[0]] >= 0 ? scrambleControl : scrambleData;
    words[index] = scramble(
      symbols,
      symbols.map((_, lane) => keyOf(keys, lane, index - from)),
      state,
    );
  }
};

export const descrambleIsland: Kernels['descrambleIsland'] = (words, from, to, out, keys) => {
  for (let index = from; index < to; index++) {
    const symbols = symbolsOf(words[index]);
    const key = (lane: number): number => keyOf(keys, lane, index - from);
    const isGuard = [1, 2].every((lane) => byteOf(symbols[lane], key(lane)) === decodeVideoSymbol(GUARD_SYMBOL));
    if (symbols.some((symbol, lane) => isTerc4(symbol) === (isGuard && lane > 0))) return index;
    out[index] = wordOf(
      symbols.map((symbol, lane) => (isGuard && lane > 0 ? GUARD_SYMBOL : keyedTerc4(symbol, key(lane)))),
    );
  }
  return to;
};

export const descrambleControl: Kernels['descrambleControl'] = (words, from, to, out, keys) => {
  for (let index = from; index < to; index++) {
    const [lane0, lane1, lane2] = [0, 1, 2].map((lane) => {
      const code =
        SCRAMBLED_CONTROL_CODES[symbolOf(words[index], lane)] ^ controlKeyOf(keyOf(keys, lane, index - from));
      return code >= 0 && code % 4 === lane ? CONTROL_SYMBOLS[code >> 2] : -1;
    });
    if (Math.min(lane0, lane1, lane2) < 0) return index;
    out[index] = packCharacter(lane0, lane1, lane2);
  }
  return to;
};
