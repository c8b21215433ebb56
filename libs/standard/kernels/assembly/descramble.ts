// Descrambles a sink's blanking, as far as it is sound. Each lane's keys lie in a row in memory.
import { CODES, CONTROL, GUARD, ISLAND_GUARDS, keyedTerc4, scrambledCode } from './blanking-codes';
import { decodeByte, pinned } from './coding';
import { INVALID, terc4Nibble } from './islands';
import { highBytes, highWords, lowBytes, lowWords } from './transpose';

export function descrambleIsland(from: usize, to: usize, total: i32, keys0: usize, keys1: usize, keys2: usize): i32 {
  const guard = decodeByte(GUARD);
  for (let index = 0; index < total; index++) {
    const word = load<i32>(from + 4 * index);
    const key1 = i32(load<u8>(keys1 + index));
    const key2 = i32(load<u8>(keys2 + index));
    const isGuard = (inline.always(decodeByte(word >> 10)) ^ key1) == guard && (decodeByte(word >> 20) ^ key2) == guard;
    const invalid = isGuard ? INVALID : 0;
    if ((terc4Nibble(word) | (terc4Nibble(word >> 10) ^ invalid) | (terc4Nibble(word >> 20) ^ invalid)) & INVALID)
      return index;
    const lanes12 = isGuard
      ? ISLAND_GUARDS
      : (inline.always(keyedTerc4(word >> 10, key1)) << 10) | (inline.always(keyedTerc4(word >> 20, key2)) << 20);
    store<i32>(to + 4 * index, inline.always(keyedTerc4(word, load<u8>(keys0 + index))) | lanes12);
  }
  return total;
}

/** A lane's code without its key: 4 × D1D0 + the lane, if it is sound. */
function plainCode(word: i32, keys: usize, lane: i32): i32 {
  return scrambledCode(word >> (10 * lane)) ^ ((i32(load<u8>(keys)) >> 1) & 15);
}

function plainSymbol(code: i32, lane: i32): i32 {
  return i32(load<u16>((code >> 1) & 6, CONTROL)) << (10 * lane);
}

/** The symbols of sixteen characters on one lane, none inverted. Their bits 8 and 9 are zero. */
function uninverted(keys: usize, code: v128, codes: v128, nibble: v128): v128 {
  return i8x16.swizzle(codes, v128.xor(v128.and(i16x8.shr_u(v128.load(keys), 1), nibble), code));
}

/** A bit for each of four characters that matches: on each lane, all ten bits differ from those expected, or none does. */
function matches(words: usize, expected: v128, withinLanes: v128, zero: v128): i32 {
  const difference = v128.xor(v128.load(words), expected);
  return i32x4.bitmask(i32x4.eq(v128.and(v128.xor(difference, i32x4.shr_u(difference, 1)), withinLanes), zero));
}

function matchEight(words: usize, lane0: v128, lane1: v128, lane2: v128, withinLanes: v128, zero: v128): i32 {
  const low = v128.or(lane0, i16x8.shl(lane1, 10));
  const high = v128.or(i16x8.shr_u(lane1, 6), i16x8.shl(lane2, 4));
  const first = inline.always(matches(words, lowWords(low, high), withinLanes, zero));
  return first | (inline.always(matches(words + 16, highWords(low, high), withinLanes, zero)) << 4);
}

/** Reads one character, and then follows its value sixteen characters at a time. */
export function descrambleControl(from: usize, to: usize, total: i32, keys0: usize, keys1: usize, keys2: usize): i32 {
  const codes = v128.load(CODES);
  const nibble = pinned(i8x16.splat(15));
  const withinLanes = pinned(i32x4.splat(0x1ff7fdff));
  const zero = pinned(i32x4.splat(0));
  let index = 0;
  while (index < total) {
    const word = load<i32>(from + 4 * index);
    const code0 = plainCode(word, keys0 + index, 0);
    const code1 = plainCode(word, keys1 + index, 1);
    const code2 = plainCode(word, keys2 + index, 2);
    if ((code0 | (code1 ^ 1) | (code2 ^ 2)) & (INVALID | 3)) return index;
    const plain = i32x4.splat(plainSymbol(code0, 0) | plainSymbol(code1, 1) | plainSymbol(code2, 2));
    const codes0 = i8x16.splat(i8(code0));
    const codes1 = i8x16.splat(i8(code1));
    const codes2 = i8x16.splat(i8(code2));
    for (let count = 16; count == 16 && index < total; index += count) {
      const lane0 = inline.always(uninverted(keys0 + index, codes0, codes, nibble));
      const lane1 = inline.always(uninverted(keys1 + index, codes1, codes, nibble));
      const lane2 = inline.always(uninverted(keys2 + index, codes2, codes, nibble));
      const at = from + 4 * index;
      const early = inline.always(
        matchEight(at, lowBytes(lane0, zero), lowBytes(lane1, zero), lowBytes(lane2, zero), withinLanes, zero),
      );
      const late = inline.always(
        matchEight(at + 32, highBytes(lane0, zero), highBytes(lane1, zero), highBytes(lane2, zero), withinLanes, zero),
      );
      count = ctz(~(early | (late << 8)));
      v128.store(to + 4 * index, plain);
      v128.store(to + 4 * index, plain, 16);
      v128.store(to + 4 * index, plain, 32);
      v128.store(to + 4 * index, plain, 48);
    }
  }
  return total;
}
