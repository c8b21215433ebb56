import { BIT_PERIOD_US, BLOCK_BITS, BROADCAST, judgeDataBit, judgeStartBit, LOW_US, SAMPLE_US } from '../cec/cec-line';
import { SIGNAL_FREE } from '../cec/cec-bus';
import { messageNameOf } from '../cec/opcodes';
import { toHex } from '../edid/bytes';
import { microseconds, type PinFindings } from './pin-findings';

export interface HeardFrame {
  readonly startUs: number;
  /** In hex, with colons between. */
  readonly bytes: string;
  readonly message: string;
  /** `cut`: it stopped before its last block. */
  readonly outcome: 'ok' | 'nack' | 'cut';
}

const MAX_LISTED_FRAMES = 1000;
const MAX_BLOCKS = 16;
/** Halfway from a zero to a start bit. */
const LONGEST_DATA_LOW_US = (LOW_US.zero + LOW_US.error) / 2;
/** A bit that has not come by then is not coming. */
const GIVEN_UP_US = 2 * BIT_PERIOD_US;

export interface CecListener {
  onFrame?(bytes: readonly number[], outcome: HeardFrame['outcome']): void;
  /** Whether nobody is known to have a logical address, so that a frame to it is lost through no fault. */
  isAbsent?(address: number): boolean;
}

/** Listens to the CEC line, gives its frames, and checks their timing. */
export class CecMonitor {
  readonly frames: HeardFrame[] = [];
  frameCount = 0;
  private level = 1;
  private fallUs = -Infinity;
  private lowUs = 0;
  private open?: { readonly startUs: number; readonly bits: number[]; readonly mayBeError: boolean };
  private last?: {
    readonly header: number;
    readonly endUs: number;
    readonly failures: number;
    readonly frame: HeardFrame;
  };

  constructor(
    private readonly findings: PinFindings,
    private readonly listener: CecListener = {},
  ) {}

  /** The bits so far of the frame that is on the line. */
  get bits(): readonly number[] | undefined {
    return this.open?.bits;
  }

  change(timeUs: number, level: number): void {
    if (level === this.level) return;
    this.level = level;
    if (level === 0) this.fall(timeUs);
    else this.rise(timeUs);
  }

  finish(): void {
    this.close('cut', false);
    this.giveUp();
  }

  /** A bit's period is known only when the next begins. */
  private fall(timeUs: number): void {
    const { open, fallUs, lowUs } = this;
    const periodUs = timeUs - fallUs;
    if (open && periodUs > GIVEN_UP_US + (open.bits.length === 0 ? BIT_PERIOD_US : 0)) this.close('cut', true);
    else if (open)
      this.complain(open.bits.length === 0 ? judgeStartBit(lowUs, periodUs) : judgeDataBit(lowUs, periodUs));
    this.fallUs = timeUs;
  }

  private rise(timeUs: number): void {
    const { open, fallUs } = this;
    this.lowUs = Math.round(timeUs - fallUs);
    if (this.lowUs > LONGEST_DATA_LOW_US) {
      this.close('cut', true);
      this.open = { startUs: fallUs, bits: [], mayBeError: open !== undefined };
      return;
    }
    if (!open) return;
    const { bits } = open;
    if (bits.push(Number(this.lowUs <= SAMPLE_US)) % BLOCK_BITS !== 0) return;
    const [isLast, ack] = bits.slice(-2);
    // A low acknowledgment bit accepts a directed frame, and rejects a broadcast.
    const isAccepted = ack === Number((bytesOf(bits)[0] & 15) === BROADCAST);
    if (isAccepted && !isLast && bits.length < MAX_BLOCKS * BLOCK_BITS) return;
    this.complain(judgeDataBit(this.lowUs, BIT_PERIOD_US));
    this.close(!isAccepted ? 'nack' : isLast ? 'ok' : 'cut', true);
  }

  private complain(message: string | undefined): void {
    if (message) this.findings.add('cec.bit-timing', 'error', this.fallUs, message);
  }

  private close(outcome: HeardFrame['outcome'], isSure: boolean): void {
    const { open, last } = this;
    this.open = undefined;
    const bytes = bytesOf(open?.bits ?? []);
    if (!open || (open.bits.length === 0 && (open.mayBeError || !isSure))) return;
    if (outcome === 'cut' && isSure)
      this.findings.add('cec.collision', 'warning', open.startUs, `a frame stopped after ${open.bits.length} bits`);
    if (bytes.length === 0) return;

    const isPoll = open.bits[BLOCK_BITS - 2] === 1;
    const message = bytes.length > 1 || isPoll ? messageNameOf(bytes, true) : 'a header alone';
    const frame = { startUs: open.startUs, bytes: toHex(bytes, ':'), message, outcome };
    if (this.frameCount++ < MAX_LISTED_FRAMES) this.frames.push(frame);
    if (last) this.checkSignalFree(open.startUs - last.endUs, last, bytes[0]);
    const isRetry = last?.header === bytes[0] && !isPoll;
    if (!isRetry) this.giveUp();
    const isFailure = outcome === 'nack' && !isPoll && !this.listener.isAbsent?.(bytes[0] & 15);
    const failures = isFailure ? (isRetry ? last.failures : 0) + 1 : 0;
    this.last = { header: bytes[0], endUs: this.fallUs, failures, frame };
    this.listener.onFrame?.(bytes, outcome);
  }

  /** The time counts from the start of the last bit. Unregistered devices, and those that poll, share their address. */
  private checkSignalFree(freeUs: number, last: NonNullable<CecMonitor['last']>, header: number): void {
    const initiator = header >> 4;
    const isSame = initiator === last.header >> 4;
    const isKnown = initiator !== BROADCAST && initiator !== (header & 15);
    const periods =
      last.frame.outcome !== 'ok'
        ? SIGNAL_FREE.retry
        : isSame && isKnown
          ? SIGNAL_FREE.sameInitiator
          : SIGNAL_FREE.newInitiator;
    if (freeUs >= periods * BIT_PERIOD_US) return;
    const message = `the line was free for ${microseconds(freeUs)}, less than ${periods} bit periods`;
    this.findings.add('cec.signal-free', 'error', last.endUs + freeUs, message);
  }

  private giveUp(): void {
    const { failures = 0, frame } = this.last ?? {};
    if (frame && failures > 1)
      this.findings.add(
        'cec.undelivered',
        'error',
        frame.startUs,
        `frame ${frame.bytes} was given up after ${failures} attempts`,
      );
  }
}

export function bytesOf(bits: readonly number[]): number[] {
  return Array.from({ length: Math.floor(bits.length / BLOCK_BITS) }, (_, block) =>
    bits.slice(block * BLOCK_BITS, block * BLOCK_BITS + 8).reduce((byte, bit) => 2 * byte + bit),
  );
}
