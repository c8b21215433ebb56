// Which files a shell command names. A file too many costs a rerun, and one too few a wrong answer, so a word is taken
// for every path that it could be.
import { statSync, type BigIntStats } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, isAbsolute, resolve } from 'node:path';
import { globSync } from 'tinyglobby';

/** An operator of the shell, a redirection, or a word with its quotes. */
const TOKEN = /[;&|()\n`]|\d*[<>]+&?|(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s;&|()<>`"'\\])+/gs;
const OPERATOR = /^[;&|()\n`]$/;
const VARIABLE = /\$\{(\w+)(?::?[-=?]([^}]*))?\}|\$(\w+)/g;
const QUOTED_OR_BARE = /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)|([^"'\\]+)/gs;
/** A device writes these, so they change whenever it runs. */
const WRITTEN = /\.(log|vcd|fst|ghw|lxt2?|wlf|fsdb|vpd)$/i;
const BEFORE_WRITTEN = /^(\d*>.*|-o|--out(put)?|--log(-?file)?)$/;
/** What stands between an option and its file, or between two files. A file's name may have these too. */
const SEPARATOR = /[=,:+@]/g;
/** Of commands within words. A variable that holds its own name would never end. */
const MAX_DEPTH = 4;

interface Shell {
  readonly env: NodeJS.ProcessEnv;
  folder: string;
  /** False within an argument that only looks like a command. */
  readonly isShell: boolean;
}

export function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function expand(token: string, { env, folder }: Shell): string {
  const valueOf = (name: string): string | undefined => (name === 'PWD' ? folder : env[name]);
  const filled = (text: string): string =>
    text.replace(
      VARIABLE,
      (_, braced?: string, fallback = '', bare = '') => valueOf(braced ?? bare) || filled(fallback),
    );
  return token.replace(
    QUOTED_OR_BARE,
    (_, double?: string, single?: string, escaped?: string, bare = '') =>
      single ?? escaped ?? filled(double?.replace(/\\(["\\])/g, '$1') ?? bare),
  );
}

/** It keeps each `..`, since after a symbolic link only the system knows where that leads. */
function pathFrom(folder: string, name: string): string {
  const path = name.replace(/^~(?=\/|$)/, homedir());
  return isAbsolute(path) ? path : `${folder}/${path}`;
}

/** The word, and what follows an option in it, as in `--rom=a.hex,b.hex` or `-flist.f`. */
function namesIn(word: string): string[] {
  const tails = (text: string): string[] => [
    text,
    ...[...text.matchAll(SEPARATOR)].map(({ index }) => text.slice(index + 1)),
  ];
  const glued = /^-[^-o]/.test(word) ? [word.slice(2)] : [];
  const names = [...tails(word), ...word.split(/[,:]/).flatMap(tails), ...word.split(SEPARATOR), ...glued];
  return [...new Set(names)].filter(Boolean);
}

function pathsOf(word: string, { env, folder, isShell }: Shell): string[] {
  const paths = namesIn(word).flatMap((name) => {
    // A lone `*` that no shell reads, as in `--trace=*`, is about signals, and the folder may hold a growing log.
    const isPattern = /[*?[{]/.test(name) && !name.includes('**') && (/\w/.test(name) || (isShell && name === word));
    const pattern = name.replace(/^~(?=\/)/, homedir());
    const matches = isPattern ? globSync(pattern, { cwd: folder, absolute: true, expandDirectories: false }) : [];
    return [pathFrom(folder, name), ...matches.sort()];
  });
  // Any word may be a program, behind one such as `timeout 60` or `valgrind`.
  const places = word.includes('/') ? [] : (env.PATH ?? '').split(delimiter);
  const programs = places.map((place) => pathFrom(pathFrom(folder, place), word));
  return [...paths, ...programs.filter((path) => statOf(path)?.isFile()).slice(0, 1)];
}

/** Every path that a word of the command could be. Those that the command writes are left out. */
export function pathsNamedBy(command: string, env: NodeJS.ProcessEnv, folder: string): string[] {
  const [read, written] = [new Set<string>(), new Set<string>()];

  function scan(text: string, outer: Shell, depth: number): void {
    const shells = [{ ...outer, env: { ...outer.env } }];
    /** Of the simple command under way: its words so far, and the folder that its `-C` gave. */
    let words: string[] = [];
    let ownFolder: string | undefined;
    for (const token of text.replace(/\$\(pwd\)|`pwd`/g, '${PWD}').match(TOKEN) ?? []) {
      const shell = shells[shells.length - 1];
      if (OPERATOR.test(token)) {
        if (token === '(') shells.push({ ...shell, env: { ...shell.env } });
        if (token === ')' && shells.length > 1) shells.pop();
        [words, ownFolder] = [[], undefined];
        continue;
      }
      const [word, before = ''] = [expand(token, shell), words.at(-1)];
      const isInput = before === '<';
      const isOutput =
        BEFORE_WRITTEN.test(before) || BEFORE_WRITTEN.test(/^([^=]+)=/.exec(word)?.[1] ?? '') || words[0] === 'tee';
      for (const from of new Set([shell.folder, ownFolder ?? shell.folder]))
        for (const path of pathsOf(word, { ...shell, folder: from })) {
          if (!isInput && (isOutput || WRITTEN.test(path))) written.add(resolve(path));
          else read.add(path);
        }
      // Such as the argument of `sh -c`, or a variable that holds several words.
      if (depth < MAX_DEPTH && !isOutput && word.match(TOKEN)?.[0] !== word)
        scan(word, { ...shell, folder: ownFolder ?? shell.folder, isShell: /^-\w*c$/.test(before) }, depth + 1);

      const [, name, value] = /^(\w+)=(.*)$/s.exec(word) ?? [];
      if (name) shell.env[name] = value;
      if (/^(cd|pushd)$/.test(words.findLast((earlier) => !earlier.startsWith('-')) ?? '') && !word.startsWith('-'))
        shell.folder = resolve(pathFrom(shell.folder, word));
      if (before === '-C') ownFolder = pathFrom(ownFolder ?? shell.folder, word);
      words.push(word);
    }
  }

  scan(command, { env, folder, isShell: true }, 0);
  return [...read].filter((path) => !written.has(resolve(path)) && !/^\/(dev|proc|sys)\//.test(path));
}
