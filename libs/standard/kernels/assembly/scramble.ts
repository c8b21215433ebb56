// Scrambles a source's blanking. Each lane's keys lie in a row in memory, a byte for each character.
import { CODES, controlValue, ISLAND_GUARDS, isAllTerc4, keyedTerc4 } from './blanking-codes';
import { decodeByte, encodeSymbol, pinned } from './coding';
import { INVALID } from './islands';
import { findChange } from './scan';
import { highWords, lowWords } from './transpose';

/** Int32 in the order of ScramblerState: each lane's disparity, then the inversion that is owed. */
const STATE = memory.data(16, 16);
const OWED: usize = 12;

export function scramblerState(): usize {
  return STATE;
}

function codeOf(values: i32, lane: i32): i32 {
  return 4 * ((values >> (2 * lane)) & 3) + lane;
}

function symbolAt(keys: usize, values: i32, lane: i32): i32 {
  return i32(load<u8>(((i32(load<u8>(keys)) >> 1) & 15) ^ codeOf(values, lane), CODES)) << (10 * lane);
}

function characterAt(values: i32, keys0: usize, keys1: usize, keys2: usize): i32 {
  return symbolAt(keys0, values, 0) | symbolAt(keys1, values, 1) | symbolAt(keys2, values, 2);
}

/** One lane of eight characters, as uint16, with the first and second of each pair inverted as bit 0 of the key says. */
function symbolsAt(keys: usize, code: v128, codes: v128, nibble: v128, second: v128, both: v128): v128 {
  const bytes = v128.load64_zero(keys);
  const symbols = i16x8.extend_low_i8x16_u(
    i8x16.swizzle(codes, v128.xor(v128.and(i16x8.shr_u(bytes, 1), nibble), code)),
  );
  const isFirstInverted = i32x4.shr_s(i32x4.shl(i16x8.extend_low_i8x16_u(bytes), 31), 31);
  return v128.xor(symbols, v128.xor(second, v128.and(isFirstInverted, both)));
}

/** Writes whole pairs, eight characters at a time. */
function fillPairs(to: usize, total: i32, values: i32, keys0: usize, keys1: usize, keys2: usize): void {
  const codes = v128.load(CODES);
  const nibble = pinned(i8x16.splat(15));
  const second = pinned(i32x4.splat(0x03ff0000));
  const both = pinned(i32x4.splat(0x03ff03ff));
  const code0 = pinned(i8x16.splat(i8(codeOf(values, 0))));
  const code1 = pinned(i8x16.splat(i8(codeOf(values, 1))));
  const code2 = pinned(i8x16.splat(i8(codeOf(values, 2))));
  for (let index = 0; index < total; index += 8, to += 32) {
    const lane0 = inline.always(symbolsAt(keys0 + index, code0, codes, nibble, second, both));
    const lane1 = inline.always(symbolsAt(keys1 + index, code1, codes, nibble, second, both));
    const lane2 = inline.always(symbolsAt(keys2 + index, code2, codes, nibble, second, both));
    const low = v128.or(lane0, i16x8.shl(lane1, 10));
    const high = v128.or(i16x8.shr_u(lane1, 6), i16x8.shl(lane2, 4));
    v128.store(to, lowWords(low, high));
    v128.store(to, highWords(low, high), 16);
  }
}

function fillControl(words: usize, total: i32, values: i32, owed: i32, keys0: usize, keys1: usize, keys2: usize): i32 {
  for (let index = 0; index < total;) {
    const whole = owed < 0 ? (total - index) & -8 : 0;
    if (whole > 0) {
      fillPairs(words + 4 * index, whole, values, keys0 + index, keys1 + index, keys2 + index);
      index += whole;
      continue;
    }
    const lowBits =
      i32(load<u8>(keys0 + index)) | (i32(load<u8>(keys1 + index)) << 10) | (i32(load<u8>(keys2 + index)) << 20);
    const inversion = owed < 0 ? (lowBits & 0x00100401) * 0x3ff : owed;
    store<i32>(words + 4 * index, characterAt(values, keys0 + index, keys1 + index, keys2 + index) ^ inversion);
    owed = owed < 0 ? inversion ^ 0x3fffffff : -1;
    index++;
  }
  return owed;
}

function guardSymbol(word: i32, key: i32, lane: i32): i32 {
  const disparity = load<i32>(4 * lane, STATE);
  const symbol = encodeSymbol(decodeByte(word >> (10 * lane)) ^ key, disparity);
  store<i32>(4 * lane, disparity + 2 * popcnt(symbol) - 10, STATE);
  return symbol << (10 * lane);
}

export function scrambleBlanking(words: usize, total: i32, keys0: usize, keys1: usize, keys2: usize): void {
  for (let index = 0; index < total;) {
    const at = words + 4 * index;
    const word = load<i32>(at);
    if (controlValue(word) != INVALID) {
      const values = controlValue(word) | ((controlValue(word >> 10) & 3) << 2) | ((controlValue(word >> 20) & 3) << 4);
      const count = findChange(at, total - index);
      const owed = fillControl(at, count, values, load<i32>(STATE + OWED), keys0 + index, keys1 + index, keys2 + index);
      v128.store(STATE, i32x4(0, 0, 0, owed));
      index += count;
      continue;
    }
    const key0 = i32(load<u8>(keys0 + index));
    const key1 = i32(load<u8>(keys1 + index));
    const key2 = i32(load<u8>(keys2 + index));
    if (inline.always(isAllTerc4(word))) {
      const lanes12 =
        (inline.always(keyedTerc4(word >> 10, key1)) << 10) | (inline.always(keyedTerc4(word >> 20, key2)) << 20);
      store<i32>(at, inline.always(keyedTerc4(word, key0)) | lanes12);
    } else {
      const lane0 = (word & ~0x3ff) == ISLAND_GUARDS ? keyedTerc4(word, key0) : guardSymbol(word, key0, 0);
      store<i32>(at, lane0 | guardSymbol(word, key1, 1) | guardSymbol(word, key2, 2));
    }
    index++;
  }
}
