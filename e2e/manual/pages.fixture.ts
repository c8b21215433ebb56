// Reads the commands out of the manual. docs/contributing.md says how a page shows one.
import { readdirSync, readFileSync } from 'node:fs';

export const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`)
    .sort(),
];

const FENCED = /^ *```(\w*)\n([^]*?)^ *```/gm;
/** One command: a line, continued by a backslash or inside single quotes, and its comment. */
const COMMAND = /^ *((?:'[^']*'|\\\n *|[^\s#]|(?<=\S)#|(?<=\S) +(?![ #]))+) *(#.*)?$/gm;

function commandOf(text, shown) {
  const [[, command, comment = '']] = text.matchAll(COMMAND);
  const failed = shown.some((line) => /^(FAIL|DIFFERENT)\b/.test(line));
  return { command: command.trim(), shown, exitCode: Number(/exits (\d+)/.exec(comment)?.[1] ?? failed) };
}

function stepsOfBlock(language, body) {
  if (['sh', 'bash', 'shell'].includes(language))
    return [...body.matchAll(COMMAND)].map(([text]) => commandOf(text, []));
  if (language === 'console') {
    return [...body.matchAll(/^\$ ((?:\\\n|.)*)\n((?:(?!\$ ).*\n)*)/gm)].map(([, text, output]) =>
      commandOf(text, output.split('\n').filter(Boolean)),
    );
  }
  const file = /^(?:#|\/\/) ([\w-]+\.\w+)\n/.exec(body)?.[1];
  return file ? [{ file, body }] : [];
}

/** What a reader does on a page, in order: saves a `file` with a `body`, or types a `command`. */
export const stepsOf = (markdown) =>
  [...markdown.matchAll(FENCED)].flatMap(([, language, body]) => stepsOfBlock(language, body));

export const stepsOfPage = (page) => stepsOf(readFileSync(page, 'utf8'));

/** The output that a page shows for the command that starts with these words. */
export function shownFor(page, start) {
  const { shown } = stepsOfPage(page).find(({ command }) => command?.startsWith(start));
  if (shown.length === 0) throw new Error(`${page} shows no output of ${start}`);
  return shown;
}

/** The shown lines that were not printed, whole and in that order. `…` stands for any text. */
export function unprinted(shown, output) {
  const printed = output.split('\n').map((line) => line.trimEnd());
  let next = 0;
  return shown.filter((line) => {
    if (line.trim() === '…') return false;
    const parts = line.split('…').map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
    const pattern = new RegExp(`^${parts.join('.*')}$`);
    const found = printed.findIndex((candidate, index) => index >= next && pattern.test(candidate));
    if (found >= 0) next = found + 1;
    return found < 0;
  });
}
