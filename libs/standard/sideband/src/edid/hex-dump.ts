// Finds EDIDs in text. Tools differ in what surrounds the bytes, so each layout is tried until the header shows.
import { LabError } from '@hdmi-lab/errors';
import { BLOCK_BYTES, fromHex, HEADER, headerMatches, MAX_BLOCKS, MIN_HEADER_MATCHES } from './bytes';

interface Layout {
  /** Each line starts with an address, and may end with the bytes as text. */
  readonly addressed: boolean;
  bytesOf(word: string): number[] | undefined;
}

function hexBytes(word: string): number[] | undefined {
  const match = /^(?:(?:0x|\$|\d*'h|x)([\da-f]+)|([\da-f]+)h|((?:[\da-f]{2})+))$/.exec(word);
  const digits = match?.[1] ?? match?.[2]?.replace(/^0(?=..$)/, '') ?? match?.[3];
  return digits === undefined ? undefined : fromHex(digits.length % 2 === 0 ? digits : `0${digits}`);
}

const WORD_READERS: readonly Layout['bytesOf'][] = [
  hexBytes,
  // Plain `hexdump` and `od -x` print little-endian words.
  (word) => hexBytes(word)?.reverse(),
  // A spreadsheet drops leading zeros.
  (word) => (/^[\da-f]{1,2}$/.test(word) ? [parseInt(word, 16)] : undefined),
  (word) => (/^\d{1,3}$/.test(word) && Number(word) < 256 ? [Number(word)] : undefined),
];
const LAYOUTS = WORD_READERS.flatMap((bytesOf) => [false, true].map((addressed) => ({ addressed, bytesOf })));

/** A line's words, without comments, markup, a log's prefix or what a program assigns them to. */
function wordsOf(line: string): string[] {
  const isAddressed = /^\s*(0x)?[\da-f]+[:\s]+[\da-f]{2,}\s/i.test(line);
  const text = isAddressed ? line : line.slice(Math.max(line.lastIndexOf('='), line.lastIndexOf('):')) + 1);
  return text
    .toLowerCase()
    .replace(
      /^\s*\[[\d\s.]+\]|^\s*edid\w*\s*:|hex:|<\/?block\d*>|\/\*[^*]{0,200}\*\/|(\/\/|#|--).*|^\s*@[\da-f]+/g,
      ' ',
    )
    .replaceAll('x"', 'x')
    .split(/(?:[\s,;:|{}()[\]<>"\\-]|(?<!\d)'|'(?!h))+/)
    .filter((word) => word !== '');
}

/** Lines of bytes with only blank lines between them. Line numbers count from 1. */
interface Run {
  readonly bytes: number[];
  readonly lineStarts: number[];
  readonly firstLine: number;
  lastLine: number;
}

function plainRow(words: readonly string[], layout: Layout): number[] | undefined {
  const parts = words.map(layout.bytesOf);
  return parts.includes(undefined) ? undefined : (parts as number[][]).flat();
}

/** The bytes before the text column, which can itself look like hex: no row is longer than the one before. */
function addressedRow([address, ...words]: readonly string[], layout: Layout, maxBytes: number): number[] | undefined {
  if (!/^(0x)?[\da-f]+h?$/.test(address)) return undefined;
  const parts = words.map(layout.bytesOf);
  const count = parts.includes(undefined) ? parts.indexOf(undefined) : parts.length;
  return count === 0 ? undefined : (parts.slice(0, count) as number[][]).flat().slice(0, maxBytes);
}

function runsOf(lines: readonly string[][], layout: Layout): Run[] {
  const runs: Run[] = [];
  let run: Run | undefined;
  let previous: number[] = [];
  // `od` counts in octal, which shows where a second row of 16 bytes has the address 20.
  let radix = 16;
  let repeatableBytes = MAX_BLOCKS * BLOCK_BYTES;
  for (const [index, words] of lines.entries()) {
    if (words.length === 0) continue;
    if (run && layout.addressed && words[0] === '*') {
      const end = parseInt(lines[index + 1]?.[0], radix);
      while (run.bytes.length < end && (repeatableBytes -= previous.length) >= 0) run.bytes.push(...previous);
      continue;
    }
    const maxBytes = run && run.bytes.length >= HEADER.length ? previous.length : BLOCK_BYTES;
    const row = layout.addressed ? addressedRow(words, layout, maxBytes) : plainRow(words, layout);
    if (!row) {
      run = undefined;
      continue;
    }
    if (!run) runs.push((run = { bytes: [], lineStarts: [], firstLine: index + 1, lastLine: 0 }));
    if (run.lineStarts.length === 1) radix = [8, 10].find((base) => parseInt(words[0], base) === row.length) ?? 16;
    run.lineStarts.push(run.bytes.length);
    for (const byte of row) run.bytes.push(byte);
    run.lastLine = index + 1;
    previous = row;
  }
  return runs;
}

/** A title or a rule may stand between blocks; past this many lines, hex belongs to something else. */
const MAX_GAP_LINES = 6;
/** Shorter runs after a dump are numbers that happen to read as hex. */
const MIN_CONTINUATION_BYTES = 32;

function dumpsOf(runs: readonly Run[], minMatches: number): Run[] {
  const dumps: Run[] = [];
  for (const run of runs) {
    const starts = minMatches === HEADER.length ? run.lineStarts : [0];
    const start = starts.find((at) => headerMatches(run.bytes.slice(at, at + HEADER.length)) >= minMatches);
    const last = dumps.at(-1);
    if (start !== undefined) dumps.push({ ...run, bytes: run.bytes.slice(start) });
    else if (last && run.firstLine - last.lastLine <= MAX_GAP_LINES && run.bytes.length >= MIN_CONTINUATION_BYTES) {
      // A gap inside a block is a line that could not be read, and the dump ends there.
      if (last.bytes.length % BLOCK_BYTES !== 0) continue;
      for (const byte of run.bytes) last.bytes.push(byte);
      last.lastLine = run.lastLine;
    }
  }
  return dumps;
}

/** Enough for the longest EDID, whether at a byte a line or as `0xff, ` on one line. */
const MAX_LINES = 40_000;
const MAX_LINE_LENGTH = 200_000;

/** Every EDID in the text, in order. */
export function readHexDumps(lines: readonly string[]): Uint8Array[] {
  if (lines.length > MAX_LINES) throw new LabError('input', `${lines.length} lines are more than ${MAX_LINES}`);
  const words = lines.map((line) => wordsOf(line.slice(0, MAX_LINE_LENGTH)));
  let broken: Run | undefined;
  for (const minMatches of [HEADER.length, MIN_HEADER_MATCHES]) {
    for (const layout of LAYOUTS) {
      const dumps = dumpsOf(runsOf(words, layout), minMatches);
      const partial = dumps.find(({ bytes }) => bytes.length % BLOCK_BYTES !== 0);
      if (dumps.length > 0 && !partial) return dumps.map(({ bytes }) => Uint8Array.from(bytes));
      broken ??= partial;
    }
    if (broken) {
      const { firstLine, lastLine, bytes } = broken;
      const cause = `${bytes.length} bytes, which is not whole blocks of ${BLOCK_BYTES}`;
      throw new LabError(
        'input',
        `lines ${firstLine} to ${lastLine} hold ${cause}: is one missing, or line ${lastLine + 1} not hex?`,
      );
    }
  }
  throw new LabError(
    'input',
    'no EDID found: expected binary, a hex dump or Intel HEX that starts 00 ff ff ff ff ff ff 00',
  );
}
