// A copy of a design's files, laid out as the user has them, so that a simulator's messages name the user's own paths.
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, normalize } from 'node:path';

const ABSOLUTE = 'hdmi-lab-root';
const SPACE = '_hdmi-lab-space_';

/** Where a file lies, from the working folder. */
export const stagedName = (name: string): string =>
  isAbsolute(name) ? join(ABSOLUTE, normalize(name)) : normalize(name).replace(/^[-+@]/, './$&');

/** The same through links, for Verilator, whose messages cut a name off at its first space. */
export const spacelessName = (name: string): string => stagedName(name).replaceAll(' ', SPACE);

export const withUsersNames = (text: string): string => text.replaceAll(`${ABSOLUTE}/`, '/').replaceAll(SPACE, ' ');

/** The folder in which tools run. It is deep enough that no name leads out of `folder`. */
export function workingFolder(folder: string, names: Iterable<string>): string {
  const depth = Math.max(0, ...[...names].map((name) => normalize(name).split('/').lastIndexOf('..') + 1));
  return join(folder, 'sources', ...Array<string>(depth).fill('hdmi-lab-down'));
}

export function writeFiles(folder: string, texts: Iterable<readonly [string, string]>): void {
  for (const [name, text] of texts) {
    const path = join(folder, stagedName(name));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, 'latin1');
  }
}

/** Makes the `spacelessName` of each file that was written lead to it. */
export function linkSpaceless(folder: string, names: Iterable<string>): void {
  for (const name of names) {
    let parent = folder;
    for (const part of stagedName(name).split('/')) {
      const link = join(parent, part.replaceAll(' ', SPACE));
      if (!existsSync(link)) symlinkSync(part, link);
      parent = join(parent, part);
    }
  }
}
