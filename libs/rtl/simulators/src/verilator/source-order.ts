import { basename } from 'node:path';
import { isHeader, withoutComments, type Design } from '@hdmi-lab/design';

const DESIGN_UNIT = /\b(module|package|interface)\b/;
const MODULE = /\bmodule\b[^]*?(\bendmodule\b|$)/g;
const DIRECTIVE =
  /`(define\b(?:\\\n|.)*|(ifn?def|elsif|undef)\s+\w+|else\b|endif\b|(include|timescale|default_nettype)\b.*)/g;

/** Gowin's and Intel's IP generators write an instance to copy from beside each core. */
const INSTANCE_TEMPLATE = /^\s*\w+\s+\w+\s*\(\s*\.\w+\s*\(/;

/** From its start, so that it has nothing of use. A netlist to simulate may lie beside it. */
export function isEncrypted(code: string): boolean {
  const [first] = /`(pragma\s+protect\s+begin_protected|protected\d*|ifn?def)\b|\bmodule\b/.exec(code) ?? [''];
  return first.includes('protected');
}

/** Their names, without folders. */
const includesOf = (codes: readonly string[]): Set<string> =>
  new Set(codes.flatMap((code) => [...code.matchAll(/`include\s*"(?:.*\/)?(.+?)"/g)].map(([, name]) => name)));

/** The sources in an order that Verilog takes, which that of `*.sv` is not: macros and packages before their users. */
export function orderSources({ binding, texts }: Design): string[] {
  const code = new Map([...texts].map(([name, text]) => [name, withoutComments(name, text)]));
  const codeOf = (name: string): string => code.get(name) ?? '';
  const included = includesOf([...code.values()]);
  const inModules = includesOf([...code.values()].flatMap((text) => text.match(MODULE) ?? []));
  // A file of macros stays, since other sources may count on it without including it.
  const isPartOfModule = (name: string): boolean =>
    inModules.has(basename(name))
      ? codeOf(name).replace(DIRECTIVE, '').trim() !== ''
      : INSTANCE_TEMPLATE.test(codeOf(name));
  const sources = binding.sources
    .filter((name) => !isEncrypted(codeOf(name)))
    .filter((name) =>
      isHeader(name) ? !included.has(basename(name)) : DESIGN_UNIT.test(codeOf(name)) || !isPartOfModule(name),
    );

  const namesIn = (name: string, pattern: RegExp): string[] =>
    [...codeOf(name).matchAll(pattern)].map(([, word]) => word);
  const packageFiles = new Map(
    sources.flatMap((name) => namesIn(name, /\bpackage\s+(\w+)/g).map((word) => [word, name])),
  );
  const ordered = new Set(sources.filter((name) => !DESIGN_UNIT.test(codeOf(name))));
  const visited = new Set<string>();
  function visit(name: string | undefined): void {
    if (name === undefined || visited.has(name)) return;
    visited.add(name);
    for (const word of namesIn(name, /(\w+)\s*::/g)) visit(packageFiles.get(word));
    ordered.add(name);
  }
  [...sources, ...Object.values(binding.replace)].forEach(visit);
  return [...ordered];
}

/** The texts, with each replaced module left out of the file that had it. Its lines stay, so that messages are right. */
export function withoutReplaced({ binding, texts }: Design): Map<string, string> {
  const kept = new Map(texts);
  for (const [module, replacement] of Object.entries(binding.replace))
    for (const [name, text] of kept) {
      const found = new RegExp(
        `\\bmodule\\s+${module.replaceAll('$', '\\$')}\\b[^]*?\\bendmodule\\b(\\s*:\\s*\\w+)?`,
      ).exec(withoutComments(name, text));
      if (found && name !== replacement)
        kept.set(
          name,
          text.slice(0, found.index) + found[0].replace(/[^\n]/g, '') + text.slice(found.index + found[0].length),
        );
    }
  return kept;
}
