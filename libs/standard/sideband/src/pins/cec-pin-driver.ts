import type { Outgoing } from '../cec/cec-bus';
import { BIT_PERIOD_US, bitsOf, BLOCK_BITS, BROADCAST, LOW_US, START } from '../cec/cec-line';
import { bytesOf, CecMonitor, type HeardFrame } from './cec-monitor';
import type { PinFindings } from './pin-findings';

/** Longer than the signal free time of any initiator, so that the other end always goes first. */
export const YIELDING_US = 10 * BIT_PERIOD_US;
const MESSAGE_ATTEMPTS = 2;

/** What a driver needs of the device behind it. */
export interface CecPinHost {
  readonly logicalAddress: number;
  readonly outbox: Outgoing[];
  /** Each frame of the other end. */
  onFrame(bytes: readonly number[], outcome: HeardFrame['outcome'], timeUs: number): void;
  isAbsent(address: number): boolean;
}

/** Puts a device on a CEC line, bit by bit: it acknowledges its address, and sends its frames when the line is free. */
export class CecPinDriver {
  readonly monitor: CecMonitor;
  /** Of the line. */
  edgeUs = 0;
  private line = 1;
  private nowUs = 0;
  private releaseUs = 0;
  private sending?: { readonly bits: readonly number[]; sent: number; nextUs: number };
  private attempts = 0;

  constructor(
    private readonly host: CecPinHost,
    findings: PinFindings,
  ) {
    this.monitor = new CecMonitor(findings, {
      onFrame: (bytes, outcome) =>
        this.sending ? this.conclude(outcome === 'ok') : host.onFrame(bytes, outcome, this.nowUs),
      isAbsent: (address) => host.isAbsent(address),
    });
  }

  /** What it does to the line: 0 pulls it low, and 1 lets it go. */
  get level(): number {
    return Number(this.nowUs >= this.releaseUs);
  }

  /** When it next does something of its own accord. */
  get wakeUs(): number {
    if (this.level === 0) return this.releaseUs;
    if (this.line === 0) return Infinity;
    return this.sending?.nextUs ?? Math.max(this.host.outbox.at(0)?.readyUs ?? Infinity, this.edgeUs + YIELDING_US);
  }

  /** Takes what the other end does to the line from a time on, or else the line's own level. */
  change(timeUs: number, theirs: number): void {
    this.nowUs = timeUs;
    this.follow(theirs);
    if (this.line === 0 || timeUs < this.wakeUs) return;
    this.sendBit();
    this.follow(theirs);
  }

  private follow(theirs: number): void {
    const line = theirs & this.level;
    if (line === this.line) return;
    [this.line, this.edgeUs] = [line, this.nowUs];
    this.monitor.change(this.nowUs, line);
    const { bits = [] } = this.monitor;
    if (line === 1 || this.sending || bits.length % BLOCK_BITS !== BLOCK_BITS - 1) return;
    const destination = bytesOf([...bits, 1])[0] & 15;
    if (destination === this.host.logicalAddress && destination !== BROADCAST) this.pull(LOW_US.zero);
  }

  private sendBit(): void {
    const { sending, nowUs } = this;
    if (!sending) {
      this.sending = { bits: bitsOf(this.host.outbox[0].bytes), sent: 0, nextUs: nowUs + START.periodUs };
      return this.pull(START.lowUs);
    }
    const { bits } = this.monitor;
    const isOurs = (bit: number, at: number): boolean => at % BLOCK_BITS === BLOCK_BITS - 1 || bit === sending.bits[at];
    // The other end has won the arbitration, or has broken in.
    if (bits?.length !== sending.sent || !bits.every(isOurs)) return this.conclude(false);
    sending.nextUs += BIT_PERIOD_US;
    this.pull(sending.bits[sending.sent++] ? LOW_US.one : LOW_US.zero);
  }

  private pull(lowUs: number): void {
    this.releaseUs = this.nowUs + lowUs;
  }

  private conclude(isAccepted: boolean): void {
    const { outbox } = this.host;
    this.sending = undefined;
    if (!isAccepted && outbox[0].bytes.length > 1 && ++this.attempts < MESSAGE_ATTEMPTS) return;
    this.attempts = 0;
    outbox.shift()?.done?.(isAccepted ? 'ok' : 'nack', this.nowUs);
  }
}
