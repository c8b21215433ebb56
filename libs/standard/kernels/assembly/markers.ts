// Finds the control periods by which a sink keeps its alignment.
import { controlValue, scrambledCode } from './blanking-codes';
import { pinned } from './coding';
import { INVALID } from './islands';

const MARKER_CHARACTERS = 12;
/** Int32 in the order of SharedMarker. */
const MARKER = memory.data(12, 4);
/** 1 for each control symbol, plain or scrambled. */
const IS_CONTROL = memory.data(1024);

for (let symbol = 0; symbol < 1024; symbol++)
  store<u8>(symbol, (controlValue(symbol) & scrambledCode(symbol) & INVALID) == 0, IS_CONTROL);

/**
 * A control symbol's bits 0 and 1 are equal, and each of bits 1 to 8 differs from the next. So a symbol XORed with
 * itself shifted by one has the low byte FE, which adding 1 after flipping bit 0 carries into bit 8.
 */
function controlLanes(characters: v128, lowBytes: v128, lowBits: v128): v128 {
  const transitions = v128.xor(characters, i32x4.shr_u(characters, 1));
  return i32x4.add(v128.xor(v128.and(transitions, lowBytes), lowBits), lowBits);
}

function controlLanesAt(address: usize): i32 {
  const character = load<i32>(address);
  return ((((character ^ (character >> 1)) & 0x0ff3fcff) ^ 0x00100401) + 0x00100401) & 0x10040100;
}

/** The characters one to four markers' lengths after that at `address`. */
function nextProbes(address: usize): v128 {
  const two = v128.load32_lane(address, v128.load32_zero(address, 4 * MARKER_CHARACTERS), 1, 8 * MARKER_CHARACTERS);
  const three = v128.load32_lane(address, two, 2, 12 * MARKER_CHARACTERS);
  return v128.load32_lane(address, three, 3, 16 * MARKER_CHARACTERS);
}

export function findControlChange(words: usize, total: i32, stride: i32): i32 {
  const first = controlLanesAt(words);
  let index = 0;
  const lowBytes = pinned(i32x4.splat(0x0ff3fcff));
  const lowBits = pinned(i32x4.splat(0x00100401));
  const carries = pinned(i32x4.splat(0x10040100));
  if (first == 0) {
    for (; stride == MARKER_CHARACTERS && index + 4 * MARKER_CHARACTERS < total; index += 4 * MARKER_CHARACTERS) {
      const probes = inline.always(nextProbes(words + 4 * index));
      if (v128.any_true(v128.and(inline.always(controlLanes(probes, lowBytes, lowBits)), carries))) break;
    }
    while (index + stride < total && controlLanesAt(words + 4 * (index + stride)) == 0) index += stride;
  }
  for (const expected = pinned(i32x4.splat(first)); index < total; index += 4) {
    const lanes = v128.and(inline.always(controlLanes(v128.load(words + 4 * index), lowBytes, lowBits)), carries);
    const same = i32x4.bitmask(i32x4.eq(lanes, expected));
    if (same != 15) return min(total, index + ctz(~same));
  }
  return total;
}

/** A bit for each lane that has a control symbol of either kind. */
export function anyControlLanes(character: i32): i32 {
  return (
    i32(load<u8>(character & 0x3ff, IS_CONTROL)) |
    (i32(load<u8>((character >> 10) & 0x3ff, IS_CONTROL)) << 1) |
    (i32(load<u8>((character >> 20) & 0x3ff, IS_CONTROL)) << 2)
  );
}

/** Passes over characters that are scrambled control on all lanes, four at a time. */
function skipScrambledControl(words: usize, total: i32): i32 {
  const lowBits = pinned(i32x4.splat(0x00100401));
  const bits8 = pinned(i32x4.splat(0x10040100));
  const byte0 = pinned(i32x4.splat(0xff));
  const byte1 = pinned(i32x4.splat(0xff00));
  const byte2 = pinned(i32x4.splat(0xff0000));
  const nibble = pinned(i8x16.splat(15));
  const zero = pinned(i32x4.splat(0));
  // High nibbles that go with the same low ones share a bit.
  const byHigh = pinned(i8x16(0, 1, 2, 4, 2, 0, 8, 16, 2, 0, 0, 0, 8, 0, 32, 64));
  const byLow = pinned(i8x16(64, 48, 0, 12, 0, 0, 0, 3, 16, 4, 0, 1, 4, 1, 1, 0));
  const spare = pinned(i32x4.splat(0x01000000));
  let index = 0;
  for (; index + 4 <= total; index += 4) {
    const characters = v128.load(words + 4 * index);
    const inverted = v128.and(i32x4.shr_u(characters, 9), lowBits);
    const x = v128.xor(characters, i32x4.sub(i32x4.shl(inverted, 10), inverted));
    const lanes12 = v128.or(v128.and(i32x4.shr_u(x, 2), byte1), v128.and(i32x4.shr_u(x, 4), byte2));
    const bytes = v128.or(v128.and(x, byte0), lanes12);
    const high = i8x16.swizzle(byHigh, v128.and(i16x8.shr_u(bytes, 4), nibble));
    const fits = v128.and(high, i8x16.swizzle(byLow, v128.and(bytes, nibble)));
    if (v128.any_true(v128.or(i8x16.eq(v128.or(fits, spare), zero), v128.and(x, bits8)))) break;
  }
  return index;
}

export function findAnyControlChange(words: usize, total: i32, stride: i32): i32 {
  const first = anyControlLanes(load<i32>(words));
  let index = first == 7 ? skipScrambledControl(words, total) : 0;
  if (first == 0)
    while (index + stride < total && inline.always(anyControlLanes(load<i32>(words + 4 * (index + stride)))) == 0)
      index += stride;
  while (index < total && inline.always(anyControlLanes(load<i32>(words + 4 * index))) == first) index++;
  return index;
}

export function sharedMarker(): usize {
  return MARKER;
}

export function followMarkers(words: usize, from: i32, to: i32, isScrambled: bool, timeout: i32): i32 {
  let run = load<i32>(MARKER);
  let deadline = load<i32>(MARKER, 4);
  let index = from;
  while (index < min(to, deadline)) {
    const at = words + 4 * index;
    const lanes = popcnt(isScrambled ? anyControlLanes(load<i32>(at)) : controlLanesAt(at));
    if (lanes % 3 != 0) break;
    const end =
      index +
      (isScrambled
        ? findAnyControlChange(at, to - index, MARKER_CHARACTERS)
        : findControlChange(at, to - index, MARKER_CHARACTERS));
    if ((lanes == 0 ? end : min(end, index + MARKER_CHARACTERS - run)) > deadline) break;
    const before = run;
    run = lanes == 0 ? 0 : min(run + end - index, MARKER_CHARACTERS);
    index = end;
    if (run < MARKER_CHARACTERS) continue;
    deadline = end + timeout;
    if (before < MARKER_CHARACTERS) store<i32>(MARKER, 1, 8);
  }
  store<i32>(MARKER, run);
  store<i32>(MARKER, deadline, 4);
  return index;
}
