import { creditSubject, type Bus } from '@hdmi-lab/platform';
import { Credit } from '@hdmi-lab/proto';
import { recycleBuffer } from './buffer-pool';
import { createProbe, FrameBuilder, sealFrame, streamSeed, type PutBulk, type RecordBody } from './frames';

/** What the streams of one party to an attempt share. */
export interface StreamContext {
  readonly bus: Pick<Bus, 'listen' | 'publish'>;
  readonly windowBytes: number;
  /** Something arrived that may let work go on. */
  wake(): void;
  /** A stream is broken for good. */
  fail(error: unknown): void;
  countBytes(published: number): void;
}

/** The broker is much slower with small messages. */
const COALESCE_BYTES = 60 << 10;

/** Sends records in order to a fixed number of receivers, never more than a window ahead of the slowest. */
export class StreamSender {
  readonly close: () => void;
  private readonly builder = new FrameBuilder((frame) => {
    this.backlog.push(frame);
    this.drain();
  });
  private readonly backlog: Uint8Array[] = [];
  /** The bus may still be reading these. */
  private readonly unconfirmed: Uint8Array[] = [];
  private recycledBytes = 0;
  private readonly takenBytes: number[];
  private readonly seed: number;
  private sentBytes = 0;
  private sequence = 0;
  private isStarted = false;
  private hasSentThisTick = false;

  constructor(
    private readonly context: StreamContext,
    private readonly subject: string,
    receivers = 1,
  ) {
    this.seed = streamSeed(subject);
    this.takenBytes = new Array<number>(receivers).fill(0);
    this.close = context.bus.listen(creditSubject(subject), (data) => {
      try {
        this.takeCredit(data);
      } catch (cause) {
        context.fail(new Error('a malformed credit arrived on the bus', { cause }));
      }
    });
  }

  /** While true, the owner should make nothing more. What it writes all the same waits here. */
  get isFull(): boolean {
    return this.unconfirmedBytes >= this.context.windowBytes;
  }

  private get unconfirmedBytes(): number {
    return this.sentBytes - Math.min(...this.takenBytes);
  }

  /** Nothing is sent before this, since the bus keeps nothing for a receiver that has yet to subscribe. */
  start(): void {
    this.isStarted = true;
    this.drain();
  }

  /** Small records wait for company until `flush`. */
  write(build: (put: PutBulk) => RecordBody): void {
    this.builder.add(build(this.builder.put));
    if (this.builder.pendingBytes >= COALESCE_BYTES) this.flush();
  }

  flush(): void {
    this.builder.flush();
  }

  /** Writes and flushes. */
  send(build: (put: PutBulk) => RecordBody): void {
    this.write(build);
    this.flush();
  }

  /** Probes an idle stream, since the loss of a last frame or credit would otherwise go unseen. */
  tick({ keepAlive = false } = {}): void {
    if (this.isStarted && !this.hasSentThisTick && (keepAlive || this.unconfirmedBytes > 0))
      this.publish(createProbe());
    this.hasSentThisTick = false;
  }

  private takeCredit(data: Uint8Array): void {
    const { receiver, takenBytes } = Credit.decode(data);
    if (receiver >= this.takenBytes.length || takenBytes > this.sentBytes) throw new RangeError('never sent');
    this.takenBytes[receiver] = Math.max(this.takenBytes[receiver], takenBytes);
    this.recycleConfirmed();
    this.drain();
    this.context.wake();
  }

  private recycleConfirmed(): void {
    const confirmedBytes = Math.min(...this.takenBytes);
    for (let frame; (frame = this.unconfirmed[0]) && this.recycledBytes + frame.length <= confirmedBytes;) {
      this.recycledBytes += frame.length;
      this.unconfirmed.shift();
      recycleBuffer(frame);
    }
  }

  private drain(): void {
    for (let frame; this.isStarted && !this.isFull && (frame = this.backlog.shift());) {
      this.sentBytes += frame.length;
      this.publish(frame);
      this.unconfirmed.push(frame);
    }
  }

  private publish(frame: Uint8Array): void {
    sealFrame(frame, this.sequence, this.seed);
    this.sequence = (this.sequence + 1) >>> 0;
    this.hasSentThisTick = true;
    this.context.countBytes(frame.length);
    this.context.bus.publish(this.subject, frame);
  }
}
