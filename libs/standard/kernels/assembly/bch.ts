// The five parity bytes of a packet.

const GENERATOR = 0x83;
const STEPS = memory.data(256);

for (let byte = 0; byte < 256; byte++) {
  let register = byte;
  for (let bit = 0; bit < 8; bit++) register = (register >> 1) ^ (register & 1 ? GENERATOR : 0);
  store<u8>(byte, register, STEPS);
}

function parityOf(block: usize, bytes: usize): i32 {
  let register = 0;
  for (let at = block; at < block + bytes; at++) register = load<u8>(register ^ load<u8>(at), STEPS);
  return register;
}

export function sealPacket(packet: usize): void {
  store<u8>(packet, inline.always(parityOf(packet, 3)), 3);
  for (let at = packet + 4; at < packet + 36; at += 8)
    if (load<i64>(at) != 0) store<u8>(at, inline.always(parityOf(at, 7)), 7);
}

/** A block with its own parity after it has a parity of zero. */
export function isSoundPacket(packet: usize): bool {
  let wrong = inline.always(parityOf(packet, 4));
  for (let at = packet + 4; at < packet + 36; at += 8) if (load<i64>(at) != 0) wrong |= inline.always(parityOf(at, 8));
  return wrong == 0;
}
