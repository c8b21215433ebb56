// Scrambles pixels, which is an XOR of their bytes with the keys.

/** For each of the three vectors that sixteen characters fill, and each lane: the key that each byte takes. */
const SPREADS = memory.data(9 * 16, 16);

for (let byte = 0; byte < 48; byte++) {
  for (let lane = 0; lane < 3; lane++)
    store<i8>(48 * (byte >> 4) + 16 * lane + (byte & 15), byte % 3 == 2 - lane ? byte / 3 : -1, SPREADS);
}

function xorVector(from: usize, to: usize, spreads: usize, lane0: v128, lane1: v128, lane2: v128): void {
  const keys01 = v128.or(i8x16.swizzle(lane0, v128.load(spreads)), i8x16.swizzle(lane1, v128.load(spreads, 16)));
  v128.store(to, v128.xor(v128.load(from), v128.or(keys01, i8x16.swizzle(lane2, v128.load(spreads, 32)))));
}

export function xorKeys(from: usize, to: usize, total: i32, keys0: usize, keys1: usize, keys2: usize): void {
  let index = 0;
  for (; index + 16 <= total; index += 16, from += 48, to += 48) {
    const lane0 = v128.load(keys0 + index);
    const lane1 = v128.load(keys1 + index);
    const lane2 = v128.load(keys2 + index);
    inline.always(xorVector(from, to, SPREADS, lane0, lane1, lane2));
    inline.always(xorVector(from + 16, to + 16, SPREADS + 48, lane0, lane1, lane2));
    inline.always(xorVector(from + 32, to + 32, SPREADS + 96, lane0, lane1, lane2));
  }
  for (; index < total; index++, from += 3, to += 3) {
    store<u8>(to, load<u8>(from) ^ load<u8>(keys2 + index));
    store<u8>(to, load<u8>(from, 1) ^ load<u8>(keys1 + index), 1);
    store<u8>(to, load<u8>(from, 2) ^ load<u8>(keys0 + index), 2);
  }
}

export function xorBytes(from: usize, to: usize, bytes: i32, keys: usize): void {
  let at: usize = 0;
  for (const end: usize = bytes & -32; at < end; at += 32) {
    v128.store(to + at, v128.xor(v128.load(from + at), v128.load(keys + at)));
    v128.store(to + at, v128.xor(v128.load(from + at, 16), v128.load(keys + at, 16)), 16);
  }
  for (; at < usize(bytes); at++) store<u8>(to + at, load<u8>(from + at) ^ load<u8>(keys + at));
}
