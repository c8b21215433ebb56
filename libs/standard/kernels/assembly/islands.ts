// A packet's 36 bytes to its 32 characters and back.

const TERC4 = memory.data<u16>([
  0x29c, 0x263, 0x2e4, 0x2e2, 0x171, 0x11e, 0x18e, 0x13c, 0x2cc, 0x139, 0x19c, 0x2c6, 0x28e, 0x271, 0x163, 0x2c3,
]);
/** The packet, then as int32 the masks that `IslandBits` names. */
const PACKET = memory.data(36 + 12, 16);
/** Lanes 1 and 2 of a character, by two bits of each subpacket. */
const BODY_LANES = memory.data(256 * 4, 4);
/** Each TERC4 symbol's nibble, with INVALID for the others. */
const NIBBLES = memory.data(1024);
export const INVALID = 0x80;
const LANE_0 = memory.data(32, 16);

export function terc4Symbol(nibble: i32): i32 {
  return load<u16>(2 * nibble, TERC4);
}

/** `INVALID` for a symbol that is not TERC4. */
export function terc4Nibble(symbol: i32): i32 {
  return load<u8>(symbol & 0x3ff, NIBBLES);
}

function evenBits(pairs: i32): i32 {
  return (pairs & 1) | ((pairs >> 1) & 2) | ((pairs >> 2) & 4) | ((pairs >> 3) & 8);
}

memory.fill(NIBBLES, u8(INVALID), 1024);
for (let nibble = 0; nibble < 16; nibble++) store<u8>(terc4Symbol(nibble), nibble, NIBBLES);
for (let pairs = 0; pairs < 256; pairs++)
  store<i32>(4 * pairs, (terc4Symbol(evenBits(pairs)) << 10) | (terc4Symbol(evenBits(pairs >> 1)) << 20), BODY_LANES);

export function packetBytes(): usize {
  return PACKET;
}

export function encodePacket(from: i32, to: i32, syncs: i32, firstFlags: i32, words: usize): void {
  const header = load<i32>(PACKET);
  for (let t = from; t < to; t++) {
    const byte: usize = t >> 2;
    const bytes =
      i32(load<u8>(byte, PACKET + 4)) |
      (i32(load<u8>(byte, PACKET + 12)) << 8) |
      (i32(load<u8>(byte, PACKET + 20)) << 16) |
      (i32(load<u8>(byte, PACKET + 28)) << 24);
    // The multiplication gathers the four bytes' low two bits into the top byte.
    const pairs = (((bytes >> (2 * (t & 3))) & 0x03030303) * 0x01041040) >>> 24;
    const nibble = syncs | (((header >> t) & 1) << 2) | (((firstFlags >> t) & 1) << 3);
    store<i32>(words + 4 * t, terc4Symbol(nibble) | load<i32>(4 * pairs, BODY_LANES));
  }
}

/** Each bit of a nibble in a byte of its own. */
function spread(nibble: i32): i32 {
  return (nibble * 0x00204081) & 0x01010101;
}

/** Bit `bit` of lane 0's 32 nibbles. */
function lane0Bits(bit: i32): i32 {
  const low = i8x16.bitmask(i16x8.shl(v128.load(LANE_0), 7 - bit));
  return low | (i8x16.bitmask(i16x8.shl(v128.load(LANE_0, 16), 7 - bit)) << 16);
}

export function decodePacket(words: usize): bool {
  let all = 0;
  for (let byte = 0; byte < 8; byte++) {
    let bytes = 0;
    for (let t = 4 * byte + 4; t-- > 4 * byte;) {
      const word = load<i32>(words + 4 * t);
      const lane0 = terc4Nibble(word);
      const lane1 = terc4Nibble(word >> 10);
      const lane2 = terc4Nibble(word >> 20);
      all |= lane0 | lane1 | lane2;
      store<u8>(t, lane0, LANE_0);
      bytes = 4 * bytes + spread(lane1) + 2 * spread(lane2);
    }
    store<u8>(byte, bytes, PACKET + 4);
    store<u8>(byte, bytes >> 8, PACKET + 12);
    store<u8>(byte, bytes >> 16, PACKET + 20);
    store<u8>(byte, bytes >> 24, PACKET + 28);
  }
  store<i32>(PACKET, inline.always(lane0Bits(2)));
  store<i32>(PACKET, inline.always(lane0Bits(0)), 36);
  store<i32>(PACKET, inline.always(lane0Bits(1)), 40);
  store<i32>(PACKET, inline.always(lane0Bits(3)), 44);
  return (all & INVALID) == 0;
}
