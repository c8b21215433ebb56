// Holds what a receiver shows of the packets against those on the wire.
import { hex } from '@hdmi-lab/phrasing';
import type { Wiring } from '@hdmi-lab/binding';
import { ACR, AVI, PACKET_TYPES, packetTypeName, subpacketOffset, SUBPACKETS, type Packet } from '@hdmi-lab/packets';
import { GUARD_CHARACTERS, PACKET_CHARACTERS } from '@hdmi-lab/tmds';
import type { LoopLog } from '../loop-log';
import { SHOWN_FIELDS } from '../program/receiver';
import type { DesignDevice } from './design-device';

interface Timed {
  readonly character: number;
  readonly type: number;
  /** The header and the subpackets without their parity, in hexadecimal. */
  readonly text: string;
}

/** A design may deal with these itself, and show none of them. */
const OPTIONAL_TYPES: readonly number[] = [
  PACKET_TYPES.acr,
  PACKET_TYPES.audioSample,
  PACKET_TYPES.hbr,
  PACKET_TYPES.oneBitAudio,
];
/** A packet that has not shown by then is lost. */
const MAX_LATENCY_CHARACTERS = 4000;

function timed(character: number, header: readonly number[], subpackets: readonly (readonly number[])[]): Timed {
  return {
    character,
    type: header[0],
    text: [header, ...subpackets].map((bytes) => bytes.map((byte) => hex(byte, 2)).join('')).join(' '),
  };
}

const bytesOf = (value: bigint, count: number): number[] =>
  Array.from({ length: count }, (_, at) => Number((value >> BigInt(8 * at)) & 255n));

export class PacketJudge {
  private sent: Timed[] = [];
  private readonly shownTypes = new Set<number>();
  private readonly latest = new Map<number, Packet>();
  private readonly isBitByBit: boolean;

  constructor(
    private readonly wiring: Wiring,
    private readonly device: DesignDevice,
    private readonly log: LoopLog,
  ) {
    const { packets, index } = wiring;
    this.isBitByBit = !!packets && !!packets.header && index.bits(packets.header).length === 1;
  }

  onSent(character: number, packet: Packet): void {
    const subpackets = Array.from({ length: SUBPACKETS }, (_, k) => [
      ...packet.subarray(subpacketOffset(k), subpacketOffset(k) + 7),
    ]);
    this.latest.set(packet[0], packet.slice());
    if (packet[0] !== PACKET_TYPES.null && this.wiring.packets && this.wiring.packets.valid)
      this.sent.push(timed(character, [...packet.subarray(0, 3)], subpackets));
  }

  /** The design is ahead of the sink that listens, so only what it showed before `character` is judged. */
  judgeUntil(character: number): void {
    for (let shown; (shown = this.nextShown(character));) if (shown.type !== PACKET_TYPES.null) this.judge(shown);
  }

  finish(character: number): void {
    this.judgeUntil(Infinity);
    this.lose(this.sent.filter((packet) => packet.character < character - MAX_LATENCY_CHARACTERS));
    const [avi, acr] = [this.latest.get(PACKET_TYPES.avi), this.latest.get(PACKET_TYPES.acr)];
    const wanted = { vic: avi && AVI.parse(avi).VIC, format: avi && AVI.parse(avi).Y, ...(acr && ACR.parse(acr)) };
    const ports = { ...(this.wiring.audio || {}), ...(this.wiring.packets || {}) };
    SHOWN_FIELDS.forEach((key, at) => {
      const [shown, sent] = [this.device.fields[at], wanted[key]];
      if (!ports[key] || sent === undefined) return;
      this.log.check('loop.packets');
      // A measured CTS alternates between two values.
      if (Math.abs(shown - sent) > Number(key === 'cts'))
        this.log.raise('loop.packets', character, () => ({
          measured: `${ports[key]} is ${shown} at the end`,
          expected: `${sent}`,
        }));
    });
  }

  private nextShown(before: number): Timed | undefined {
    const { packets } = this.device;
    const count = this.isBitByBit ? PACKET_CHARACTERS : 1;
    if (packets.length < count || packets[count - 1].character >= before) return undefined;
    // Bits that do not make a whole packet must not put the next one out of step.
    const gap = packets.slice(0, count).findIndex(({ character }, at) => character !== packets[0].character + at);
    const events = packets.splice(0, gap > 0 ? gap : count);
    // Such a design may keep `valid` high into the trailing guard band.
    if (this.isBitByBit && events.length <= GUARD_CHARACTERS) return this.nextShown(before);
    const gather = (field: number, bits: number): bigint =>
      events.reduce((value, { words }, at) => value | (BigInt(words[field]) << BigInt(bits * at)), 0n);
    const subpackets = [1, 3, 5, 7].map((field) => bytesOf(gather(field, 2) | (gather(field + 1, 0) << 32n), 7));
    return timed(events[0].character, bytesOf(gather(0, 1), 3), subpackets);
  }

  private judge(shown: Timed): void {
    const { sent, log } = this;
    const isRecent = ({ character }: Timed): boolean =>
      character <= shown.character && character > shown.character - MAX_LATENCY_CHARACTERS;
    const at = sent.findIndex((packet) => isRecent(packet) && packet.text === shown.text);
    log.check('loop.packets');
    this.shownTypes.add(shown.type);
    if (at >= 0) return this.lose(sent.splice(0, at + 1).slice(0, -1));
    const meant = sent.find((packet) => isRecent(packet) && packet.type === shown.type) ?? sent.find(isRecent);
    log.raise('loop.packets', shown.character, () => ({ measured: shown.text, expected: meant?.text ?? 'no packet' }));
  }

  private lose(packets: readonly Timed[]): void {
    for (const { character, type } of packets)
      if (!OPTIONAL_TYPES.includes(type) || this.shownTypes.has(type))
        this.log.raise('loop.packets', character, () => ({
          measured: `a packet of the type ${packetTypeName(type)} never came out`,
          expected: 'every packet',
        }));
  }
}
