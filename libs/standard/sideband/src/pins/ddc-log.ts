// What the transfers on DDC mean: an EDID being read, SCDC, or HDCP.
import { hex } from '@hdmi-lab/phrasing';
import { DDC_ADDRESS } from '../ddc/edid-rom';
import { isWritableScdcRegister, SCDC, SCDC_ADDRESS } from '../ddc/scdc';
import {
  announcedExtensions,
  BLOCK_BYTES,
  hasValidChecksum,
  headerMatches,
  joinBlocks,
  MIN_HEADER_MATCHES,
  toHex,
} from '../edid/bytes';
import { parseEdid } from '../edid/parse-edid';
import { HDCP_ADDRESS, hdcpStepOf } from './hdcp-exchange';
import type { I2cTransfer } from './i2c-monitor';
import type { PinFindings } from './pin-findings';

/** A read or a write of data. The write that only sets an offset is part of the read that follows it. */
export interface DdcAccess {
  readonly timeUs: number;
  readonly address: number;
  readonly direction: 'read' | 'write';
  readonly acknowledged: boolean;
  /** For an EDID, counted through its segments. */
  readonly offset: number;
  /** In hex. */
  readonly data: string;
  /** Such as `EDID block 1` or `SCDC tmdsConfig`. */
  readonly meaning: string;
}

export interface DdcSummary {
  readonly accessCount: number;
  /** The first 1000. */
  readonly accesses: readonly DdcAccess[];
  /** In hex: the EDID's blocks, up to the first that was not read whole. */
  readonly edid: string | null;
  /** Each value that the source wrote to TMDS_Config, up to 1000 changes. */
  readonly tmdsConfigs: readonly { readonly timeUs: number; readonly value: number }[];
  /** The version of HDCP whose authentication was begun. */
  readonly hdcp: '1.4' | '2.2' | null;
}

const MAX_LISTED = 1000;
const SEGMENT_BYTES = 256;

export function isDdcAddress(address: number): boolean {
  return [DDC_ADDRESS.edid, SCDC_ADDRESS, HDCP_ADDRESS].includes(address);
}

export class DdcLog {
  private readonly accesses: DdcAccess[] = [];
  private accessCount = 0;
  private readonly offsets = new Map<number, number>();
  private segment = 0;
  /** By block, the bytes that have been read. */
  private readonly edidBlocks = new Map<number, (number | undefined)[]>();
  private readonly tmdsConfigs: { timeUs: number; value: number }[] = [];
  private hdcp: DdcSummary['hdcp'] = null;

  constructor(private readonly findings: PinFindings) {}

  get summary(): DdcSummary {
    const { accessCount, accesses, tmdsConfigs, hdcp } = this;
    const blocks = this.wholeBlocks();
    return { accessCount, accesses, edid: blocks.length > 0 ? toHex(joinBlocks(blocks)) : null, tmdsConfigs, hdcp };
  }

  take(transfer: I2cTransfer): void {
    const { address, direction, bytes, isAcknowledged, startUs } = transfer;
    if (!isAcknowledged) {
      this.list(transfer, 0, [], 'no acknowledgment');
      // Sources probe for the segment pointer and for HDCP, which a sink need not have.
      if (address === DDC_ADDRESS.edid || address === SCDC_ADDRESS)
        this.findings.add('ddc.no-answer', 'warning', startUs, `nothing acknowledged address 0x${hex(address, 2)}`);
    } else if (address === DDC_ADDRESS.segmentPointer) {
      this.segment = bytes[0] ?? this.segment;
    } else {
      const [offset, data] = direction === 'write' ? [bytes[0], bytes.slice(1)] : [this.offsetOf(address), bytes];
      if (offset !== undefined) this.offsets.set(address, (offset + data.length) % SEGMENT_BYTES);
      if (data.length > 0) this.access(transfer, offset, data);
    }
    // HDCP's short read: a read without an offset is one of Ri'.
    if (transfer.endsInStop && (direction === 'read' || bytes.length > 1)) this.offsets.set(HDCP_ADDRESS, 0x08);
    if (transfer.endsInStop) this.segment = 0;
  }

