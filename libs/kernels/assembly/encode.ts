// Running disparity makes each symbol wait for the one before, but starts afresh with each line. So four lines are
// encoded side by side: a vector holds one pixel of each, as the bytes of lanes 0, 2, 1 and a spare.
import { encodeSymbol, pinned } from './coding';

/** A span is four int32: byte offset in, word offset out, characters, and three half-disparities as bytes. */
const SPAN_BYTES: usize = 16;
/** Lines of one raster differ by a character or two in deep color. */
const MAX_LENGTH_DIFFERENCE = 8;
/** Four pixels of four lines, first by line and then by pixel. */
const BLOCK_VECTORS = 4;
/** The work is done in short passes over this many pixels, which the processor overlaps far better than one long one. */
const CHUNK_PIXELS = 64;
/** Each pass works in place here, and leaves what else the next needs in the arrays after it. */
const CHUNK = memory.data(3 * CHUNK_PIXELS * 16, 16);
const XNOR = CHUNK_PIXELS * 16;
/** What going against the level choice adds to the disparity: always odd, so zero means that it did not. */
const CHANGE = 2 * XNOR;

function encodeTail(span: usize, pixels: usize, words: usize, done: i32): void {
  const count = load<i32>(span, 8);
  for (let index = done; index < count; index++) {
    const pixel = pixels + load<i32>(span) + 3 * index;
    let word = 0;
    for (let lane = 0; lane < 3; lane++) {
      const half = i32(load<i8>(span + lane, 12));
      const symbol = encodeSymbol(load<u8>(pixel + 2 - lane), half);
      store<i8>(span + lane, half + popcnt(symbol) - 5, 12);
      word |= symbol << (10 * lane);
    }
    store<i32>(words + 4 * (load<i32>(span, 4) + index), word);
  }
}

function transposeInto(a: v128, b: v128, c: v128, d: v128, out0: usize, out1: usize, out2: usize, out3: usize): void {
  const abLow = i32x4.shuffle(a, b, 0, 4, 1, 5);
  const abHigh = i32x4.shuffle(a, b, 2, 6, 3, 7);
  const cdLow = i32x4.shuffle(c, d, 0, 4, 1, 5);
  const cdHigh = i32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(out0, i64x2.shuffle(abLow, cdLow, 0, 2));
  v128.store(out1, i64x2.shuffle(abLow, cdLow, 1, 3));
  v128.store(out2, i64x2.shuffle(abHigh, cdHigh, 0, 2));
  v128.store(out3, i64x2.shuffle(abHigh, cdHigh, 1, 3));
}

function gather(in0: usize, in1: usize, in2: usize, in3: usize, count: i32): void {
  const spread = pinned(i8x16(2, 0, 1, -1, 5, 3, 4, -1, 8, 6, 7, -1, 11, 9, 10, -1));
  for (let index = 0; index < count; index += BLOCK_VECTORS) {
    const at: usize = 3 * index;
    const to = CHUNK + 16 * index;
    const a = i8x16.swizzle(v128.load(in0 + at), spread);
    const b = i8x16.swizzle(v128.load(in1 + at), spread);
    const c = i8x16.swizzle(v128.load(in2 + at), spread);
    const d = i8x16.swizzle(v128.load(in3 + at), spread);
    inline.always(transposeInto(a, b, c, d, to, to + 16, to + 32, to + 48));
  }
}

function scatter(out0: usize, out1: usize, out2: usize, out3: usize, count: i32): void {
  for (let index = 0; index < count; index += BLOCK_VECTORS) {
    const at: usize = 4 * index;
    const from = CHUNK + 16 * index;
    const a = v128.load(from);
    const b = v128.load(from, 16);
    const c = v128.load(from, 32);
    const d = v128.load(from, 48);
    inline.always(transposeInto(a, b, c, d, out0 + at, out1 + at, out2 + at, out3 + at));
  }
}

function minimizeTransitions(count: i32): void {
  const nibble = pinned(i8x16.splat(15));
  const oddBits = pinned(i8x16.splat(-0x56));
  const upperBits = pinned(i8x16.splat(-2));
  const three = pinned(i8x16.splat(3));
  // The running XOR of a nibble's bits, as the low and as the high nibble of a byte.
  const xorLow = pinned(i8x16(0, -1, -2, 1, -4, 3, 2, -3, -8, 7, 6, -7, 4, -5, -6, 5));
  const xorHigh = pinned(i8x16.shl(xorLow, 4));
  for (let at = CHUNK, end = CHUNK + 16 * count; at < end; at += 16) {
    const d = v128.load(at);
    const xnor = i8x16.gt_s(i8x16.popcnt(v128.and(d, upperBits)), three);
    const low = i8x16.swizzle(xorLow, v128.and(d, nibble));
    const high = i8x16.swizzle(xorHigh, v128.and(i16x8.shr_u(d, 4), nibble));
    v128.store(at, v128.xor(v128.xor(low, high), v128.and(xnor, oddBits)));
    v128.store(at, xnor, XNOR);
  }
}

