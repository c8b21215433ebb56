// The file lists that simulators take with -f.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { decodeText } from '@hdmi-lab/text';
import { LabError } from '@hdmi-lab/errors';
import { MAX_DOCUMENT_BYTES, readUserFile } from '@hdmi-lab/scenario';
import type { Setting } from './binding';

export interface FileList {
  readonly sources: string[];
  readonly includes: string[];
  /** Folders in which a module is looked for by its name. */
  readonly moduleFolders: string[];
  readonly defines: Record<string, Setting>;
  readonly parameters: Record<string, Setting>;
  top?: string;
}

const MAX_DEPTH = 16;
/** Switches of other tools that change nothing about what is built. */
const HARMLESS = /^(-sv|--sv|-sverilog|\+v2k|\+libext\+.*|-W.*|--?timescale=.*|\+librescan|\+systemverilogext\+.*)$/;

/** `NAME=VALUE`, or `NAME` alone for a macro. */
export function parseAssignment(text: string): [name: string, value: Setting] {
  const at = text.indexOf('=');
  return at < 0 ? [text.trim(), true] : [text.slice(0, at).trim(), text.slice(at + 1)];
}

function* wordsOf(text: string): Generator<{ word: string; line: number }> {
  const blanked = text.replace(/(?<=^|\s)\/\*[^]*?\*\//g, (comment) => comment.replace(/[^\n]/g, ' '));
  for (const [index, line] of blanked.split('\n').entries())
    for (const [word] of line.replace(/(^|\s)(\/\/|#|--(\s|$)).*/, '').matchAll(/"[^"]*"|\S+/g))
      yield { word: word.replace(/^"(.*)"$/, '$1'), line: index + 1 };
}

/** Adds a list to `into`. A path is taken from beside the list if it is there, and else from `folder`. */
export function readFileList(name: string, folder: string, into: FileList, depth = 0): void {
  const words = [
    ...wordsOf(decodeText(readUserFile(isAbsolute(name) ? name : join(folder, name), MAX_DOCUMENT_BYTES))),
  ];
  for (let next; (next = words.shift());) {
    const { line } = next;
    const refuse = (reason: string): never => {
      throw new LabError('input', `${name}:${line}: ${reason}`);
    };
    const pathOf = (written = ''): string => {
      const path = written
        .replace(/\$[{(]?(\w+)[})]?/g, (_, variable) => process.env[variable] ?? refuse(`$${variable} is not set`))
        .replaceAll('\\', '/');
      const found = [isAbsolute(path) ? path : join(dirname(name), path), path].find((candidate) =>
        existsSync(resolve(folder, candidate)),
      );
      if (path !== '' && found === undefined && /[*?]/.test(path)) return join(dirname(name), path);
      return (path !== '' && found) || refuse(`there is no file or folder "${path}"`);
    };
    const [, flag, joined] = /^(-[fFvyIDG]|\+incdir\+|\+define\+|--top-module|--?top)(.*)$/.exec(next.word) ?? [];
    if (HARMLESS.test(next.word)) continue;
    if (!flag && /^[-+]/.test(next.word))
      refuse(`unknown switch ${next.word}. A list takes files, -f, -v, -y, -I, -D, -G, +incdir+ and +define+`);
    const value = flag && (joined || (words.shift()?.word ?? refuse(`${flag} needs a value`)));
    const parts = flag?.startsWith('+') ? value.split('+').filter(Boolean) : [value];

    if (!flag || flag === '-v') into.sources.push(pathOf(value ?? next.word));
    else if (flag === '-y') into.moduleFolders.push(pathOf(value));
    else if (flag === '-I' || flag === '+incdir+') into.includes.push(...parts.map(pathOf));
    else if (flag === '-D' || flag === '+define+')
      Object.assign(into.defines, Object.fromEntries(parts.map(parseAssignment)));
    else if (flag === '-G') Object.assign(into.parameters, Object.fromEntries([parseAssignment(value)]));
    else if (flag.includes('top')) into.top = value;
    else if (depth === MAX_DEPTH) refuse(`lists are nested more than ${MAX_DEPTH} deep. Does one name itself?`);
    else readFileList(pathOf(value), folder, into, depth + 1);
  }
}
