// Reads rows of numbers as a waveform whose time counts the rows.
import type { LabError } from '@hdmi-lab/errors';
import { inputError, type ByteSource } from '../byte-source';
import { RADIXES } from '../capture';
import type { CaptureFormat, ReadContext, Recording } from '../format';
import { recordWaveform } from '../signals/record-waveform';
import {
  addChange,
  BATCH_CHANGES,
  bitsPerSlot,
  createChanges,
  MAX_SLOTS,
  slotsForWidth,
  UNKNOWN,
  type Changes,
} from '../signals/waveform';
import { asUtf8 } from '../text-source';
import { MAX_COLUMNS, NOT_A_NUMBER, parseNumber, parseWideNumber } from './fields';
import { BASES, findLayout, type Column, type Dialect, type Layout } from './layout';
import { MAX_WINDOWS, SeamFinder } from './seams';
import { isScientific, originalsOf } from './spreadsheet';

/** The part that the layout is worked out from, and the longest line. */
const BUFFER_BYTES = 1 << 21;
const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];
/** No number has three letters in a row beyond those of hex and of unknown digits. */
const WORD = /(?=[a-z]{3})[a-z]{0,2}[g-tvy]/i;

/** A double holds no more exactly. */
const MAX_EXACT_BITS = 52;

interface Signal extends Column {
  readonly slots: readonly number[];
  readonly limit: number;
  latest: number | bigint;
  /** A bad value matters only once the column is known to be needed. */
  error?: LabError;
  /** The first value that was mended. */
  repair?: string;
}

const radixName = ({ radix }: Column): string | undefined => RADIXES.find((name) => BASES[name] === radix);

class RowReader {
  readonly changes = createChanges(BATCH_CHANGES + MAX_COLUMNS * MAX_SLOTS);
  signals: readonly Signal[];
  readonly seams: SeamFinder;
  slotCount = 0;
  line = 0;
  private isNarrowed = false;
  private hasSkipped = false;
  private hasRepaired = false;
  /** A row with too few fields, which is an error unless the file ends with it. */
  private shortRow?: LabError;

  constructor(
    private readonly context: ReadContext,
    private readonly layout: Layout,
    private readonly bytes: Buffer,
  ) {
    this.seams = new SeamFinder(layout, bytes);
    this.signals = layout.columns
      .filter(({ width }) => slotsForWidth(width) > 0)
      .map((column) => ({
        ...column,
        slots: Array.from({ length: slotsForWidth(column.width) }, () => this.slotCount++),
        limit: 2 ** column.width,
        latest: NOT_A_NUMBER,
      }));
  }

  keepOnly(slots: ReadonlySet<number>): void {
    this.signals = this.signals.filter((signal) => signal.slots.some((slot) => slots.has(slot)));
    const error = this.signals.find((signal) => signal.error)?.error;
    if (error) throw error;
    this.isNarrowed = true;
    this.noteRepairs();
  }

  private store(signal: Signal, value: number | bigint): void {
    if (value === signal.latest) return;
    signal.latest = value;
    const size = 1 << bitsPerSlot(signal.width);
    let rest = value;
    for (const slot of signal.slots) {
      const part = typeof rest === 'number' ? rest & (size - 1) : Number(rest % BigInt(size));
      addChange(this.changes, this.changes.endTime, slot, value < 0 ? UNKNOWN : part);
      rest = typeof rest === 'number' ? Math.floor(rest / size) : rest / BigInt(size);
    }
  }

  /** Skips a line that is a simulator's message rather than a damaged row, and says whether it did. */
  private skipMessage(start: number, end: number): boolean {
    const { fields, fieldCount, columns } = this.layout;
    const texts = fields.texts(this.bytes);
    const wordy = columns.filter(({ index }) => WORD.test(texts[index] ?? ''));
    const isMessage =
      fields.count === fieldCount ? 2 * wordy.length > columns.length : texts.some((text) => WORD.test(text));
    if (isMessage && !this.hasSkipped) {
      const excerpt = JSON.stringify(this.bytes.toString('utf8', start, Math.min(end, start + 40)));
      this.context.assume(`Lines of words are skipped; the first is line ${this.line}, ${excerpt}.`);
    }
    this.hasSkipped ||= isMessage;
    return isMessage;
  }

  private valueOf(signal: Signal, field: number): number | bigint {
    const { starts, ends } = this.layout.fields;
    const value = (signal.width > MAX_EXACT_BITS ? parseWideNumber : parseNumber)(
      this.bytes,
      starts[field],
      ends[field],
      signal,
    );
    if (value !== NOT_A_NUMBER) return value < signal.limit ? value : NOT_A_NUMBER;
    const text = this.bytes.toString('latin1', starts[field], ends[field]);
    const originals = signal.radix === BASES.hex ? originalsOf(text, signal.width) : [];
    if (originals.length !== 1) return NOT_A_NUMBER;
    signal.repair ??= `${text} is read as ${originals[0].toString(16)}`;
    this.noteRepairs();
    return originals[0];
  }

