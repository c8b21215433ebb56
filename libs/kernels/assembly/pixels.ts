// Three vectors hold a whole number of pixels, and at each position they hold one component of each lane.
import { pinned } from './coding';

const MASKS = memory.data(48, 16);
const HASHES = memory.data(12, 4);

/** Fills MASKS with pixels whose lanes 2, 1, 0 have the given values. */
function repeatPixel(componentBytes: i32, lane2: i32, lane1: i32, lane0: i32): void {
  for (let at: usize = 0; at < 48; at += 3 * componentBytes) {
    if (componentBytes == 1) {
      store<u8>(MASKS + at, lane2);
      store<u8>(MASKS + at, lane1, 1);
      store<u8>(MASKS + at, lane0, 2);
    } else {
      store<u16>(MASKS + at, lane2);
      store<u16>(MASKS + at, lane1, 2);
      store<u16>(MASKS + at, lane0, 4);
    }
  }
}

function mix(counter: v128, first: v128, second: v128): v128 {
  let x = i32x4.mul(v128.xor(counter, i32x4.shr_u(counter, 16)), first);
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 15)), second);
  return v128.xor(x, i32x4.shr_u(x, 16));
}

export function fillNoise(to: usize, bytes: i32, key: i32, componentBytes: i32, mask: i32, lane0Mask: i32): void {
  repeatPixel(componentBytes, mask, mask, lane0Mask);
  const golden: i32 = 0x9e3779b1;
  const first = pinned(i32x4.splat(0x7feb352d));
  const second = pinned(i32x4.splat(0x846ca68b));
  const step = pinned(i32x4.splat(4 * golden));
  let counter = i32x4(key, key + golden, key + 2 * golden, key + 3 * golden);
  for (const end = to + bytes; to < end; to += 48) {
    v128.store(to, v128.and(inline.always(mix(counter, first, second)), v128.load(MASKS)));
    counter = i32x4.add(counter, step);
    v128.store(to, v128.and(inline.always(mix(counter, first, second)), v128.load(MASKS, 16)), 16);
    counter = i32x4.add(counter, step);
    v128.store(to, v128.and(inline.always(mix(counter, first, second)), v128.load(MASKS, 32)), 32);
    counter = i32x4.add(counter, step);
  }
}

export function lineHashes(): usize {
  return HASHES;
}

function absorb(hash: v128, data: v128, prime: v128): v128 {
  const product = i32x4.mul(v128.xor(hash, data), prime);
  return v128.xor(product, i32x4.shr_u(product, 15));
}

function fold(hash: v128): i32 {
  const words = i32x4.mul(hash, i32x4(1, 0x7feb352d, 0x846ca68b, 0x9e3779b1));
  return (
    i32x4.extract_lane(words, 0) +
    i32x4.extract_lane(words, 1) +
    i32x4.extract_lane(words, 2) +
    i32x4.extract_lane(words, 3)
  );
}

const LAST_BLOCK = memory.data(48, 16);

export function hashLine(from: usize, bytes: i32, componentBytes: i32): void {
  // Where the first, second and third vector hold lane 2. The next lane down is one vector further round.
  repeatPixel(componentBytes, -1, 0, 0);
  const inFirst = v128.load(MASKS);
  const inSecond = v128.load(MASKS, 16);
  const inThird = v128.load(MASKS, 32);
  const prime = pinned(i32x4.splat(0x9e3779b1));
  let lane2 = i32x4.splat(bytes);
  let ahead = lane2;
  let behind = lane2;

  const whole = bytes - (bytes % 48);
  memory.fill(LAST_BLOCK, 0, 48);
  memory.copy(LAST_BLOCK, from + whole, bytes - whole);
  for (let at = 0; at < bytes; at += 48) {
    const block = at < whole ? from + at : LAST_BLOCK;
    const a = v128.load(block);
    const b = v128.load(block, 16);
    const c = v128.load(block, 32);
    const first = v128.or(v128.or(v128.and(a, inFirst), v128.and(b, inSecond)), v128.and(c, inThird));
    const second = v128.or(v128.or(v128.and(b, inFirst), v128.and(c, inSecond)), v128.and(a, inThird));
    lane2 = inline.always(absorb(lane2, first, prime));
    ahead = inline.always(absorb(ahead, second, prime));
    behind = inline.always(absorb(behind, v128.xor(v128.xor(v128.xor(a, b), c), v128.xor(first, second)), prime));
  }
  // A vector is 16 components, one more than whole pixels, or 8, one fewer.
  store<i32>(HASHES, fold(componentBytes == 1 ? behind : ahead));
  store<i32>(HASHES, fold(componentBytes == 1 ? ahead : behind), 4);
  store<i32>(HASHES, fold(lane2), 8);
}
