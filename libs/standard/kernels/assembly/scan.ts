import { pinned } from './coding';

export function fillWords(to: usize, total: i32, word: i32): void {
  const words = pinned(i32x4.splat(word));
  for (const end = to + 4 * total; to < end; to += 32) {
    v128.store(to, words);
    v128.store(to, words, 16);
  }
}

export function packSymbols(from: usize, total: i32, words: usize): bool {
  // Of two characters: lanes 0 and 1 of each, then lane 2 of each.
  const order = pinned(i8x16(0, 1, 2, 3, 6, 7, 8, 9, 4, 5, -1, -1, 10, 11, -1, -1));
  const weights = pinned(i16x8(1, 1024, 1, 1024, 1, 1024, 1, 1024));
  let seen = i32x4.splat(0);
  for (const end = words + 4 * (total & -4); words < end; from += 24, words += 16) {
    const earlier = i8x16.swizzle(v128.load(from), order);
    const later = i8x16.swizzle(v128.load(from, 12), order);
    const lanes01 = i32x4.dot_i16x8_s(i64x2.shuffle(earlier, later, 0, 2), weights);
    v128.store(words, v128.or(lanes01, i32x4.shl(i64x2.shuffle(earlier, later, 1, 3), 20)));
    seen = v128.or(seen, v128.or(earlier, later));
  }
  for (const end = words + 4 * (total & 3); words < end; from += 6, words += 4) {
    const lanes01 = load<i32>(from);
    const lane2 = i32(load<u16>(from, 4));
    store<i32>(words, (lanes01 & 0xffff) | ((lanes01 >>> 16) << 10) | (lane2 << 20));
    seen = v128.or(seen, i32x4.splat(lanes01 | lane2));
  }
  return !v128.any_true(i16x8.shr_u(seen, 10));
}

export function findChange(words: usize, total: i32): i32 {
  const first = v128.load32_splat(words);
  for (let index = 0; index < total; index += 4) {
    const same = i32x4.bitmask(i32x4.eq(v128.load(words + 4 * index), first));
    if (same != 15) return min(total, index + ctz(~same));
  }
  return total;
}

function mergeVector(
  source: usize,
  kept: usize,
  to: usize,
  shift: i32,
  newMask: v128,
  oldMask: v128,
  keptMask: v128,
): void {
  const newer = v128.and(i32x4.shl(v128.load(source, 4), shift), newMask);
  const older = v128.and(i32x4.shr_u(v128.load(source), 10 - shift), oldMask);
  v128.store(to, v128.or(v128.or(newer, older), v128.and(v128.load(kept), keptMask)));
}

function mergeShifted(source: usize, kept: usize, to: usize, total: i32, lanes: i32, shift: i32): void {
  const oldBits = 0x00100401 * ((1 << shift) - 1);
  const newMask = pinned(i32x4.splat(lanes & ~oldBits));
  const oldMask = pinned(i32x4.splat(lanes & oldBits));
  const keptMask = pinned(i32x4.splat(0x3fffffff & ~lanes));
  for (const end = to + 4 * total; to < end; source += 64, kept += 64, to += 64) {
    inline.always(mergeVector(source, kept, to, shift, newMask, oldMask, keptMask));
    inline.always(mergeVector(source + 16, kept + 16, to + 16, shift, newMask, oldMask, keptMask));
    inline.always(mergeVector(source + 32, kept + 32, to + 32, shift, newMask, oldMask, keptMask));
    inline.always(mergeVector(source + 48, kept + 48, to + 48, shift, newMask, oldMask, keptMask));
  }
}

/**
 * Writes the lanes in `lanes`, all delayed by `bits`, over what `kept` has in the others. A shift by a constant is
 * twice as fast as one by a variable, so each has its own copy of the loop.
 */
function mergeDelayed(from: usize, kept: usize, to: usize, total: i32, lanes: i32, bits: i32): void {
  const source = from - 4 * (bits / 10 + 1);
  const shift = bits % 10;
  if (shift == 0) inline.always(mergeShifted(source, kept, to, total, lanes, 0));
  else if (shift == 1) inline.always(mergeShifted(source, kept, to, total, lanes, 1));
  else if (shift == 2) inline.always(mergeShifted(source, kept, to, total, lanes, 2));
  else if (shift == 3) inline.always(mergeShifted(source, kept, to, total, lanes, 3));
  else if (shift == 4) inline.always(mergeShifted(source, kept, to, total, lanes, 4));
  else if (shift == 5) inline.always(mergeShifted(source, kept, to, total, lanes, 5));
  else if (shift == 6) inline.always(mergeShifted(source, kept, to, total, lanes, 6));
  else if (shift == 7) inline.always(mergeShifted(source, kept, to, total, lanes, 7));
  else if (shift == 8) inline.always(mergeShifted(source, kept, to, total, lanes, 8));
  else inline.always(mergeShifted(source, kept, to, total, lanes, 9));
}

/** One pass for each distinct delay, except that a delay of whole characters rides along with the first. */
export function shiftLanes(from: usize, to: usize, total: i32, delay0: i32, delay1: i32, delay2: i32): void {
  const whole = delay0 % 10 == 0 ? delay0 : delay1 % 10 == 0 ? delay1 : delay2 % 10 == 0 ? delay2 : -1;
  let kept = whole < 0 ? from : from - 4 * (whole / 10);
  for (let lane = 0; lane < 3; lane++) {
    const delay = lane == 0 ? delay0 : lane == 1 ? delay1 : delay2;
    const lanes =
      (delay == delay0 ? 0x3ff : 0) | (delay == delay1 ? 0x3ff << 10 : 0) | (delay == delay2 ? 0x3ff << 20 : 0);
    if (delay == whole || ctz(lanes) != 10 * lane) continue;
    mergeDelayed(from, kept, to, total, lanes, delay);
    kept = to;
  }
  if (kept != to) memory.copy(to, kept, 4 * total);
}