  private offsetOf(address: number): number {
    return this.offsets.get(address) ?? 0;
  }

  private access(transfer: I2cTransfer, offset: number, data: readonly number[]): void {
    const { address, startUs } = transfer;
    if (address === DDC_ADDRESS.edid) return this.accessEdid(transfer, offset, data);
    if (address === SCDC_ADDRESS) return this.accessScdc(transfer, offset, data);
    if (address !== HDCP_ADDRESS) return this.list(transfer, offset, data, `address 0x${hex(address, 2)}`);
    const { name, version, flaw } = hdcpStepOf(offset, data);
    this.hdcp = version ?? this.hdcp;
    if (flaw) this.findings.add('hdcp.exchange', 'error', startUs, flaw);
    this.list(transfer, offset, data, `HDCP ${name}`);
  }

  private accessEdid(transfer: I2cTransfer, offset: number, data: readonly number[]): void {
    const placeOf = (index: number): number => this.segment * SEGMENT_BYTES + ((offset + index) % SEGMENT_BYTES);
    this.list(transfer, placeOf(0), data, `EDID block ${Math.floor(placeOf(0) / BLOCK_BYTES)}`);
    if (transfer.direction === 'write')
      return this.findings.add('ddc.protocol', 'error', transfer.startUs, 'the source wrote data to the EDID');
    data.forEach((byte, index) => {
      const [number, at] = [Math.floor(placeOf(index) / BLOCK_BYTES), placeOf(index) % BLOCK_BYTES];
      const block = this.edidBlocks.get(number) ?? Array<undefined>(BLOCK_BYTES).fill(undefined);
      this.edidBlocks.set(number, block);
      block[at] = byte;
      if (at < BLOCK_BYTES - 1 || block.includes(undefined) || hasValidChecksum(Uint8Array.from(block as number[])))
        return;
      this.findings.add('ddc.unreadable', 'warning', transfer.startUs, `EDID block ${number} had a wrong checksum`);
    });
  }

  private accessScdc(transfer: I2cTransfer, offset: number, data: readonly number[]): void {
    const { startUs, endUs, direction } = transfer;
    const [name] = Object.entries(SCDC).find(([, known]) => known === offset) ?? [`offset 0x${hex(offset, 2)}`];
    this.list(transfer, offset, data, `SCDC ${name}`);
    if (this.deniesScdc())
      this.findings.add('scdc.not-offered', 'warning', startUs, `${name} was used, but the EDID offers no SCDC`);
    if (direction === 'read') return;
    data.forEach((value, index) => {
      const isNew = this.tmdsConfigs.length < MAX_LISTED && value !== this.tmdsConfigs.at(-1)?.value;
      if (offset + index === SCDC.tmdsConfig && isNew) this.tmdsConfigs.push({ timeUs: endUs, value });
      if (isWritableScdcRegister(offset + index)) return;
      this.findings.add('scdc.read-only', 'error', startUs, `the source wrote to offset 0x${hex(offset + index, 2)}`);
    });
  }

  /** Only an EDID that was read to its end can. */
  private deniesScdc(): boolean {
    const blocks = this.wholeBlocks();
    if (blocks.length === 0 || headerMatches(blocks[0]) < MIN_HEADER_MATCHES) return false;
    return blocks.length > announcedExtensions(blocks) && !parseEdid(joinBlocks(blocks)).forumBlock?.scdc;
  }

  private wholeBlocks(): Uint8Array[] {
    const blocks: Uint8Array[] = [];
    for (let block; (block = this.edidBlocks.get(blocks.length)) && !block.includes(undefined);)
      blocks.push(Uint8Array.from(block as number[]));
    return blocks;
  }

  private list(transfer: I2cTransfer, offset: number, data: readonly number[], meaning: string): void {
    const { startUs: timeUs, address, direction, isAcknowledged: acknowledged } = transfer;
    if (this.accessCount++ < MAX_LISTED)
      this.accesses.push({ timeUs, address, direction, acknowledged, offset, data: toHex(data), meaning });
  }
}
