// Ports as the values that the harness deals in.
import { lanesOf, type Wiring } from '@hdmi-lab/binding';
import { invert, split, type Bits } from '@hdmi-lab/design';
import { placed, type Field } from '@hdmi-lab/harness';
import { SYMBOL_BITS } from '@hdmi-lab/tmds';

/** A value of `width` bits whose top is the port's. Bits that only one of them has are left out. */
export function leftJustified(bits: Bits, width: number): Field {
  return Array.from({ length: width }, (_, place) => bits[bits.length - width + place]);
}

/** The top bytes of a pixel's three components, or with `byte` 1 the next ones. That of lane 0 is lowest. */
export function bytesOf(components: readonly Bits[], byte: 0 | 1): Field {
  return placed(
    ...components.map((bits, lane) => [8 * lane, leftJustified(bits, 16).slice(8 - 8 * byte, 16 - 8 * byte)] as const),
  );
}

/** A flag that is one bit for the whole clock, or one for each pixel. */
export const slotOf = (bits: Bits, slot: number): Bits => bits.slice(bits.length > 1 ? slot : 0).slice(0, 1);

/** A transmitter's clock lane, cut as the other lanes are. A pin beside lanes that are not pins says nothing of them. */
export function clockFieldsOf({ index, link, laneBits }: Wiring): Field[] {
  const bits = link.clock ? index.bits(link.clock) : [];
  if (bits.length !== laneBits) return [];
  const slots = split(bits, Math.ceil(laneBits / SYMBOL_BITS));
  return slots.map((slot) => (link.bitOrder === 'msb-first' ? slot.toReversed() : slot));
}

/** A field for each symbol of a clock, or one of a few bits, with the lanes placed as in a character. */
export function linkFieldsOf(
  { index, link, laneBits }: Wiring,
  references: readonly string[],
  isInverted = false,
): Field[] {
  const slots = Math.ceil(laneBits / SYMBOL_BITS);
  const lanes = lanesOf(index, references).map((bits) => split(isInverted ? invert(bits) : bits, slots));
  const inOrder = (bits: Bits): Bits => (link.bitOrder === 'msb-first' ? bits.toReversed() : bits);
  return Array.from({ length: slots }, (_, slot) =>
    placed(...lanes.map((parts, lane) => [SYMBOL_BITS * lane, inOrder(parts[slot])] as const)),
  );
}
