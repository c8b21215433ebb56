/** Twice the largest record, which is a pattern generator's batch in deep color. */
const DEFAULT_BYTES = 1 << 23;
/** The two counts lie in different cache lines, as Int32. They are of bytes, modulo 2^32. */
const WRITTEN = 0;
const READ = 16;
const COUNTS_BYTES = 128;
/** A record's length comes before it. */
const HEADER_BYTES = 8;
/** In place of a length: the next record is at the ring's start. */
const WRAP = -1;
/** A writer that waits is woken this many times a lap. Waking it costs the reader more than a record does. */
const WAKES_PER_LAP = 4;

export const alignedTo8 = (bytes: number): number => (bytes + 7) & -8;

/** A queue of records in shared memory, from one thread to one other. Each end makes its own `Ring` of the buffer. */
export class Ring {
  private readonly ints: Int32Array;
  private readonly capacity: number;

  /** `bytes` is a power of two. */
  static allocate(bytes = DEFAULT_BYTES): SharedArrayBuffer {
    return new SharedArrayBuffer(COUNTS_BYTES + bytes);
  }

  constructor(readonly buffer: SharedArrayBuffer) {
    this.ints = new Int32Array(buffer);
    this.capacity = buffer.byteLength - COUNTS_BYTES;
  }

  /** Waits for room. `fill` is told where in the buffer its bytes go, which is at a multiple of 8. */
  write(bytes: number, fill: (at: number) => void): void {
    const { ints, capacity } = this;
    const length = HEADER_BYTES + alignedTo8(bytes);
    if (2 * length > capacity) throw new Error(`a message of ${bytes} bytes is too large to pass between threads`);
    const written = Atomics.load(ints, WRITTEN);
    const toEnd = capacity - (written & (capacity - 1));
    const skipped = length > toEnd ? toEnd : 0;
    const end = (written + skipped + length) | 0;
    for (let read; ((end - (read = Atomics.load(ints, READ))) | 0) > capacity;) Atomics.wait(ints, READ, read);

    const at = this.placeOf(written + skipped);
    if (skipped > 0) ints[this.placeOf(written) / 4] = WRAP;
    ints[at / 4] = length;
    fill(at + HEADER_BYTES);
    Atomics.store(ints, WRITTEN, end);
    Atomics.notify(ints, WRITTEN);
  }

  /** Lends the next record to `take`, if one comes in time. */
  read(timeoutMs: number, take: (at: number) => void): void {
    const { ints, capacity } = this;
    const read = Atomics.load(ints, READ);
    if (Atomics.load(ints, WRITTEN) === read) Atomics.wait(ints, WRITTEN, read, timeoutMs);
    if (Atomics.load(ints, WRITTEN) === read) return;

    const skipped = ints[this.placeOf(read) / 4] === WRAP ? capacity - (read & (capacity - 1)) : 0;
    const at = this.placeOf(read + skipped);
    const end = (read + skipped + ints[at / 4]) | 0;
    take(at + HEADER_BYTES);
    Atomics.store(ints, READ, end);
    if ((read ^ end) >>> 0 >= capacity / WAKES_PER_LAP || end === Atomics.load(ints, WRITTEN))
      Atomics.notify(ints, READ);
  }

  private placeOf(count: number): number {
    return COUNTS_BYTES + (count & (this.capacity - 1));
  }
}
