// Decodes video and checks its coding in one pass. A symbol's own ones give its step in disparity, so the running
// disparity is a prefix sum, and nothing is encoded again. No control symbol passes the check, so the same test finds
// the end of the line.
import { decodeByte, encodeSymbol, pinned } from './coding';
import { anyControlLanes } from './markers';

/** Int32 in the order of VideoCoding: disparity, wrong and invalid symbols by lane; peak; first wrong index. */
const STATE = memory.data(11 * 4, 16);
const WRONG: usize = 12;
const INVALID: usize = 24;
const PEAK: usize = 36;
const FIRST_WRONG: usize = 40;
/** After a wrong symbol more tend to follow, so the vector loop waits this long before it tries again. */
const SCALAR_CHARACTERS = 32;
/** The standard's encoder keeps the running disparity within this. */
const DISPARITY_BOUND = 8;
/** Five more symbols cannot take half a disparity from this out of a signed byte. */
const MAX_HALF = 100;
const TALLIES = memory.data(32, 16);

export function decoderState(): usize {
  return STATE;
}

/**
 * The work is done in three short passes over this many characters, which the processor overlaps far better than one
 * long one. After the first, a vector holds five characters as 15 bytes in the order of the pixels.
 */
const CHUNK_CHARACTERS = 240;
const CHUNK_BYTES = 3 * CHUNK_CHARACTERS + 24;
const BITS = memory.data(CHUNK_BYTES, 16);
const FLAGS = memory.data(CHUNK_BYTES, 16);
const BALANCES = memory.data(CHUNK_BYTES, 16);

/** Each symbol's step in disparity, after five characters of zeros. */
const STEPS = memory.data(16 + CHUNK_BYTES, 16);

/** Splits characters into each symbol's low byte, and the byte that holds its bits 8 and 9. */
function split(words: usize, count: i32): void {
  const byte0 = pinned(i32x4.splat(0xff));
  const byte1 = pinned(i32x4.splat(0xff00));
  const byte2 = pinned(i32x4.splat(0xff0000));
  const bitsOrder = pinned(i8x16(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, -1, -1, -1, -1));
  const flagsOrder = pinned(i8x16(3, 2, 1, 7, 6, 5, 11, 10, 9, 15, 14, 13, -1, -1, -1, -1));
  for (let at: usize = 0, end: usize = 3 * count; at < end; at += 12, words += 16) {
    const characters = v128.load(words);
    const lanes12 = v128.or(v128.and(i32x4.shr_u(characters, 2), byte1), v128.and(i32x4.shr_u(characters, 4), byte2));
    v128.store(at, i8x16.swizzle(v128.or(v128.and(characters, byte0), lanes12), bitsOrder), BITS);
    v128.store(at, i8x16.swizzle(characters, flagsOrder), FLAGS);
  }
}

/** Writes the pixels, and each symbol's balance and step. Says how many came before a vector with a wrong operator. */
function decodeSplit(count: i32, pixels: usize): i32 {
  const zero = pinned(i32x4.splat(0));
  const bit8 = pinned(i8x16(16, 4, 1, 16, 4, 1, 16, 4, 1, 16, 4, 1, 16, 4, 1, 0));
  const bit9 = pinned(i8x16(32, 8, 2, 32, 8, 2, 32, 8, 2, 32, 8, 2, 32, 8, 2, 0));
  const nibble = pinned(i8x16.splat(15));
  const bit4 = pinned(i8x16.splat(16));
  const four = pinned(i8x16.splat(4));
  // A nibble's ones, plus 16 for each transition within it. With 64 taken off, a sum of fewer than four is negative.
  const lowCounts = pinned(i8x16(0, 17, 33, 18, 33, 50, 34, 19, 17, 34, 50, 35, 18, 35, 19, 4));
  const highCounts = pinned(i8x16.sub(lowCounts, i8x16.splat(64)));
  let at: usize = 0;
  for (const end: usize = 3 * count; at < end; at += 15) {
    const bits = v128.load(at, BITS);
    const flags = v128.load(at, FLAGS);
    const xnor = i8x16.eq(v128.and(flags, bit8), zero);
    const flagSum = i8x16.sub(xnor, i8x16.gt_s(v128.and(flags, bit9), zero));
    const transitions = v128.xor(bits, i8x16.add(bits, bits));
    const low = i8x16.swizzle(lowCounts, v128.and(bits, nibble));
    const high = i8x16.swizzle(highCounts, v128.and(i16x8.shr_u(bits, 4), nibble));
    const counts = i8x16.add(i8x16.add(low, high), v128.and(transitions, bit4));
    const balance = i8x16.sub(v128.and(counts, nibble), four);
    v128.store(pixels + at, v128.xor(transitions, i8x16.add(xnor, flagSum)));
    v128.store(at, balance, BALANCES);
    v128.store(at, i8x16.add(balance, flagSum), STEPS + 16);
    // The right operator is the one that leaves fewer than four transitions.
    if (~i8x16.bitmask(counts) & 0x7fff) break;
  }
  return i32(at / 3);
}

