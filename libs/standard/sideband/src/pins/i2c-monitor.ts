import { hex } from '@hdmi-lab/phrasing';
import { I2cEdges } from './i2c-edges';
import { I2cTiming } from './i2c-timing';
import type { PinFindings } from './pin-findings';

/** From a START to the next START or STOP. */
export interface I2cTransfer {
  readonly startUs: number;
  readonly endUs: number;
  readonly address: number;
  readonly direction: 'read' | 'write';
  /** Whether the address was. */
  readonly isAcknowledged: boolean;
  readonly bytes: readonly number[];
  readonly endsInStop: boolean;
}

/** Above the largest message of HDCP, 534 bytes. Further bytes of a transfer are not kept. */
const MAX_TRANSFER_BYTES = 1024;

/** Listens to SCL and SDA, gives each transfer, and checks the bus's rules. */
export class I2cMonitor {
  private readonly edges = new I2cEdges();
  private readonly timing: I2cTiming;
  private startUs?: number;
  private bytes: number[] = [];
  private acknowledged = { first: false, last: false };
  private bits = 0;
  private byte = 0;

  constructor(
    private readonly findings: PinFindings,
    private readonly onTransfer: (transfer: I2cTransfer) => void,
  ) {
    this.timing = new I2cTiming(findings);
  }

  /** The levels at the start of a recording, which are no edges. */
  preset(scl: number, sda: number): void {
    Object.assign(this.edges, { scl, sda });
  }

  /** Takes the levels of the lines, 0 or 1, from a time on. */
  change(timeUs: number, scl: number, sda: number): void {
    for (const edge of this.edges.take(scl, sda)) {
      // A START that nothing follows before its STOP is a line leaving reset, or a master freeing the bus.
      if (edge === 'stop' && this.bytes.length === 0 && this.bits <= 1) this.startUs = undefined;
      this.timing.take(edge, timeUs, this.startUs !== undefined);
      if (edge === 'rise' && this.startUs !== undefined) this.takeBit(sda);
      if (edge !== 'start' && edge !== 'stop') continue;
      this.checkEnd(timeUs, edge);
      this.close(timeUs, edge === 'stop');
      this.startUs = edge === 'start' ? timeUs : undefined;
    }
  }

  /** Gives the transfer that the recording's end cut off, if there is one. */
  finish(timeUs: number): void {
    this.close(timeUs, false);
  }

  private takeBit(level: number): void {
    if (this.bits++ < 8) {
      this.byte = ((this.byte << 1) | level) & 0xff;
      return;
    }
    this.acknowledged.last = level === 0;
    if (this.bytes.length === 0) this.acknowledged.first = level === 0;
    if (this.bytes.length <= MAX_TRANSFER_BYTES) this.bytes.push(this.byte);
    this.bits = 0;
  }

  private checkEnd(timeUs: number, edge: 'start' | 'stop'): void {
    const { bytes, bits, acknowledged } = this;
    if (this.startUs === undefined || bytes.length === 0) return;
    const complain = (message: string): void => this.findings.add('ddc.protocol', 'error', timeUs, message);
    // SCL rises once before any START or STOP.
    if (bits > 1) complain(`a ${edge.toUpperCase()} came after ${bits - 1} bits of a byte`);
    else if (bytes[0] & 1 && bytes.length > 1 && acknowledged.last)
      complain(`the master acknowledged the last byte that it read from 0x${hex(bytes[0] >> 1, 2)}`);
  }

  private close(endUs: number, endsInStop: boolean): void {
    const { startUs } = this;
    const [header, ...bytes] = this.bytes;
    [this.bytes, this.bits] = [[], 0];
    if (startUs === undefined || header === undefined) return;
    const direction = header & 1 ? 'read' : 'write';
    const isAcknowledged = this.acknowledged.first;
    this.onTransfer({ startUs, endUs, address: header >> 1, direction, isAcknowledged, bytes, endsInStop });
  }
}
