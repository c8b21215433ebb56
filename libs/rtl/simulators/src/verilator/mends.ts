// What synthesis tools take and Verilator refuses or runs wrongly.
import { lineAt, mendOf, search, type Found, type Mend, type Texts } from '../mend';
import { spacelessName } from '../stage';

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

/** The last match that ends in a line which Verilator names. Its columns count what macros expand to. */
function searchLine(texts: Texts, name: string, line: string, pattern: RegExp): Found | undefined {
  const file = [...texts.keys()].find((candidate) => spacelessName(candidate) === spacelessName(name));
  const isInLine = (found: Found): boolean => found.line + lineAt(found.text, Infinity) - 1 === Number(line);
  return file === undefined ? undefined : [...search(texts, file, pattern)].findLast(isInLine);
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
