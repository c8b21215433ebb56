// Changes to the copy of the sources that a simulator reads. None moves a line or a column.
import { withoutComments, type Design } from '@hdmi-lab/design';

export interface Mend {
  readonly file: string;
  readonly at: number;
  readonly length: number;
  readonly replacement: string;
  /** For the report. */
  readonly sentence: string;
}

export type Texts = Design['texts'];

export const lineAt = (code: string, at: number): number => code.slice(0, at).split('\n').length;

export interface Found {
  readonly file: string;
  readonly line: number;
  readonly at: number;
  readonly text: string;
}

export function* search(texts: Texts, file: string, pattern: RegExp): Generator<Found> {
  const code = withoutComments(file, texts.get(file) as string);
  let [line, counted] = [1, 0];
  for (const { 0: text, index: at } of code.matchAll(pattern)) {
    line += lineAt(code.slice(counted, at), Infinity) - 1;
    counted = at;
    yield { file, line, at, text };
  }
}

export function mendOf({ file, line, at, text }: Found, replacement: string, words: string): Mend {
  return { file, at, length: text.length, replacement, sentence: `${file}:${line}: ${words}` };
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
