import { createHash } from 'node:crypto';
import { basename, relative } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { checkShape, KeyError } from '@hdmi-lab/scenario';
import { BINDING, type Binding } from './binding';
import { isHeader, isVerilog, isVhdl, sourceText } from './source-text';

/** A design with the text of its files, as the binding's patches leave it. It refers to nothing on any disk. */
export interface Design {
  readonly top: string;
  readonly language: 'verilog' | 'vhdl';
  readonly binding: Binding;
  /** One letter for each byte. */
  readonly texts: ReadonlyMap<string, string>;
  /** Each patch and replacement, as a sentence. */
  readonly changes: readonly string[];
  /** Of all that it is built from, wherever that lies. */
  readonly hash: string;
}

function applyPatch(texts: Map<string, string>, patch: Binding['patch'][number], index: number): string {
  const refuse = (key: string, reason: string): never => {
    throw new KeyError(['patch', index, key], reason);
  };
  const names = [...texts.keys()].filter((name) => name === patch.file || name.endsWith(`/${patch.file}`));
  if (names.length !== 1)
    refuse('file', names.length === 0 ? 'No source has this name' : `This could be ${names.join(' or ')}`);
  const text = texts.get(names[0]) as string;
  const [find, replace] = [patch.find, patch.replace].map((part) => Buffer.from(part).toString('latin1'));
  const found: { at: number; line: number }[] = [];
  for (let at = text.indexOf(find); at >= 0 && found.length < 1000; at = text.indexOf(find, at + 1))
    found.push({ at, line: text.slice(0, at).split('\n').length });
  const chosen = found.filter(({ line }) => line === (patch.line ?? line));
  if (chosen.length === 0) refuse('find', `${names[0]}${patch.line ? `:${patch.line}` : ''} does not have this text`);
  if (chosen.length > 1)
    refuse(
      'find',
      `${names[0]} has this text in lines ${chosen.map(({ line }) => line).join(', ')}. Add more of it, or \`line\``,
    );
  const [{ at, line }] = chosen;
  texts.set(names[0], text.slice(0, at) + replace + text.slice(at + find.length));
  return `${names[0]}:${line}: "${patch.find}" is patched to "${patch.replace}".`;
}

function languageOf(names: readonly string[]): Design['language'] {
  const other = names.find((name) => !isVhdl(name) && !isVerilog(name) && !isHeader(name));
  if (other !== undefined)
    throw new LabError('input', `${other}: its name does not end in .v, .sv, .vhd or .vhdl. For a file list, use -f`);
  const [vhdl, verilog] = [names.find(isVhdl), names.find(isVerilog)];
  if (vhdl === undefined || verilog === undefined) return vhdl === undefined ? 'verilog' : 'vhdl';
  throw new LabError(
    'input',
    `${vhdl} is VHDL and ${verilog} is Verilog, and no free simulator takes both. Verify the part that makes the link`,
  );
}

function refuseOtherLanguage(binding: Binding, language: Design['language']): void {
  const keys =
    language === 'vhdl' ? (['defines'] as const) : (['library', 'libraries', 'standard', 'synthesize'] as const);
  const isGiven = (value: unknown): boolean =>
    typeof value === 'object' ? Object.keys(value ?? {}).length > 0 : !!value;
  const key =
    keys.find((name) => isGiven(binding[name])) ??
    (language === 'vhdl' && binding.initialValues === 'zero' && 'initialValues');
  if (key) throw new KeyError([key], `This is for ${language === 'vhdl' ? 'Verilog' : 'VHDL'}, and the design is not`);
}

/** A simulator opens a ROM's file from its working folder, wherever the design keeps it. So it is also put there. */
function addDataFilesAsNamed(texts: Map<string, string>, { files, includes, parameters, defines }: Binding): void {
  const code = [...texts.values(), JSON.stringify([parameters, defines])].join('\n');
  const named = new Set([...code.matchAll(/"(?:\.\/)?([^"\n\\]{1,300}\.\w+)(?=\\?")/g)].map(([, name]) => name));
  for (const name of files.filter((file) => !isHeader(file) && !isVerilog(file)))
    for (const alias of includes.map((folder) => relative(folder, name)))
      if (named.has(alias) && !texts.has(alias)) texts.set(alias, texts.get(name) as string);
}

/** `written` is a binding as `gatherDesign` leaves it. */
export function designOf(written: unknown, files: Pick<ReadonlyMap<string, Uint8Array>, 'get'>): Design {
  const binding = checkShape(BINDING, written);
  const { top, sources, libraries, replace, defines, parameters, library, standard, initialValues } = binding;
  if (top === undefined) throw new LabError('input', 'name the top module or entity, with --top or `top`');
  if (binding.lists.length > 0) throw new KeyError(['lists'], 'A file list cannot be read here. Name the sources');
  const compiled = [...sources, ...Object.values(libraries).flat(), ...Object.values(replace)];
  const language = languageOf(compiled);
  refuseOtherLanguage(binding, language);

  const texts = new Map(
    [...compiled, ...binding.files].map((name) => {
      const bytes = files.get(name);
      if (!bytes) throw new LabError('input', `${name} did not come with the design`);
      const isText = compiled.includes(name) || isHeader(name) || isVerilog(name);
      return [name, isText ? sourceText(bytes) : Buffer.from(bytes).toString('latin1')];
    }),
  );
  const changes = [
    ...binding.patch.map((patch, index) => applyPatch(texts, patch, index)),
    ...Object.entries(replace).map(([module, name]) => `${module} is replaced by ${name}.`),
  ];

  const sorted = (settings: object): unknown => Object.entries(settings).map(String).sort();
  const hash = createHash('sha256').update(
    JSON.stringify([top, sorted(defines), sorted(parameters), library, standard, initialValues, Object.keys(replace)]),
  );
  hash.update(JSON.stringify(Object.entries(libraries).map(([name, names]) => [name, names.length])));
  for (const [name, text] of texts) hash.update(`${basename(name)}\0${text.length}\0`).update(text, 'latin1');
  addDataFilesAsNamed(texts, binding);
  return { top, language, binding, texts, changes, hash: hash.digest('hex').slice(0, 32) };
}
