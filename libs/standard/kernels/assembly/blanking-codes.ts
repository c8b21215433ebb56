// The symbols of blanking that scrambling works with.
import { INVALID, terc4Nibble, terc4Symbol } from './islands';

export const CONTROL = memory.data<u16>([0x354, 0x0ab, 0x154, 0x2ab]);
/** The scrambled control symbols, when they are not inverted. */
export const CODES = memory.data<u8>(
  [0x17, 0x1b, 0x1d, 0x1e, 0x27, 0x33, 0x39, 0x3c, 0x47, 0x63, 0x71, 0x78, 0x87, 0xc3, 0xe1, 0xf0],
  16,
);
/** Of lanes 1 and 2, in any guard band but video's lane 2. */
export const GUARD = 0x133;
export const ISLAND_GUARDS = (GUARD << 10) | (GUARD << 20);
const CODE_OF = memory.data(1024);
const VALUE_OF = memory.data(1024);

memory.fill(CODE_OF, u8(INVALID), 1024);
memory.fill(VALUE_OF, u8(INVALID), 1024);
for (let code = 0; code < 16; code++) {
  store<u8>(load<u8>(code, CODES), code, CODE_OF);
  store<u8>(i32(load<u8>(code, CODES)) ^ 0x3ff, code, CODE_OF);
}
for (let value = 0; value < 4; value++) store<u8>(load<u16>(2 * value, CONTROL), value, VALUE_OF);

/** This and the next give `INVALID` for any other symbol. */
export function controlValue(symbol: i32): i32 {
  return load<u8>(symbol & 0x3ff, VALUE_OF);
}

export function scrambledCode(symbol: i32): i32 {
  return load<u8>(symbol & 0x3ff, CODE_OF);
}

/** Scrambles or descrambles a TERC4 symbol. */
export function keyedTerc4(symbol: i32, key: i32): i32 {
  return terc4Symbol((terc4Nibble(symbol) ^ key) & 15);
}

export function isAllTerc4(word: i32): bool {
  return ((terc4Nibble(word) | terc4Nibble(word >> 10) | terc4Nibble(word >> 20)) & INVALID) == 0;
}
