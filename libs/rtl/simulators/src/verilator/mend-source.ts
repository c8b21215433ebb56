// What synthesis tools take and Verilator refuses or runs wrongly, mended in the copy that it reads. No line moves.
import { withoutComments, type Design } from '@hdmi-lab/design';
import { spacelessName } from '../stage';

export interface Mend {
  readonly file: string;
  readonly at: number;
  readonly length: number;
  readonly replacement: string;
  /** For the report. */
  readonly sentence: string;
}

type Texts = Design['texts'];

const LIST_WITH_SELECT = /(?<=\balways\s*@\s*\()(?![^()]*edge\b)[^()[`]*\[[^()`]+(?=\))/g;
const DUPLICATE =
  /^%Error[-\w]*: (.+):(\d+):\d+: Duplicate declaration of signal: '(\w+)'\n(?:.*\n){0,4}?\s+(.+):(\d+):\d+: \.\.\. Location of original/gm;
const EMPTY_PIN = /^%Error[-\w]*: (.+):(\d+):\d+: (?:.*: '__pinNumber|Mixing positional)/gm;
const LAST_COMMA = /(?<=\)\s*),\s*\)/g;

/** Of this name alone, with no value. */
const declarationOf = (name: string): RegExp => {
  const [attributes, ranges] = [String.raw`(\(\*[^;)]*\*\)\s*)?`, String.raw`(\[[^\][;]*\]\s*)*`];
  return new RegExp(
    String.raw`${attributes}\b(reg|wire|logic|integer|genvar)\b\s*(signed\s*)?${ranges}${name}\s*${ranges};`,
    'g',
  );
};

const squeezed = (text: string): string => text.replace(/\s+/g, ' ').trim();

const lineAt = (code: string, at: number): number => code.slice(0, at).split('\n').length;

interface Found {
  readonly file: string;
  readonly line: number;
  readonly at: number;
  readonly text: string;
}

function* search(texts: Texts, file: string, pattern: RegExp): Generator<Found> {
  const code = withoutComments(file, texts.get(file) as string);
  for (const { 0: text, index: at } of code.matchAll(pattern)) yield { file, line: lineAt(code, at), at, text };
}

/** The last match that ends in a line which Verilator names. Its columns count what macros expand to. */
function searchLine(texts: Texts, name: string, line: string, pattern: RegExp): Found | undefined {
  const file = [...texts.keys()].find((candidate) => spacelessName(candidate) === spacelessName(name));
  const isInLine = (found: Found): boolean => found.line + lineAt(found.text, Infinity) - 1 === Number(line);
  return file === undefined ? undefined : [...search(texts, file, pattern)].findLast(isInLine);
}

function mendOf({ file, line, at, text }: Found, replacement: string, words: string): Mend {
  return { file, at, length: text.length, replacement, sentence: `${file}:${line}: ${words}` };
}

/** Verilator 5.006 does not take `always @(a, b[0])` for combinational logic, and leaves its outputs stale. */
export function listMends(texts: Texts): Mend[] {
  const reason = 'is read as "@(*)", as synthesis does, since Verilator can run it wrongly.';
  return [...texts.keys()]
    .flatMap((file) => [...search(texts, file, LIST_WITH_SELECT)])
    .map((list) => mendOf(list, '*', `"@(${squeezed(list.text)})" ${reason}`));
}

/** For those of Verilator's errors that can mean only one thing. */
export function errorMends(texts: Texts, errors: string): Mend[] {
  const repeats = [...errors.matchAll(DUPLICATE)].flatMap(([, file, line, name, firstFile, firstLine]) => {
    const second = searchLine(texts, file, line, declarationOf(name));
    const first = searchLine(texts, firstFile, firstLine, declarationOf(name));
    const [a, b] = [first, second].map((found) => found?.text.replace(/\(\*[^]*\*\)|\s/g, ''));
    if (!second || a !== b || (file === firstFile && line === firstLine)) return [];
    return mendOf(second, '', `${name} is declared a second time in the same words, which is left out.`);
  });
  const commas = [...errors.matchAll(EMPTY_PIN)].flatMap(([, file, line]) => {
    const end = searchLine(texts, file, line, LAST_COMMA);
    return end ? mendOf({ ...end, text: ',' }, '', 'the comma after the last port is left out.') : [];
  });
  return [...new Map([...repeats, ...commas].map((mend) => [`${mend.file} ${mend.at}`, mend])).values()];
}

export function withMends(texts: Texts, mends: readonly Mend[]): Map<string, string> {
  const mended = new Map(texts);
  for (const { file, at, length, replacement } of mends) {
    const text = mended.get(file) as string;
    const blank = text.slice(at + replacement.length, at + length).replace(/[^\n]/g, ' ');
    mended.set(file, text.slice(0, at) + replacement + blank + text.slice(at + length));
  }
  return mended;
}
