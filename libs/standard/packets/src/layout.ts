// Most packets are only bit fields, so each type is a table, from which its builder and parser follow.
import { LabError } from '@hdmi-lab/errors';
import { sealPacket } from './bch';
import { bodyOffset, PACKET_BYTES, subpacketOffset, SUBPACKETS, type Packet } from './packet';

/** Byte numbers for fields of the header; those of the body count from PB0. */
export const HB1 = -2;
export const HB2 = -1;

/** A number by its byte, lowest bit and width, running on into later bytes; or a run of whole bytes. */
type Field = readonly [byte: number, bit: number, bits: number] | { readonly byte: number; readonly bytes: number };
type Fields = Readonly<Record<string, Field>>;
export type ValuesOf<F extends Fields> = { [Name in keyof F]: F[Name] extends readonly number[] ? number : number[] };

export interface PacketCodec<Values> {
  /** Fields left out are zero. Checksum and parity are filled in. */
  build(values?: Partial<Values>): Packet;
  parse(packet: Packet): Values;
  /** Names the first byte, such as `PB1`, with a bit set that no field has. */
  findReservedBits(packet: Packet): string | undefined;
}

interface Layout<F> {
  readonly type: number;
  readonly infoFrame?: { readonly version: number; readonly length: number };
  /** Whether subpackets 1 to 3 are copies of subpacket 0. */
  readonly repeated?: boolean;
  readonly fields: F;
}

const offsetOf = (byte: number): number => (byte < 0 ? byte + 3 : bodyOffset(byte));

export function infoFrameLength(packet: Packet): number {
  return packet[2] & 0x1f;
}

/** HB0..2 and PB0..PB(length), modulo 256: zero in a sound InfoFrame. */
export function infoFrameSum(packet: Packet): number {
  let sum = packet[0] + packet[1] + packet[2];
  for (let index = 0; index <= Math.min(infoFrameLength(packet), 27); index++) sum += packet[bodyOffset(index)];
  return sum & 0xff;
}

/** Writes the checksum, then the parity bytes. */
export function sealInfoFrame(packet: Packet): Packet {
  packet[bodyOffset(0)] -= infoFrameSum(packet);
  return sealPacket(packet);
}

export function repeatSubpacket(packet: Packet): Packet {
  for (let k = 1; k < SUBPACKETS; k++) packet.copyWithin(subpacketOffset(k), subpacketOffset(0), subpacketOffset(1));
  return packet;
}

function writeField(packet: Packet, name: string, field: Field, value: number | number[]): void {
  if ('bytes' in field) {
    const bytes = value as number[];
    if (bytes.length > field.bytes)
      throw new LabError('input', `${name} has ${bytes.length} bytes; the limit is ${field.bytes}`);
    bytes.forEach((byte, index) => writeField(packet, name, [field.byte + index, 0, 8], byte));
    return;
  }
  const [byte, bit, bits] = field;
  const number = value as number;
  if (!Number.isInteger(number) || number < 0 || number >= 2 ** bits) {
    throw new LabError('input', `${name} is ${number}, which does not fit its ${bits} bits`);
  }
  for (let done = 0; done < bit + bits; done += 8) packet[offsetOf(byte + done / 8)] |= (number << bit) >>> done;
}

function readField(packet: Packet, field: Field): number | number[] {
  if ('bytes' in field) {
    const bytes: number[] = [];
    while (bytes.length < field.bytes) bytes.push(packet[offsetOf(field.byte + bytes.length)]);
    return bytes;
  }
  const [byte, bit, bits] = field;
  let value = 0;
  for (let done = 0; done < bit + bits; done += 8) value |= packet[offsetOf(byte + done / 8)] << done;
  return (value << (32 - bit - bits)) >>> (32 - bits);
}

export function definePacket<F extends Fields>({
  type,
  infoFrame,
  repeated,
  fields,
}: Layout<F>): PacketCodec<ValuesOf<F>> {
  const entries = Object.entries(fields);
  const known = new Uint8Array(PACKET_BYTES);
  for (const [name, field] of entries) {
    writeField(known, name, field, 'bytes' in field ? Array<number>(field.bytes).fill(0xff) : 2 ** field[2] - 1);
  }
  if (repeated) repeatSubpacket(known);
  if (infoFrame) [known[1], known[2], known[bodyOffset(0)]] = [0xff, 0x1f, 0xff];

  return {
    build(values = {}) {
      const packet = new Uint8Array(PACKET_BYTES);
      packet[0] = type;
      for (const [name, field] of entries)
        if (values[name] !== undefined) writeField(packet, name, field, values[name]);
      if (repeated) repeatSubpacket(packet);
      if (!infoFrame) return sealPacket(packet);
      packet[1] ||= infoFrame.version;
      packet[2] ||= infoFrame.length;
      return sealInfoFrame(packet);
    },
    parse(packet) {
      const values: Record<string, number | number[]> = {};
      for (const [name, field] of entries) values[name] = readField(packet, field);
      return values as ValuesOf<F>;
    },
    findReservedBits(packet) {
      for (let byte = HB1; byte < 28; byte++) {
        if (packet[offsetOf(byte)] & ~known[offsetOf(byte)]) return byte < 0 ? `HB${byte + 3}` : `PB${byte}`;
      }
      return undefined;
    },
  };
}
