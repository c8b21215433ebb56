// What the encoder and the decoder share. Disparity is always even, so the kernels count it in halves.

/** Looks up both nibbles of each byte, and adds the two results. */
export function sumOfNibbles(bytes: v128, nibbleMask: v128, lowTable: v128, highTable: v128): v128 {
  return i8x16.add(
    i8x16.swizzle(lowTable, v128.and(bytes, nibbleMask)),
    i8x16.swizzle(highTable, v128.and(i16x8.shr_u(bytes, 4), nibbleMask)),
  );
}

const TABLES = memory.data<i8>(
  [
    // Ones in a nibble, less two: both nibbles together give half the byte's balance.
    -2, -1, -1, 0, -1, 0, 0, 1, -1, 0, 0, 1, 0, 1, 1, 2,
    // With the next row, a sum that is negative where the byte takes XNOR: 8 - 2 * ones - (1 - d0).
    7, 6, 5, 4, 5, 4, 3, 2, 5, 4, 3, 2, 3, 2, 1, 0, 0, -2, -2, -4, -2, -4, -4, -6, -2, -4, -4, -6, -4, -6, -6, -8,
  ],
  16,
);

export function balanceTable(): v128 {
  return v128.load(TABLES);
}

export function xnorLowTable(): v128 {
  return v128.load(TABLES, 16);
}

export function xnorHighTable(): v128 {
  return v128.load(TABLES, 32);
}

/**
 * A vector that the compiler cannot see to be constant. V8 would rebuild a constant inside the loop, from two
 * 64-bit halves, each time it is used.
 */
const OPAQUE = memory.data(16, 16);
export function pinned(value: v128): v128 {
  return v128.or(value, v128.load(OPAQUE));
}

export function encodeSymbol(d: i32, half: i32): i32 {
  const xnor = i32(2 * popcnt(d) + (~d & 1) > 8);
  let q = d ^ (d << 1);
  q ^= q << 2;
  q = (q ^ (q << 4) ^ (xnor * 0xaa)) & 0xff;
  const balance = popcnt(q) - 4;
  const inverted = select(xnor, i32((half ^ balance) >= 0), (half == 0) | (balance == 0));
  return (q ^ (inverted * 0x2ff)) | ((xnor ^ 1) << 8);
}
