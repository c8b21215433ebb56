import { hasSubpacket, readSubframe, signedPcm } from '@hdmi-lab/audio';
import { hex, suggest } from '@hdmi-lab/phrasing';
import { LabError } from '@hdmi-lab/errors';
import {
  bodyOf,
  codecFor,
  infoFrameSum,
  isInfoFrame,
  PACKET_TYPES,
  packetTypeName,
  type Packet,
  type PacketFields,
} from '@hdmi-lab/packets';
import type { ReceivedPacket } from '@hdmi-lab/sink';
import type { StreamPosition } from './frame-map';
import type { Watcher } from './rule';

export interface PacketEntry extends StreamPosition {
  readonly type: string;
  /** HB0..2 and PB0..27, in hex. */
  readonly header: string;
  readonly body: string;
  readonly fields: PacketFields;
  readonly error?: 'bch' | 'checksum';
}

const hexOf = (bytes: Uint8Array): string => Array.from(bytes, (byte) => hex(byte, 2)).join('');

function fieldsOf(packet: Packet): PacketFields {
  const fields = codecFor(packet)?.parse(packet) ?? {};
  if (packet[0] !== PACKET_TYPES.audioSample) return fields;
  const { layout, present, blockStart, flat } = fields;
  const samples = [0, 1, 2, 3]
    .filter((k) => hasSubpacket(packet, k))
    .flatMap((k) => [0, 1].map((side) => signedPcm(readSubframe(packet, k, side))));
  return { layout, present, blockStart, flat, samples };
}

export function packetEntryOf({ packet, damaged }: ReceivedPacket, place: StreamPosition): PacketEntry {
  const error = damaged ? 'bch' : isInfoFrame(packet[0]) && infoFrameSum(packet) !== 0 ? 'checksum' : undefined;
  const [header, body] = [hexOf(packet.subarray(0, 3)), hexOf(bodyOf(packet))];
  return {
    ...place,
    type: packetTypeName(packet[0]),
    header,
    body,
    fields: fieldsOf(packet),
    ...(error && { error }),
  };
}

function typeOf(name: string): number {
  const type =
    Object.entries(PACKET_TYPES).find(([known]) => known.toLowerCase() === name.toLowerCase())?.[1] ??
    (/^0x[\da-f]{1,2}$/i.test(name) ? Number(name) : undefined);
  const names = Object.keys(PACKET_TYPES);
  if (type === undefined)
    throw new LabError(
      'input',
      `there is no packet type "${name}".${suggest(name, names)} Allowed: ${names.join(', ')}, or a number such as 0x86`,
    );
  return type;
}

/** A packet waits for the end of a line, by when its frame and line are known. More than a blanking holds do not. */
const MAX_WAITING_PACKETS = 8192;

/** Decodes the packets of the named types, or else all but sound null packets. */
export function createPacketLog(
  names: readonly string[] | undefined,
  onEntry: (entry: PacketEntry) => void,
): (locate: (character: number) => StreamPosition) => Watcher {
  const types = names?.map(typeOf);
  return (locate) => {
    const waiting: ReceivedPacket[] = [];
    let isLineKnown = false;
    const flush = (): void => {
      for (const received of waiting.splice(0)) onEntry(packetEntryOf(received, locate(received.start)));
    };
    return {
      onPacket(received) {
        const [type] = received.packet;
        if (types ? !types.includes(type) : type === PACKET_TYPES.null && !received.damaged) return;
        if (waiting.push({ ...received, packet: received.packet.slice() }) >= MAX_WAITING_PACKETS) flush();
      },
      onGap({ timing }) {
        isLineKnown ||= timing !== undefined;
      },
      onVideo() {
        if (isLineKnown) flush();
      },
      onEnd: flush,
    };
  };
}

/** One line of the log. Byte fields that are all zeros are left out. */
export function describePacket({ character, frame, line, type, header, body, fields, error }: PacketEntry): string {
  const shown = Object.entries(fields).flatMap(([name, value]) => {
    if (typeof value === 'number' || name === 'samples') return `${name}=${value}`;
    const bytes = Uint8Array.from(value).subarray(0, value.findLastIndex(Boolean) + 1);
    const isText = bytes.every((byte) => byte >= 0x20 && byte < 0x7f);
    return bytes.length === 0 ? [] : `${name}=${isText ? JSON.stringify(String.fromCharCode(...bytes)) : hexOf(bytes)}`;
  });
  const place = `${String(character).padStart(10)}  ${`${frame}:${line}`.padEnd(8)}`;
  return `${place} ${type.padEnd(14)} ${error ? `BAD ${error.toUpperCase()} ` : ''}${shown.length > 0 ? shown.join(' ') : `${header} ${body}`}`;
}