/** Half of each lane's disparity, in the bytes of five characters. */
function loadHalves(): v128 {
  const start =
    ((load<i32>(STATE, 8) >> 1) & 0xff) |
    (((load<i32>(STATE, 4) >> 1) & 0xff) << 8) |
    (((load<i32>(STATE) >> 1) & 0xff) << 16);
  return i8x16.swizzle(i32x4.splat(start), i8x16(0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0));
}

function storeHalves(halves: v128): void {
  store<i32>(STATE, 2 * i32(i8x16.extract_lane_s(halves, 14)));
  store<i32>(STATE, 2 * i32(i8x16.extract_lane_s(halves, 13)), 4);
  store<i32>(STATE, 2 * i32(i8x16.extract_lane_s(halves, 12)), 8);
}

/** The disparity before a symbol is that after the symbol five characters earlier, plus the four steps between. */
function halvesBefore(at: usize, halves: v128): v128 {
  const nearer = i8x16.add(v128.load(at, STEPS + 13), v128.load(at, STEPS + 10));
  return i8x16.add(halves, i8x16.add(nearer, i8x16.add(v128.load(at, STEPS + 7), v128.load(at, STEPS + 4))));
}

/**
 * Only each byte's sign counts. The bits must lean against the disparity; where either is level, bits 8 and 9 must
 * differ, and so add nothing to the step.
 */
function rightInversions(before: v128, balance: v128, step: v128, zero: v128): v128 {
  const isFree = v128.or(i8x16.eq(before, zero), i8x16.eq(balance, zero));
  return v128.bitselect(i8x16.eq(step, balance), v128.xor(before, balance), isFree);
}

/** Checks each inversion against the running disparity, and says how many characters came before a vector with a fault. */
function checkSplit(count: i32): i32 {
  const zero = pinned(i32x4.splat(0));
  let halves = inline.always(loadHalves());
  let at: usize = 0;
  for (const end: usize = 3 * count; at < end; at += 15) {
    const step = v128.load(at, STEPS + 16);
    const before = inline.always(halvesBefore(at, halves));
    if (~i8x16.bitmask(inline.always(rightInversions(before, v128.load(at, BALANCES), step, zero))) & 0x7fff) break;
    halves = i8x16.add(before, step);
  }
  storeHalves(halves);
  return i32(at / 3);
}

/**
 * The same for the rest of a line after a wrong symbol, where the disparity is off and many inversions are wrong. It
 * counts those, and stops only at a symbol that no disparity calls for, or where a byte could overflow.
 */
function countSplit(count: i32): i32 {
  const zero = pinned(i32x4.splat(0));
  const limit = pinned(i8x16.splat(i8(MAX_HALF)));
  let halves = loadHalves();
  let rights = zero;
  let peaks = zero;
  let at: usize = 0;
  for (const end: usize = 3 * count; at < end; at += 15) {
    const step = v128.load(at, STEPS + 16);
    const balance = v128.load(at, BALANCES);
    const before = inline.always(halvesBefore(at, halves));
    const sizes = i8x16.abs(i8x16.add(before, step));
    const isInvalid = v128.andnot(i8x16.eq(balance, zero), i8x16.eq(step, zero));
    if (i8x16.bitmask(v128.or(isInvalid, i8x16.gt_s(sizes, limit))) & 0x7fff) break;
    rights = i8x16.sub(rights, i8x16.lt_s(inline.always(rightInversions(before, balance, step, zero)), zero));
    peaks = i8x16.max_s(peaks, sizes);
    halves = i8x16.add(before, step);
  }
  storeHalves(halves);
  v128.store(TALLIES, rights);
  v128.store(TALLIES, peaks, 16);
  for (let byte: usize = 0; byte < 15; byte++) {
    add(STATE + WRONG + 4 * (2 - (byte % 3)), i32(at / 15) - load<u8>(byte, TALLIES));
    notePeak(2 * i32(load<u8>(byte, TALLIES + 16)));
  }
  return i32(at / 3);
}

