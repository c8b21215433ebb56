// Reads the value changes of a VCD, byte by byte: no string or object is made for any of them.
import { LabError } from '@hdmi-lab/errors';
import { inputError, type ByteSource } from '../byte-source';
import {
  addChange,
  BATCH_CHANGES,
  bitsPerSlot,
  createChanges,
  MAX_SLOTS,
  UNKNOWN,
  type Changes,
  type Waveform,
} from '../signals/waveform';
import { readVcdHeader, type VcdHeader, type VcdSignal } from './header';

/** Also the longest value. */
const BUFFER_BYTES = 1 << 20;
const [SPACE, LINE_FEED, HASH, DOLLAR, ZERO] = [...' \n#$0'].map((letter) => letter.charCodeAt(0));
const LOWER_CASE = 0x20;
const [VECTOR, REAL, STRING] = [...'brs'].map((letter) => letter.charCodeAt(0));

/** 0, 1 or UNKNOWN for each of Verilog's four and VHDL's nine values. */
const NO_LEVEL = 2;
const LEVELS = new Int8Array(256).fill(NO_LEVEL);
for (const [letters, level] of [
  ['0lL', 0],
  ['1hH', 1],
  ['xXzZuUwW-', UNKNOWN],
] as const) {
  for (const letter of letters) LEVELS[letter.charCodeAt(0)] = level;
}

/** Codes of one or two letters index an array. Longer ones are numbers too, while that is exact. */
const SHORT_CODES = 1 << 14;
const MAX_NUMERIC_CODE_LETTERS = 7;

function keyOf(bytes: Buffer, start: number, end: number): number | string {
  if (end - start > MAX_NUMERIC_CODE_LETTERS) return bytes.toString('latin1', start, end);
  let key = 0;
  for (let at = start; at < end; at++) key = key * 128 + (bytes[at] & 127);
  return key;
}

class Scanner {
  readonly changes = createChanges(BATCH_CHANGES + MAX_SLOTS);
  /** A space always follows the content, to end the last word. */
  readonly bytes = Buffer.alloc(BUFFER_BYTES + 2);
  line: number;
  private time = 0;
  private isInComment = false;
  private readonly latest: Int16Array;
  private readonly byShortCode = new Array<VcdSignal | undefined>(SHORT_CODES).fill(undefined);
  private readonly byLongCode = new Map<number | string, VcdSignal>();

  constructor(
    private readonly source: ByteSource,
    private readonly header: VcdHeader,
  ) {
    this.line = header.line;
    this.latest = new Int16Array(header.slotCount).fill(UNKNOWN - 1);
    this.keepOnly();
  }

  keepOnly(slots?: ReadonlySet<number>): void {
    this.byShortCode.fill(undefined);
    this.byLongCode.clear();
    for (const [code, signal] of this.header.signals) {
      if (slots && !signal.slots.some((slot) => slots.has(slot))) continue;
      const key = keyOf(Buffer.from(code, 'latin1'), 0, code.length);
      if (typeof key === 'number' && key < SHORT_CODES) this.byShortCode[key] = signal;
      else this.byLongCode.set(key, signal);
    }
  }

  private fail(start: number, end: number, problem: string): never {
    const word = JSON.stringify(this.bytes.toString('latin1', start, Math.min(end, start + 40)));
    throw inputError(this.source, `line ${this.line}: ${word} ${problem}`);
  }

  /** Gives the signal whose code lies from `codeStart` to `codeEnd` the digits from `start` to `end`. */
  private assign(start: number, end: number, codeStart: number, codeEnd: number): void {
    const { bytes, latest } = this;
    const key = keyOf(bytes, codeStart, codeEnd);
    const signal = typeof key === 'number' && key < SHORT_CODES ? this.byShortCode[key] : this.byLongCode.get(key);
    if (signal === undefined) return;
    const { slots } = signal;
    const bits = bitsPerSlot(signal.width);
    // A short value is extended with zeros, or with its first digit if that is unknown.
    const padding = LEVELS[bytes[start]] === UNKNOWN ? UNKNOWN : 0;
    for (let part = 0, at = end - 1; part < slots.length; part++) {
      let value = at < start ? padding : 0;
      for (let bit = 0; bit < bits && at >= start; bit++, at--) {
        const level = LEVELS[bytes[at]];
        if (level === NO_LEVEL) this.fail(start, end, 'is not a binary value');
        value |= level << bit;
      }
      if (value < 0) value = UNKNOWN;
      if (value !== latest[slots[part]]) addChange(this.changes, this.time, slots[part], value);
      latest[slots[part]] = value;
    }
  }