  private noteRepairs(): void {
    const repair = this.isNarrowed && !this.hasRepaired && this.signals.find((signal) => signal.repair)?.repair;
    if (!repair) return;
    this.hasRepaired = true;
    this.context.assume(
      `A spreadsheet has turned some hex values into numbers. Only one value fits each, so ${repair}.`,
    );
  }

  private reject(signal: Signal, field: number): void {
    if (signal.error) return;
    const text = this.layout.fields.texts(this.bytes)[field].slice(0, 40);
    const problem = isScientific(text)
      ? `a spreadsheet has turned a value into ${text}, and the value cannot be told from that; export the capture again, and do not save it from a spreadsheet`
      : `${JSON.stringify(text)} is not a ${radixName(signal)} number of ${signal.width} bits; --radix states another radix`;
    signal.error = inputError(this.context.source, `line ${this.line}, ${signal.name}: ${problem}`);
    if (this.isNarrowed) throw signal.error;
  }

  read(start: number, end: number): void {
    const { fields, fieldCount, isWordList, firstRow } = this.layout;
    if (this.line++ < firstRow) return;
    fields.split(this.bytes, start, end);
    if (fields.count === 0) return;
    if (this.shortRow) throw this.shortRow;
    if (fields.count !== fieldCount) {
      if (this.skipMessage(start, end)) return;
      if (!isWordList) {
        this.shortRow = inputError(this.context.source, `line ${this.line}: ${fields.count} fields, not ${fieldCount}`);
        if (fields.count > fieldCount) throw this.shortRow;
        return;
      }
    }
    for (let word = 0; word < (isWordList ? fields.count : 1); word++) {
      for (const signal of this.signals) {
        const value = this.valueOf(signal, signal.index + word);
        if (value === NOT_A_NUMBER) {
          if (this.skipMessage(start, end)) return;
          this.reject(signal, signal.index + word);
        }
        this.store(signal, value < 0 ? UNKNOWN : value);
      }
      this.seams.take(this.changes.endTime);
      if (this.seams.rows.length >= MAX_WINDOWS)
        throw inputError(this.context.source, `line ${this.line}: more than ${MAX_WINDOWS} trigger windows`);
      this.changes.endTime++;
    }
  }

  finish(): void {
    if (this.shortRow) this.context.assume('The last row is incomplete, and is left out.');
  }
}

async function* readRows(
  source: ByteSource,
  reader: RowReader,
  bytes: Buffer,
  filled: number,
): AsyncGenerator<Changes> {
  const { changes } = reader;
  for (let size = filled; ;) {
    const isLast = size < BUFFER_BYTES;
    if (isLast) bytes[size++] = LINE_FEED;
    let start = 0;
    // A carriage return at the very end waits for the line feed that may follow it.
    for (let at = 0; at < size - (isLast ? 0 : 1); at++) {
      if (bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) continue;
      reader.read(start, at);
      if (bytes[at] === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED) at++;
      start = at + 1;
      if (changes.count < BATCH_CHANGES) continue;
      yield changes;
      changes.count = 0;
    }
    if (isLast) break;
    if (start === 0) throw inputError(source, `line ${reader.line + 1} is longer than ${BUFFER_BYTES} bytes`);
    bytes.copyWithin(0, start, size);
    size -= start;
    size += await source.fill(bytes.subarray(size));
  }
  reader.finish();
  yield changes;
}

async function readTable(context: ReadContext, dialect: Dialect): Promise<Recording> {
  const source = await asUtf8(context.source);
  const bytes = Buffer.alloc(BUFFER_BYTES);
  const filled = await source.fill(bytes);
  const lines = bytes.toString('utf8', 0, filled).split(/\r\n?|\n/);
  const layout = findLayout(filled < BUFFER_BYTES ? lines : lines.slice(0, -1), dialect, context.options.radix);
  if (!layout) throw inputError(source, 'it has no rows of numbers, and is no VCD');

  const reader = new RowReader(context, layout, bytes);
  const recording = await recordWaveform(context, {
    variables: reader.signals.map(({ name, width, slots, low, index }) => ({ name, width, slots, low, column: index })),
    slotCount: reader.slotCount,
    isTable: true,
    timeColumn: layout.timeColumn,
    seams: reader.seams.rows,
    changes: readRows(source, reader, bytes, filled),
    keepOnly: (slots) => reader.keepOnly(slots),
  });
  const radixes = new Set(reader.signals.filter(({ width }) => width > 1).map(radixName));
  if (!context.options.radix && radixes.size > 0) {
    context.assume(`The values are read as ${[...radixes].join(' and ')}; --radix states another radix.`);
  }
  return recording;
}

/** What all the formats that are tables share. */
export function tableFormat(dialect: Dialect = {}): Pick<CaptureFormat, 'options' | 'read'> {
  return { options: ['radix', 'sampleOn', 'sampleEdge'], read: (context) => readTable(context, dialect) };
}