/** Stops before five characters that need a closer look, and says how many it decoded. */
function decodeVectors(words: usize, total: i32, pixels: usize): i32 {
  const isCounting = load<i32>(STATE + FIRST_WRONG) >= 0;
  const disparity = max(abs(load<i32>(STATE)), max(abs(load<i32>(STATE, 4)), abs(load<i32>(STATE, 8))));
  if (disparity > (isCounting ? 2 * MAX_HALF : DISPARITY_BOUND)) return 0;
  const whole = total - (total % 5);
  let done = 0;
  while (done < whole && !isControl(load<i32>(words + 4 * done))) {
    const count = min(CHUNK_CHARACTERS, whole - done);
    split(words + 4 * done, count);
    const decoded = decodeSplit(count, pixels + 3 * done);
    const taken = isCounting ? countSplit(decoded) : checkSplit(decoded);
    done += taken;
    if (taken < count) break;
  }
  return done;
}

function isControl(symbol: i32): i32 {
  return i32((symbol & 0x1ff) == 0x154) | i32((symbol & 0x1ff) == 0x0ab);
}

function add(address: usize, amount: i32): void {
  store<i32>(address, load<i32>(address) + amount);
}

function notePeak(magnitude: i32): void {
  if (magnitude > max(DISPARITY_BOUND, load<i32>(STATE + PEAK))) store<i32>(STATE + PEAK, magnitude);
}

/** Says whether the symbol was the one that the standard's encoder would send. */
function decodeSymbol(symbol: i32, lane: usize, to: usize): bool {
  const d = decodeByte(symbol);
  store<u8>(to, d);

  const before = load<i32>(STATE + 4 * lane);
  const after = before + 2 * popcnt(symbol) - 10;
  store<i32>(STATE + 4 * lane, after);
  notePeak(abs(after));
  if (symbol == encodeSymbol(d, before)) return true;

  add(STATE + WRONG + 4 * lane, 1);
  if (symbol != encodeSymbol(d, 1) && symbol != encodeSymbol(d, -1)) add(STATE + INVALID + 4 * lane, 1);
  return false;
}

export function decodeVideo(words: usize, total: i32, pixels: usize, isScrambled: bool): i32 {
  for (let done = 0; done < total;) {
    done += decodeVectors(words + 4 * done, total - done, pixels + 3 * done);
    for (const end = min(total, done + SCALAR_CHARACTERS); done < end; done++) {
      const character = load<i32>(words + 4 * done);
      if (isControl(character) + isControl(character >> 10) + isControl(character >> 20) >= 2) return done;
      if (isScrambled && popcnt(anyControlLanes(character)) >= 2) return done;
      for (let lane = 0; lane < 3; lane++) {
        const isRight = decodeSymbol((character >> (10 * lane)) & 0x3ff, lane, pixels + 3 * done + 2 - lane);
        if (!isRight && load<i32>(STATE + FIRST_WRONG) < 0) store<i32>(STATE + FIRST_WRONG, done);
      }
    }
  }
  return total;
}

/** Says whether all were video, coded as the standard's encoder codes it from the disparities in the state. */
export function decodeRightVideo(words: usize, total: i32, pixels: usize, isScrambled: bool): bool {
  store<i32>(STATE + FIRST_WRONG, -1);
  const done = decodeVectors(words, total, pixels);
  const rest = total - done;
  // The vectors leave more than this only at a wrong symbol, and the caller then has no use for the rest.
  if (rest >= 5) return false;
  return (
    decodeVideo(words + 4 * done, rest, pixels + 3 * done, isScrambled) == rest && load<i32>(STATE + FIRST_WRONG) < 0
  );
}
