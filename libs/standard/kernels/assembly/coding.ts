// What the encoder and the decoder share. Disparity is always even, so the kernels count it in halves.

const PINNED = memory.data(16, 16);

/**
 * A constant that stays in a register. V8 moves anything that it can compute into the loop that uses it, and there
 * builds a vector from two 64-bit halves each time round. It leaves a load where it is.
 */
export function pinned(value: v128): v128 {
  v128.store(PINNED, value);
  return v128.load(PINNED);
}

export function encodeSymbol(d: i32, half: i32): i32 {
  // More than four ones, or four with d0 low: that is four or more above d0.
  const xnor = i32(popcnt(d >> 1) >= 4);
  let q = d ^ (d << 1);
  q ^= q << 2;
  q = (q ^ (q << 4) ^ (xnor * 0xaa)) & 0xff;
  const balance = popcnt(q) - 4;
  const inverted = select(xnor, i32((half ^ balance) >= 0), (half == 0) | (balance == 0));
  return (q ^ (inverted * 0x2ff)) | ((xnor ^ 1) << 8);
}

export function decodeByte(symbol: i32): i32 {
  const q = symbol ^ (((symbol >> 9) & 1) * 0xff);
  return (q ^ (q << 1) ^ (symbol & 0x100 ? 0 : 0xfe)) & 0xff;
}
