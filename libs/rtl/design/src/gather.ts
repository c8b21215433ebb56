// Finds every file that a design is built from, so that it can be hashed, and sent to a machine that has none of them.
import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, normalize, resolve } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { checkShape, KeyError, readUserFile } from '@hdmi-lab/scenario';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { BINDING, MAX_DESIGN_FILES, type WrittenBinding } from './binding';
import { readFileList, type FileList } from './file-list';
import { isHeader, isVerilog, isVhdl, sourceText, withoutComments } from './source-text';

/** Of all of a design's files. It is what one job may bring to a lab. */
export const MAX_DESIGN_BYTES = 64 << 20;

export interface GatheredDesign {
  /** With no pattern and no list left, and every other file in `files`. */
  readonly binding: WrittenBinding;
  readonly files: Map<string, Uint8Array>;
}

function kindAt(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

function expand(name: string, folder: string): string[] {
  const kind = kindAt(resolve(folder, name));
  if (kind === 'file' || (!kind && !isDynamicPattern(name))) return [normalize(name)];
  const found = kind
    ? globSync('**/*', { cwd: resolve(folder, name) }).map((path) => join(name, path))
    : globSync(name, { cwd: folder, absolute: isAbsolute(name) });
  const sources = found.filter((path) => isVerilog(path) || isVhdl(path)).sort();
  if (sources.length === 0)
    throw new LabError('input', `${name}: it ${kind ? 'holds' : 'matches'} no Verilog or VHDL file`);
  return sources;
}

/** Relative names are taken from `folder`, and stay relative. */
export function gatherDesign(written: unknown, folder: string): GatheredDesign {
  const binding = checkShape(BINDING, written);
  const list: FileList = { sources: [], includes: [], moduleFolders: [], defines: {}, parameters: {} };
  for (const name of binding.lists) readFileList(name, folder, list);
  const expandAll = (names: readonly string[]): string[] => [...new Set(names.flatMap((name) => expand(name, folder)))];
  const sources = expandAll([...list.sources, ...binding.sources]);
  const libraries = Object.entries(binding.libraries).map(([name, names]) => [name, expandAll(names)] as const);
  const includes = [...binding.includes, ...list.includes, ...list.moduleFolders].map((name) => normalize(name));
  if (sources.length === 0) throw new KeyError(['sources'], 'Name the Verilog or VHDL files of the design');
  const missing = includes.find((name) => kindAt(resolve(folder, name)) !== 'folder');
  if (missing !== undefined) throw new LabError('input', `${missing}: there is no such folder`);

  const files = new Map<string, Uint8Array>();
  const foundIn = new Set(includes);
  let room = MAX_DESIGN_BYTES;
  function read(name: string, isSource: boolean): void {
    if (files.has(name)) return;
    const bytes = readUserFile(isAbsolute(name) ? name : join(folder, name), MAX_DESIGN_BYTES);
    files.set(name, bytes);
    if ((room -= bytes.length) < 0 || files.size > MAX_DESIGN_FILES)
      throw new LabError(
        'input',
        `${name}: a design is limited to ${MAX_DESIGN_FILES} files and ${MAX_DESIGN_BYTES} bytes`,
      );
    if (!isSource) return;
    // Any text in quotes may be a file's name: for `include, for $readmemh, or as a parameter that ends up in one.
    const text = withoutComments(name, sourceText(bytes));
    for (const [, directive, quoted] of text.matchAll(/(`include\s*)?"([^"\n]{1,300})"/g))
      if (directive || /\.\w+$/.test(quoted)) readNamed(quoted, dirname(name), directive !== undefined);
    const words = new Set(text.match(/\w+/g));
    for (const library of list.moduleFolders)
      for (const path of globSync('*.{v,sv}', { cwd: resolve(folder, library) }))
        if (words.has(path.replace(/\.s?v$/, ''))) read(join(library, path), true);
  }
  function readNamed(quoted: string, beside: string, isInclude: boolean): void {
    const pathIn = (place: string): string => (isAbsolute(quoted) ? quoted : join(place, quoted));
    const places = [beside, ...includes, '.', ...[...binding.lists, ...sources].map((name) => dirname(name))];
    const place = places.find((candidate) => kindAt(resolve(folder, pathIn(candidate))) === 'file');
    if (place === undefined) return;
    foundIn.add(place);
    read(pathIn(place), isInclude || isHeader(quoted));
  }

  const replace = Object.entries(binding.replace).map(([module, name]) => [module, normalize(name)] as const);
  const compiled = [...sources, ...libraries.flatMap(([, names]) => names), ...replace.map(([, name]) => name)];
  for (const name of compiled) read(name, true);
  for (const name of binding.files) read(normalize(name), false);
  const [defines, parameters] = [
    { ...list.defines, ...binding.defines },
    { ...list.parameters, ...binding.parameters },
  ];
  for (const value of Object.values({ ...defines, ...parameters }))
    if (typeof value === 'string' && /\.\w+"?$/.test(value)) readNamed(value.replaceAll('"', ''), '.', false);

  const gathered = {
    ...(written as WrittenBinding),
    top: binding.top ?? list.top,
    sources,
    lists: undefined,
    includes: foundIn.size > 0 ? [...foundIn] : undefined,
    files: [...files.keys()].filter((name) => !compiled.includes(name)),
    libraries: Object.fromEntries(libraries),
    replace: Object.fromEntries(replace),
    defines,
    parameters,
  };
  return { binding: JSON.parse(JSON.stringify(gathered)), files };
}
