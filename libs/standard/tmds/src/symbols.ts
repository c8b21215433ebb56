// The fixed 10-bit symbols of HDMI 1.4b. Bit 0 of a symbol is first on the wire.
// A character is the three lanes' symbols in one word: lane0 | lane1 << 10 | lane2 << 20.

export const LANES = 3;
export const SYMBOL_BITS = 10;
export const SYMBOL_MASK = 0x3ff;

/** Indexed by D1, D0: VSYNC and HSYNC on lane 0, CTL1 and CTL0 on lane 1, CTL3 and CTL2 on lane 2. */
export const CONTROL_SYMBOLS: readonly number[] = [0x354, 0x0ab, 0x154, 0x2ab];

export const TERC4_SYMBOLS: readonly number[] = [
  0x29c, 0x263, 0x2e4, 0x2e2, 0x171, 0x11e, 0x18e, 0x13c, 0x2cc, 0x139, 0x19c, 0x2c6, 0x28e, 0x271, 0x163, 0x2c3,
];

function invert(symbols: readonly number[]): Int8Array {
  const values = new Int8Array(SYMBOL_MASK + 1).fill(-1);
  symbols.forEach((symbol, value) => (values[symbol] = value));
  return values;
}

/** D1, D0 of each control symbol; -1 for every other symbol. */
export const CONTROL_VALUES = invert(CONTROL_SYMBOLS);
/** The nibble of each TERC4 symbol; -1 for every other symbol. */
export const TERC4_VALUES = invert(TERC4_SYMBOLS);

/** CTL3..0 in a control period. */
export const CTL_IDLE = 0b0000;
export const CTL_VIDEO_PREAMBLE = 0b0001;
export const CTL_ISLAND_PREAMBLE = 0b0101;

export const PREAMBLE_CHARACTERS = 8;
export const GUARD_CHARACTERS = 2;
export const PACKET_CHARACTERS = 32;
export const MAX_ISLAND_PACKETS = 18;
/** The shortest control period, its preamble included. */
export const MIN_CONTROL_CHARACTERS = 12;
/** The highest TMDS clock of HDMI 1.4b. */
export const MAX_TMDS_CLOCK_HZ = 340_000_000;

export function packCharacter(lane0: number, lane1: number, lane2: number): number {
  return lane0 | (lane1 << SYMBOL_BITS) | (lane2 << (2 * SYMBOL_BITS));
}

export function symbolOf(character: number, lane: number): number {
  return (character >>> (lane * SYMBOL_BITS)) & SYMBOL_MASK;
}

/** `syncs` holds the levels of HSYNC in bit 0 and VSYNC in bit 1. */
export function controlCharacter(syncs: number, ctl: number): number {
  return packCharacter(CONTROL_SYMBOLS[syncs], CONTROL_SYMBOLS[ctl & 3], CONTROL_SYMBOLS[ctl >> 2]);
}

/** D1D0 of a control character's lanes 0, 1 and 2, in two bits each. */
export function controlValuesOf(character: number): number {
  const values = CONTROL_VALUES;
  return values[symbolOf(character, 0)] | (values[symbolOf(character, 1)] << 2) | (values[symbolOf(character, 2)] << 4);
}

export const VIDEO_GUARD = packCharacter(0x2cc, 0x133, 0x2cc);

export function islandGuard(syncs: number): number {
  return packCharacter(TERC4_SYMBOLS[0b1100 | syncs], 0x133, 0x133);
}

/** Whether most lanes carry a control symbol: one damaged lane neither starts nor ends a control period. */
export function isControlCharacter(character: number): boolean {
  const lane0 = CONTROL_VALUES[character & SYMBOL_MASK];
  const lane1 = CONTROL_VALUES[(character >> SYMBOL_BITS) & SYMBOL_MASK];
  const lane2 = CONTROL_VALUES[(character >> (2 * SYMBOL_BITS)) & SYMBOL_MASK];
  return ((lane0 & lane1) | (lane0 & lane2) | (lane1 & lane2)) >= 0;
}
