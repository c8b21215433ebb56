// Sources that define the same unit, such as a file and an old copy of it. A simulator takes one and goes on, so the
// verdict may be of code that its owner did not mean.
import { normalize } from 'node:path';
import { withoutComments, type Design } from '@hdmi-lab/design';
import { search, type Texts } from './mend';
import { withUsersNames } from './stage';

export interface Namesakes {
  readonly name: string;
  /** Each is a file and a line. */
  readonly taken: string;
  readonly ignored: readonly string[];
}

interface Definition {
  readonly place: string;
  /** Equal for copies, between which there is nothing to choose. */
  readonly code: string;
}

const DUPLICATE =
  /^%Warning-MODDUP: (.+?):(\d+):\d+: Duplicate declaration of \w+: '(.+?)'[^]*?^ +(\S+):(\d+):\d+: \.\.\. Location of original/gm;
const VHDL_UNIT = /\b(entity|package(\s+body)?|architecture\s+\w+\s+of)\s+\w+(?=\s+is\b)/gi;

const tokensOf = (code: string): string => code.trim().replace(/\s+/g, ' ');

/** In each list, the definition that counts comes first. */
function namesakesOf(definitions: Iterable<readonly [name: string, Definition[]]>): Namesakes[] {
  return [...definitions].flatMap(([name, [taken, ...others]]) => {
    const ignored = [...new Set(others.filter(({ code }) => code !== taken.code).map(({ place }) => place))];
    return ignored.length > 0 ? { name, taken: taken.place, ignored } : [];
  });
}

/** From Verilator's warnings, since only it knows what the macros leave in. `modules` are those that the top uses. */
export function verilogNamesakes(texts: Texts, warnings: string, modules: readonly string[]): Namesakes[] {
  function definitionAt(staged: string, line: string): Definition {
    const file = normalize(withUsersNames(staged));
    const place = `${file}:${line}`;
    const lines = withoutComments(file, texts.get(file) ?? '').split('\n');
    const [code] = lines
      .slice(Number(line) - 1)
      .join('\n')
      .split(/\bend(module|package|interface)\b/);
    return { place, code: tokensOf(code) || place };
  }
  const definitions = new Map<string, Definition[]>();
  for (const [, file, line, name, firstFile, firstLine] of warnings.matchAll(DUPLICATE)) {
    const known = definitions.get(name) ?? [definitionAt(firstFile, firstLine)];
    definitions.set(name, [...known, definitionAt(file, line)]);
  }
  return namesakesOf(
    [...definitions].filter(([name, [{ code }]]) => modules.includes(name) || /^(package|interface)\b/.test(code)),
  );
}

/** GHDL takes the last in each library. `entities` are those that the top uses, in lower case. */
export function vhdlNamesakes({ binding, texts }: Design, entities: readonly string[]): Namesakes[] {
  const codes = new Map([...texts].map(([file, text]) => [file, tokensOf(withoutComments(file, text))]));
  const selected = new Set([...codes.values()].flatMap((code) => code.toLowerCase().match(/(?<=\.)\w+/g) ?? []));
  const replaced = Object.keys(binding.replace).map((name) => name.toLowerCase());
  const found = [binding.sources, ...Object.values(binding.libraries)].flatMap((files) => {
    const definitions = new Map<string, Definition[]>();
    for (const file of files)
      for (const { text, line } of search(texts, file, VHDL_UNIT)) {
        const unit = tokensOf(text).toLowerCase();
        const definition = { place: `${file}:${line}`, code: codes.get(file) as string };
        definitions.set(unit, [definition, ...(definitions.get(unit) ?? [])]);
      }
    return namesakesOf(definitions).flatMap(({ name: unit, ...places }) => {
      const name = unit.slice(unit.lastIndexOf(' ') + 1);
      const isUsed = unit.startsWith('package') ? selected.has(name) : entities.includes(name);
      return isUsed && !replaced.includes(name) ? { name, ...places } : [];
    });
  });
  // An entity and its architecture are told of as one.
  return found.filter(({ name }, index) => found.findIndex((other) => other.name === name) === index);
}