  private setTime(start: number, end: number): void {
    let time = 0;
    for (let at = start + 1; at < end; at++) {
      const digit = this.bytes[at] - ZERO;
      if (digit < 0 || digit > 9) {
        time = Number(this.bytes.toString('latin1', start + 1, end));
        break;
      }
      time = time * 10 + digit;
    }
    if (!(time < 2 ** 64)) this.fail(start, end, 'is not a time');
    if (time < this.time) this.fail(start, end, `is earlier than the time before it, ${this.time}`);
    this.changes.endTime = this.time = time;
  }

  /** Reads whole changes from `from`, up to `limit` or a full batch, and gives where it stopped. */
  scan(from: number, limit: number): number {
    const { bytes, changes } = this;
    let at = from;
    while (changes.count < BATCH_CHANGES) {
      for (; at < limit && bytes[at] <= SPACE; at++) if (bytes[at] === LINE_FEED) this.line++;
      if (at >= limit) return limit;
      const start = at;
      while (bytes[at] > SPACE) at++;
      if (at === limit) return start;

      const first = bytes[start];
      const kind = first | LOWER_CASE;
      if (first === DOLLAR) {
        const keyword = bytes.toString('latin1', start, at);
        if (keyword === '$comment' || keyword === '$end') this.isInComment = keyword === '$comment';
      } else if (this.isInComment) continue;
      else if (first === HASH) this.setTime(start, at);
      else if (LEVELS[first] !== NO_LEVEL && at > start + 1) this.assign(start, start + 1, start + 1, at);
      else if (kind === VECTOR || kind === REAL || kind === STRING || LEVELS[first] !== NO_LEVEL) {
        const end = at;
        while (at < limit && bytes[at] <= SPACE) at++;
        const codeStart = at;
        while (bytes[at] > SPACE) at++;
        if (at === limit) return start;
        if (kind === VECTOR) this.assign(start + 1, end, codeStart, at);
        else if (end === start + 1) this.assign(start, end, codeStart, at);
      } else this.fail(start, at, 'is neither a time nor a value change');
    }
    return at;
  }

  /** Reads what no line break ends. A simulator that is killed leaves half a change there, which is no error. */
  scanLastWords(size: number): void {
    this.bytes.fill(SPACE, size, size + 2);
    try {
      this.scan(0, size + 1);
    } catch (error) {
      if (!(error instanceof LabError)) throw error;
    }
  }
}

async function* readChanges(source: ByteSource, scanner: Scanner, rest: Uint8Array): AsyncGenerator<Changes> {
  const { bytes, changes } = scanner;
  bytes.set(rest);
  for (let size = rest.length, isLast = false; !isLast;) {
    if (size >= BUFFER_BYTES)
      throw inputError(source, `line ${scanner.line}: a value is longer than ${BUFFER_BYTES} bytes`);
    size += await source.fill(bytes.subarray(size, BUFFER_BYTES));
    isLast = size < BUFFER_BYTES;
    bytes[size] = SPACE;
    let at = 0;
    for (let isFull = true; isFull; changes.count = 0) {
      at = scanner.scan(at, size);
      isFull = changes.count >= BATCH_CHANGES;
      yield changes;
    }
    bytes.copyWithin(0, at, size);
    size -= at;
    if (isLast && size > 0) {
      scanner.scanLastWords(size);
      yield changes;
    }
  }
}

export async function readVcd(source: ByteSource): Promise<Waveform> {
  const header = await readVcdHeader(source);
  const scanner = new Scanner(source, header);
  const { variables, slotCount, secondsPerTick, rest } = header;
  const changes = readChanges(source, scanner, rest);
  return {
    variables,
    slotCount,
    secondsPerTick,
    isTable: false,
    changes,
    keepOnly: (slots) => scanner.keepOnly(slots),
  };
}
