// Decodes video and checks its coding in one pass. A symbol's own ones give its step in disparity, so the running
// disparity is a prefix sum, and nothing is encoded again. No control symbol passes the check, so the same test finds
// the end of the line.
import { balanceTable, encodeSymbol, pinned, sumOfNibbles, xnorHighTable, xnorLowTable } from './coding';

/** Int32 in the order of VideoCoding: disparity, wrong and invalid symbols by lane; peak; first wrong index. */
const STATE = memory.data(11 * 4, 16);
const WRONG: usize = 12;
const INVALID: usize = 24;
const PEAK: usize = 36;
const FIRST_WRONG: usize = 40;
/** After a wrong symbol more tend to follow, so the vector loop waits this long before it tries again. */
const SCALAR_CHARACTERS = 32;

export function decoderState(): usize {
  return STATE;
}

/** Stops before the first four characters that hold a wrong symbol, and says how many it decoded. */
function decodeSound(words: usize, count: i32, pixels: usize): i32 {
  const first = load<i32>(STATE);
  const second = load<i32>(STATE, 4);
  const third = load<i32>(STATE, 8);
  if (max(abs(first), max(abs(second), abs(third))) > 8) return 0;
  let halves = i32x4.splat(((first >> 1) & 0xff) | (((second >> 1) & 0xff) << 8) | (((third >> 1) & 0xff) << 16));

  const zero = i32x4.splat(0);
  const nibble = pinned(i8x16.splat(15));
  const byte0 = pinned(i32x4.splat(0xff));
  const byte1 = pinned(i32x4.splat(0xff00));
  const byte2 = pinned(i32x4.splat(0xff0000));
  const bit8 = pinned(i32x4.splat(0x100401));
  const bit9 = pinned(i32x4.splat(0x200802));
  const order = pinned(i8x16(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, -1, -1, -1, -1));
  const xnorLow = xnorLowTable();
  const xnorHigh = xnorHighTable();
  const balances = balanceTable();

  let done = 0;
  for (; done + 4 <= count; done += 4) {
    const characters = v128.load(words + 4 * done);
    const lanes12 = v128.or(v128.and(i32x4.shr_u(characters, 2), byte1), v128.and(i32x4.shr_u(characters, 4), byte2));
    const flags = i32x4.shr_u(characters, 8);
    const inverted = i8x16.gt_s(v128.and(flags, bit9), zero);
    const xnor = i8x16.eq(v128.and(flags, bit8), zero);
    const q = v128.xor(v128.or(v128.and(characters, byte0), lanes12), inverted);
    const d = v128.xor(v128.xor(q, i8x16.add(q, q)), i8x16.add(xnor, xnor));

    const balance = inline.always(sumOfNibbles(q, nibble, balances, balances));
    const step = i8x16.add(i8x16.sub(v128.xor(balance, inverted), i8x16.add(inverted, inverted)), xnor);
    let sums = i8x16.add(step, i32x4.shuffle(zero, step, 3, 4, 5, 6));
    sums = i8x16.add(sums, i32x4.shuffle(zero, sums, 2, 3, 4, 5));
    const before = i8x16.add(halves, i8x16.sub(sums, step));

    // Only the sign bit of each byte counts from here.
    const isFree = v128.or(i8x16.eq(before, zero), i8x16.eq(balance, zero));
    const wrongInversion = v128.xor(v128.bitselect(xnor, v128.not(v128.xor(before, balance)), isFree), inverted);
    const wrongOperator = v128.xor(inline.always(sumOfNibbles(d, nibble, xnorLow, xnorHigh)), xnor);
    if (i8x16.bitmask(v128.or(wrongInversion, wrongOperator)) & 0x7777) break;

    halves = i8x16.add(halves, i32x4.shuffle(sums, sums, 3, 3, 3, 3));
    v128.store(pixels + 3 * done, i8x16.swizzle(d, order));
  }
  store<i32>(STATE, 2 * i32(i8x16.extract_lane_s(halves, 0)));
  store<i32>(STATE, 2 * i32(i8x16.extract_lane_s(halves, 1)), 4);
  store<i32>(STATE, 2 * i32(i8x16.extract_lane_s(halves, 2)), 8);
  return done;
}

function isControl(symbol: i32): i32 {
  return i32((symbol & 0x1ff) == 0x154) | i32((symbol & 0x1ff) == 0x0ab);
}

function count(address: usize): void {
  store<i32>(address, load<i32>(address) + 1);
}

/** Says whether the symbol was the one that the standard's encoder would send. */
function decodeSymbol(symbol: i32, lane: usize, to: usize): bool {
  const q = symbol ^ (((symbol >> 9) & 1) * 0xff);
  const d = (q ^ (q << 1) ^ (symbol & 0x100 ? 0 : 0xfe)) & 0xff;
  store<u8>(to, d);

  const before = load<i32>(STATE + 4 * lane);
  const after = before + 2 * popcnt(symbol) - 10;
  store<i32>(STATE + 4 * lane, after);
  if (abs(after) > max(8, load<i32>(STATE + PEAK))) store<i32>(STATE + PEAK, abs(after));
  if (symbol == encodeSymbol(d, before)) return true;

  count(STATE + WRONG + 4 * lane);
  if (symbol != encodeSymbol(d, 1) && symbol != encodeSymbol(d, -1)) count(STATE + INVALID + 4 * lane);
  return false;
}

export function decodeVideo(words: usize, total: i32, pixels: usize): i32 {
  for (let done = 0; done < total;) {
    done += decodeSound(words + 4 * done, total - done, pixels + 3 * done);
    for (const end = min(total, done + SCALAR_CHARACTERS); done < end; done++) {
      const character = load<i32>(words + 4 * done);
      if (isControl(character) + isControl(character >> 10) + isControl(character >> 20) >= 2) return done;
      for (let lane = 0; lane < 3; lane++) {
        const isRight = decodeSymbol((character >> (10 * lane)) & 0x3ff, lane, pixels + 3 * done + 2 - lane);
        if (!isRight && load<i32>(STATE + FIRST_WRONG) < 0) store<i32>(STATE + FIRST_WRONG, done);
      }
    }
  }
  return total;
}
