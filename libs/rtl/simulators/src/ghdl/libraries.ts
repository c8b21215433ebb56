// Sorts a design's VHDL files, and the stand-ins that it needs, into libraries.
import { LabError } from '@hdmi-lab/errors';
import { isVhdl, withoutComments, type Design } from '@hdmi-lab/design';
import { CORE_LIBRARY, primitivesIn, VENDORS, vhdlComponents, vhdlCores, vhdlStandIns } from '@hdmi-lab/primitives';
import { withMends } from '../mend';
import { withGenerics } from './generics';
import { findPortParts, type PortParts } from './mends';

export interface Libraries {
  readonly texts: Map<string, string>;
  /** For each library, its files. Where two define one entity, the later counts. */
  readonly files: [library: string, names: string[]][];
  readonly topFile: string;
  readonly topLibrary: string;
  readonly standIns: string[];
  readonly portParts: PortParts;
}

const BUILT_IN = ['ieee', 'std', 'work'];

export function librariesOf({ top, binding, texts: own }: Design, forSynthesis: boolean): Libraries {
  const portParts = findPortParts(new Map([...own].filter(([name]) => isVhdl(name))));
  const texts = withMends(own, portParts.mends);
  const sources = [...binding.sources, ...Object.values(binding.replace)];
  const all = [...sources, ...Object.values(binding.libraries).flat()];
  const codeOf = (name: string): string => withoutComments(name, texts.get(name) ?? '').toLowerCase();
  const code = all.map(codeOf).join('\n');
  const entitiesIn = (text: string): string[] => [...text.matchAll(/\bentity\s+(\w+)\s+is\b/g)].map(([, name]) => name);

  const topFile = all.findLast((name) => entitiesIn(codeOf(name)).includes(top.toLowerCase()));
  if (topFile === undefined) throw new LabError('input', `no source defines the entity "${top}" that --top names`);
  texts.set(topFile, withGenerics(topFile, texts.get(topFile) ?? '', top, binding.parameters));

  const named = new Set(
    [...code.matchAll(/\blibrary\s+([\w\s,]+);/g)].flatMap(([, list]) => list.split(',').map((name) => name.trim())),
  );
  const given = Object.keys(binding.libraries).map((name) => name.toLowerCase());
  const vendors = VENDORS.filter(({ library }) => named.has(library) && !given.includes(library));
  const unknown = [...named].filter(
    (name) => ![...BUILT_IN, ...given, ...vendors.map(({ library }) => library)].includes(name),
  );
  // Sources that call their own library by a name use units from it that they define.
  const defines = (unit: string): boolean => new RegExp(`\\b(entity|package)\\s+${unit}\\s+is\\b`).test(code);
  const isOwn = (name: string): boolean =>
    [...code.matchAll(new RegExp(`\\b${name}\\.(\\w+)`, 'g'))].some(([, unit]) => defines(unit));
  const mine = binding.library ? [binding.library.toLowerCase()] : unknown.filter(isOwn);
  const [library = 'work'] = mine;

  const primitives = primitivesIn(code).filter(
    ({ name, isVerilogOnly }) => !isVerilogOnly && !entitiesIn(code).includes(name.toLowerCase()),
  );
  const add = (name: string, text: string): string => (texts.set(`hdmi-lab-${name}.vhd`, text), `hdmi-lab-${name}.vhd`);
  // A design that declares a primitive's component itself looks for the entity in its own library.
  const declared = primitives.filter(({ name }) => new RegExp(`\\bcomponent\\s+${name}\\b`, 'i').test(code));
  const standIns = declared.length > 0 ? [add('stand-ins', vhdlStandIns(declared))] : [];
  const files: Libraries['files'] = [
    [CORE_LIBRARY, [add('cores', vhdlCores({ forSynthesis }))]],
    ...vendors.map(({ library, package: name, primitives: offered }): [string, string[]] => {
      const used = offered.filter((primitive) => primitives.includes(primitive));
      return [library, [add(library, vhdlStandIns(used) + vhdlComponents(name, used))]];
    }),
    // A library that is named and never used only has to exist.
    ...unknown
      .filter((name) => !mine.includes(name))
      .map((name): [string, string[]] => [name, [add(name, 'package hdmi_lab_empty is end;\n')]]),
    ...Object.entries(binding.libraries).map(([name, names]): [string, string[]] => [name, [...standIns, ...names]]),
    ...(mine.length > 0 ? mine : [library]).map((name): [string, string[]] => [name, [...standIns, ...sources]]),
  ];
  const [topLibrary] = Object.entries(binding.libraries).find(([, names]) => names.includes(topFile)) ?? [library];
  return { texts, files, topFile, topLibrary, portParts, standIns: primitives.map(({ name }) => name) };
}