/** Gives the half-disparities after the chunk. */
function chooseInversions(count: i32, halves: v128): v128 {
  const zero = pinned(i32x4.splat(0));
  const one = pinned(i8x16.splat(1));
  const four = pinned(i8x16.splat(4));
  for (let at = CHUNK, end = CHUNK + 16 * count; at < end; at += 16) {
    const xnor = v128.load(at, XNOR);
    const balance = i8x16.sub(i8x16.popcnt(v128.load(at)), four);
    // The step in disparity as sent when the disparity is level, and what is added to it when that is high or low.
    // Only the last four operations wait for the pixel before.
    const step = i8x16.sub(v128.xor(balance, xnor), xnor);
    const toFlip = i8x16.sub(v128.or(xnor, one), i8x16.add(step, step));
    const ifHigh = i8x16.gt_s(step, zero);
    const ifLow = i8x16.gt_s(zero, step);
    const isHigh = i8x16.gt_s(halves, zero);
    const isLow = i8x16.gt_s(zero, halves);
    const change = v128.or(v128.and(isHigh, v128.and(ifHigh, toFlip)), v128.and(isLow, v128.and(ifLow, toFlip)));
    halves = i8x16.add(i8x16.add(halves, step), change);
    v128.store(at, change, CHANGE);
  }
  return halves;
}

function formCharacters(count: i32): void {
  const zero = pinned(i32x4.splat(0));
  const lowBytes = pinned(i16x8.splat(0xff));
  const one = pinned(i8x16.splat(1));
  const laneWeights = pinned(i16x8(1, 1024, 1, 1024, 1, 1024, 1, 1024));
  for (let at = CHUNK, end = CHUNK + 16 * count; at < end; at += 16) {
    const xnor = v128.load(at, XNOR);
    const inverted = i8x16.eq(i8x16.eq(v128.load(at, CHANGE), zero), xnor);
    const bits = v128.xor(v128.load(at), inverted);
    const flags = i8x16.sub(i8x16.add(one, xnor), i8x16.add(inverted, inverted));
    const lanes01 = v128.or(v128.and(bits, lowBytes), i16x8.shl(flags, 8));
    const lane2 = v128.or(i16x8.shr_u(bits, 8), v128.andnot(flags, lowBytes));
    v128.store(at, v128.or(i32x4.dot_i16x8_s(lanes01, laneWeights), i32x4.shl(lane2, 20)));
  }
}

/** Swaps the bytes of lanes 1 and 2: the spans' order to the vector's, and back. */
function swapLanes(halves: v128): v128 {
  return i8x16.swizzle(halves, i8x16(0, 2, 1, -1, 4, 6, 5, -1, 8, 10, 9, -1, 12, 14, 13, -1));
}

/** The same span may be given more than once. */
function encodeFour(a: usize, b: usize, c: usize, d: usize, pixels: usize, words: usize, count: i32): void {
  let halves = swapLanes(i32x4(load<i32>(a, 12), load<i32>(b, 12), load<i32>(c, 12), load<i32>(d, 12)));
  for (let done = 0; done < count; done += CHUNK_PIXELS) {
    const length = min(CHUNK_PIXELS, count - done);
    const from = pixels + 3 * done;
    const to = words + 4 * done;
    gather(from + load<i32>(a), from + load<i32>(b), from + load<i32>(c), from + load<i32>(d), length);
    minimizeTransitions(length);
    halves = chooseInversions(length, halves);
    formCharacters(length);
    scatter(
      to + 4 * load<i32>(a, 4),
      to + 4 * load<i32>(b, 4),
      to + 4 * load<i32>(c, 4),
      to + 4 * load<i32>(d, 4),
      length,
    );
  }
  halves = swapLanes(halves);
  v128.store32_lane(a, halves, 0, 12);
  v128.store32_lane(b, halves, 1, 12);
  v128.store32_lane(c, halves, 2, 12);
  v128.store32_lane(d, halves, 3, 12);
}

export function encodeVideo(pixels: usize, words: usize, spans: usize, spanCount: i32): void {
  const end = spans + SPAN_BYTES * spanCount;
  for (let first = spans; first < end;) {
    let last = first;
    let shortest = load<i32>(first, 8);
    while (last - first < 3 * SPAN_BYTES && last + SPAN_BYTES < end) {
      const length = load<i32>(last + SPAN_BYTES, 8);
      if (abs(length - shortest) > MAX_LENGTH_DIFFERENCE) break;
      shortest = min(shortest, length);
      last += SPAN_BYTES;
    }
    const common = shortest & ~3;
    encodeFour(first, min(first + SPAN_BYTES, last), min(first + 2 * SPAN_BYTES, last), last, pixels, words, common);
    for (; first <= last; first += SPAN_BYTES) encodeTail(first, pixels, words, common);
  }
}
