// The layout of a Frame (bus.proto).
import { Frame, type StreamRecord, type wire } from '@hdmi-lab/proto';
import { crc32 } from '@node-rs/crc32';
import { resizeBuffer, takeBuffer } from './buffer-pool';

export type RecordBody = NonNullable<StreamRecord['body']>;

/** Copies an array into the frame that is being built. */
export type PutBulk = (array: ArrayBufferView) => wire.Span | undefined;

/** The fields crc32 and sequence, and the tag and length of bulk. */
const PREFIX_BYTES = 16;
const [CRC_TAG, SEQUENCE_TAG, BULK_TAG] = [0x0d, 0x15, 0x1a];
const CHECKED_FROM = 5;
const ALIGNMENT_BYTES = 8;
/**
 * A message that straddles two reads of a socket is copied again by the broker, and several times by the client. Smaller
 * ones straddle less often, but cost more each: this size measured best.
 */
const FRAME_BYTES = 32 << 10;
const BLANK = Frame.create();
const CONTINUED = Frame.encode({ ...BLANK, continued: true }).finish();
const MAX_BULK_BYTES = FRAME_BYTES - PREFIX_BYTES - ALIGNMENT_BYTES;

/** Gathers records and their arrays into frames, which still lack their seal. Their memory is the pool's. */
export class FrameBuilder {
  private buffer: Uint8Array | undefined;
  private bulkBytes = 0;
  /** Bulk bytes that went out in continued frames. */
  private spilledBytes = 0;
  private records: Uint8Array[] = [];
  private recordBytes = 0;

  constructor(private readonly onFrame: (frame: Uint8Array) => void) {}

  get pendingBytes(): number {
    return this.spilledBytes + this.bulkBytes + this.recordBytes;
  }

  readonly put: PutBulk = (array) => {
    if (array.byteLength === 0) return undefined;
    const padding = -this.bulkBytes & (ALIGNMENT_BYTES - 1);
    this.open().fill(0, PREFIX_BYTES + this.bulkBytes, PREFIX_BYTES + this.bulkBytes + padding);
    this.bulkBytes += padding;
    const span = { offset: this.spilledBytes + this.bulkBytes, length: array.byteLength };
    for (let copied = 0; copied < span.length;) {
      if (this.bulkBytes === MAX_BULK_BYTES) {
        this.spilledBytes += this.bulkBytes;
        this.close([CONTINUED], CONTINUED.length);
      }
      const count = Math.min(span.length - copied, MAX_BULK_BYTES - this.bulkBytes);
      this.open().set(new Uint8Array(array.buffer, array.byteOffset + copied, count), PREFIX_BYTES + this.bulkBytes);
      this.bulkBytes += count;
      copied += count;
    }
    return span;
  };

  add(body: RecordBody): void {
    // Encoded messages concatenate, so this is one more entry of the frame's `records`.
    const record = Frame.encode({ ...BLANK, records: [{ body }] }).finish();
    this.records.push(record);
    this.recordBytes += record.length;
  }

  flush(): void {
    if (this.records.length === 0) return;
    const { records, recordBytes } = this;
    this.records = [];
    this.spilledBytes = this.recordBytes = 0;
    this.close(records, recordBytes);
  }

  private open(): Uint8Array {
    return (this.buffer ??= takeBuffer(FRAME_BYTES));
  }

  private close(fields: readonly Uint8Array[], fieldBytes: number): void {
    let end = PREFIX_BYTES + this.bulkBytes;
    const bytes = end + fieldBytes;
    // Thousands of small frames may wait in a window.
    const frame = bytes > FRAME_BYTES / 2 && bytes <= FRAME_BYTES ? this.open() : resizeBuffer(this.open(), end, bytes);
    writePrefix(frame, this.bulkBytes);
    for (const field of fields) {
      frame.set(field, end);
      end += field.length;
    }
    this.buffer = undefined;
    this.bulkBytes = 0;
    this.onFrame(frame.subarray(0, end));
  }
}

function writePrefix(frame: Uint8Array, bulkBytes: number): void {
  frame[0] = CRC_TAG;
  frame[5] = SEQUENCE_TAG;
  frame[10] = BULK_TAG;
  for (let index = 0; index < 4; index++) frame[11 + index] = 0x80 | (bulkBytes >>> (7 * index));
  frame[15] = 0;
}

export function createProbe(): Uint8Array {
  const frame = new Uint8Array(PREFIX_BYTES);
  writePrefix(frame, 0);
  return frame;
}

export function isProbe(frame: Uint8Array): boolean {
  return frame.length === PREFIX_BYTES;
}

/** Starts the CRC of each frame, so that a frame of another stream never passes. */
export function streamSeed(subject: string): number {
  return crc32(subject);
}

export function sealFrame(frame: Uint8Array, sequence: number, seed: number): void {
  const view = new DataView(frame.buffer, frame.byteOffset);
  view.setUint32(6, sequence, true);
  view.setUint32(1, crc32(frame.subarray(CHECKED_FROM), seed), true);
}

/** The sequence number, or undefined unless this is an intact frame of the stream. */
export function sequenceOf(frame: Uint8Array, seed: number): number | undefined {
  if (frame.length < PREFIX_BYTES || frame[0] !== CRC_TAG) return undefined;
  const view = new DataView(frame.buffer, frame.byteOffset);
  const isIntact = view.getUint32(1, true) === crc32(frame.subarray(CHECKED_FROM), seed);
  return isIntact ? view.getUint32(6, true) : undefined;
}

/** An intact frame's bulk bytes, and its remaining fields unless they only say that it is continued. */
export function splitFrame(frame: Uint8Array): { bulk: Uint8Array; fields?: Uint8Array } {
  let end = PREFIX_BYTES;
  for (let index = 0; index < 4; index++) end += (frame[11 + index] & 0x7f) << (7 * index);
  const bulk = frame.subarray(PREFIX_BYTES, end);
  return frame[end] === CONTINUED[0] ? { bulk } : { bulk, fields: frame.subarray(end) };
}

export function bytesAt(bulk: Uint8Array, span: wire.Span | undefined): Uint8Array {
  const { offset, length } = span ?? { offset: 0, length: 0 };
  if (offset + length > bulk.length) throw new Error(`a span ends at ${offset + length} of ${bulk.length} bytes`);
  return new Uint8Array(bulk.buffer, bulk.byteOffset + offset, length);
}
