import { Credit, Frame } from '@hdmi-lab/proto';
import { recycleBuffer, resizeBuffer, takeBuffer } from './buffer-pool';
import { isProbe, sequenceOf, splitFrame, streamSeed, type RecordBody } from './frames';
import type { StreamContext } from './stream-sender';
import { creditSubject } from '@hdmi-lab/platform';

export interface ReceivedRecord {
  readonly body: RecordBody;
  /** What its spans refer to. It is valid until the next `take`. */
  readonly bulk: Uint8Array;
}

/** The bulk bytes of a frame and of the continued ones before it, and that frame's encoded records. */
interface Parcel {
  readonly bulk: Uint8Array;
  readonly fields: Uint8Array;
  /** Where it ends in the stream. */
  readonly endBytes: number;
}

/** Credit goes back in parts of a window, so that the sender never runs dry while the receiver keeps up. */
const CREDITS_PER_WINDOW = 4;

/** Gives out a sender's records in order and intact, or else fails. */
export class StreamReceiver {
  readonly close: () => void;
  receivedBytes = 0;
  takenBytes = 0;
  /** Ticks since anything arrived. */
  quietTicks = 0;
  private readonly parcels: Parcel[] = [];
  private readonly seed: number;
  private gathered?: Uint8Array;
  private gatheredBytes = 0;
  /** The next parcel is likely to be as large. */
  private lastParcelBytes = 0;
  private current?: Parcel;
  /** The rest of the current parcel, last first. */
  private records: ReceivedRecord[] = [];
  private creditedBytes = 0;
  private sequence = 0;

  constructor(
    private readonly context: StreamContext,
    private readonly subject: string,
    /** Names the sender in errors. */
    private readonly origin: string,
    private readonly receiverIndex = 0,
  ) {
    this.seed = streamSeed(subject);
    this.close = context.bus.listen(subject, (frame) => this.receive(frame));
  }

  take(): ReceivedRecord | undefined {
    while (this.records.length === 0) {
      if (this.current) recycleBuffer(this.current.bulk);
      this.current = this.parcels.shift();
      // A parcel may be larger than the window, so what has come of the next one counts as taken.
      this.takenBytes = this.current?.endBytes ?? this.receivedBytes;
      if (this.takenBytes - this.creditedBytes >= this.context.windowBytes / CREDITS_PER_WINDOW) this.sendCredit();
      if (this.current === undefined) return undefined;
      this.unpack(this.current);
    }
    return this.records.pop();
  }

  private receive(frame: Uint8Array): void {
    const sequence = sequenceOf(frame, this.seed);
    if (sequence !== this.sequence) {
      const what =
        sequence === undefined
          ? `a malformed message arrived in the stream from ${this.origin}`
          : `a message from ${this.origin} was lost or repeated: number ${sequence} came in place of ${this.sequence}`;
      return this.context.fail(new Error(what));
    }
    this.sequence = (sequence + 1) >>> 0;
    this.quietTicks = 0;
    if (isProbe(frame)) return this.sendCredit();
    this.receivedBytes += frame.length;
    this.gather(frame);
    this.context.wake();
  }

  /** Copies a frame at once, since it may lie at an odd address in a large buffer of the client's. */
  private gather(frame: Uint8Array): void {
    const { bulk, fields } = splitFrame(frame);
    const bulkEnd = this.gatheredBytes + bulk.length;
    const end = bulkEnd + (fields?.length ?? 0);
    const started = this.gathered ?? takeBuffer(fields ? end : this.lastParcelBytes);
    const buffer = end <= started.length ? started : resizeBuffer(started, this.gatheredBytes, end);
    buffer.set(bulk, this.gatheredBytes);
    this.gathered = fields ? undefined : buffer;
    this.gatheredBytes = fields ? 0 : bulkEnd;
    if (!fields) return;
    buffer.set(fields, bulkEnd);
    this.lastParcelBytes = end;
    this.parcels.push({
      bulk: buffer.subarray(0, bulkEnd),
      fields: buffer.subarray(bulkEnd, end),
      endBytes: this.receivedBytes,
    });
  }

  private unpack({ bulk, fields }: Parcel): void {
    this.records = Frame.decode(fields)
      .records.reverse()
      .map(({ body }) => {
        if (body === undefined) throw new Error(`a record of an unknown kind came from ${this.origin}`);
        return { body, bulk };
      });
  }

  private sendCredit(): void {
    const credit = Credit.encode({ receiver: this.receiverIndex, takenBytes: this.takenBytes }).finish();
    this.creditedBytes = this.takenBytes;
    this.context.countBytes(credit.length);
    this.context.bus.publish(creditSubject(this.subject), credit);
  }
}
