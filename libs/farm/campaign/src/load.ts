import { basename, dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import {
  checkScenarioDocument,
  checkShape,
  KeyError,
  readDocument,
  readingFrom,
  type Document,
  type FileReader,
  type KeyPath,
} from '@hdmi-lab/scenario';
import { namesDesign } from '@hdmi-lab/verify';
import * as z from 'zod';
import { stringsIn } from './cases';
import {
  CAMPAIGN_FORMAT_VERSION,
  countCases,
  createCampaign,
  KEY,
  SETTINGS,
  sha256,
  VALUES,
  MAX_AXIS_VALUES,
  MAX_CASES,
  MAX_KEYS,
  type Campaign,
  type Definition,
} from './definition';
import { withDesignGathered } from './designs';
import { isMapping, partsOf } from './dotted-key';
import { findFiles, kindAt, SCENARIO_FILES } from './find-files';
import { refuseNameClash } from './name-clash';
import { probe } from './probe';
import { countOf, RANGE, valueAt } from './range';

const PATTERN = z.string().min(1).max(4096);
/** A folder of EDIDs or pictures often has a note on where they came from. */
const DATA_FILES = '!(*.md|README*|LICENSE*)';
const FILES = z.strictObject({ files: PATTERN });
const KEYS = z
  .record(KEY, z.unknown())
  .refine((keys) => Object.keys(keys).length <= MAX_KEYS, `Allowed: at most ${MAX_KEYS} keys`)
  .default({});
export const CAMPAIGN_FILE = z.strictObject({
  formatVersion: z.literal(CAMPAIGN_FORMAT_VERSION).optional(),
  base: z.union([z.record(z.string(), z.unknown()), PATTERN]).optional(),
  scenarios: z.union([PATTERN, z.array(PATTERN).min(1)]).optional(),
  matrix: KEYS,
  random: KEYS,
  ...SETTINGS,
});
type CampaignFile = z.output<typeof CAMPAIGN_FILE>;
type Choices = Definition['random'][number]['among'];

interface Base {
  readonly name?: string;
  readonly scenario: unknown;
  /** Where the files that it names are. */
  readonly folder: string;
}

function isCampaign(data: unknown): boolean {
  return isMapping(data) && ['base', 'scenarios', 'matrix', 'random', 'search', 'repeats'].some((key) => key in data);
}

function within<T>(path: KeyPath, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof KeyError ? new KeyError([...path, ...error.path], error.reason) : error;
  }
}

function filesMatching(folder: string, pattern: string, inFolders: string): string[] {
  const names = findFiles(folder, pattern, inFolders);
  if (names.length === 0) throw new KeyError([], `Nothing matches "${pattern}" in ${resolve(folder)}`);
  if (names.length > MAX_AXIS_VALUES)
    throw new KeyError([], `${names.length} files match "${pattern}"; the limit is ${MAX_AXIS_VALUES}`);
  return names;
}

function readChoices(written: unknown, folder: string): Choices {
  const expand = (value: unknown): unknown[] =>
    isMapping(value) && 'files' in value ? filesMatching(folder, checkShape(FILES, value).files, DATA_FILES) : [value];
  if (Array.isArray(written)) return checkShape(VALUES, written.flatMap(expand));
  if (isMapping(written) && 'files' in written) return expand(written);
  if (typeof written === 'string' && kindAt(resolve(folder, written)) === 'folder') return expand({ files: written });
  if (isMapping(written) && ('from' in written || 'to' in written)) return checkShape(RANGE, written);
  const hint = isMapping(written) ? ' Join the keys of a section with dots, as in video.mode.' : '';
  throw new KeyError([], `Expected a list, a range {from, to} or {files: PATTERN}.${hint}`);
}

function listed(choices: Choices): unknown[] {
  if (Array.isArray(choices)) return choices;
  const length = countOf(choices);
  if (length > MAX_AXIS_VALUES) throw new KeyError([], `It has ${length} values; the limit is ${MAX_AXIS_VALUES}`);
  return Array.from({ length }, (_, index) => valueAt(choices, index));
}

function checkKeys({ matrix, random, search }: CampaignFile): void {
  const places = [
    ...Object.keys(matrix).map((key) => ({ key, path: ['matrix', key] })),
    ...Object.keys(random).map((key) => ({ key, path: ['random', key] })),
    ...(search ? [{ key: search.key, path: ['search', 'key'] }] : []),
  ];
  const seen = new Set<string>();
  for (const { key, path } of places) {
    const parts = partsOf(key);
    if (parts.some((part) => part === '' || part === '__proto__'))
      throw new KeyError(path, 'Expected keys joined by dots, such as faults.0.ber');
    if (seen.has(parts.join('.'))) throw new KeyError(path, 'This key is already varied above');
    seen.add(parts.join('.'));
  }
}

function readBases(file: CampaignFile, folder: string, note: (sentence: string) => void): Base[] {
  const { base = {}, scenarios } = file;
  const isVaried = Object.keys({ ...file.matrix, ...file.random }).length > 0 || file.search !== undefined;
  const pathOf = (name: string): string => (isAbsolute(name) ? name : join(folder, name));
  const baseOf = (document: Document, name: string): Base => {
    // One that is varied may be whole only with its values.
    if (!isVaried && !namesDesign(document.data)) checkScenarioDocument(document, dirname(pathOf(name)));
    return { scenario: document.data, folder: dirname(pathOf(name)) };
  };
  if (scenarios === undefined)
    return [typeof base === 'string' ? baseOf(readDocument(pathOf(base)), base) : { scenario: base, folder }];
  if (file.base !== undefined) throw new KeyError(['scenarios'], 'Give either `base` or `scenarios`');

  const names = within(['scenarios'], () =>
    [scenarios].flat().flatMap((one) => filesMatching(folder, one, SCENARIO_FILES)),
  );
  const bases = [...new Set(names)].flatMap((name) => {
    const document = readDocument(pathOf(name));
    if (!isCampaign(document.data)) return { ...baseOf(document, name), name };
    note(`${pathOf(name)} is a campaign and not a scenario, so it is left out`);
    return [];
  });
  if (bases.length === 0) throw new KeyError(['scenarios'], 'There are only campaigns here; run each by its name');
  return bases;
}

/** A probe may pass by a file that only some combination reads, so whatever looks like a file's name is taken too. */
function readAllNamed(data: unknown, folder: string, read: FileReader): void {
  for (const name of stringsIn(data))
    if (/^\.(png|wav|bin|hex|edid|dat|txt)$/i.test(extname(name)) && kindAt(resolve(folder, name)) === 'file')
      read(name);
}

function define(data: unknown, folder: string, note: (sentence: string) => void): Campaign {
  if (!isCampaign(data))
    throw new KeyError([], 'A campaign has `base` or `scenarios`. To run a single scenario, use `hdmi-lab run`');
  const written = Object.entries(data as object).filter(([, section]) => section !== null);
  const file = checkShape(CAMPAIGN_FILE, Object.fromEntries(written));
  checkKeys(file);
  const matrix = Object.entries(file.matrix).map(([key, values]) =>
    within(['matrix', key], () => ({ key, values: listed(readChoices(values, folder)) })),
  );
  const random = Object.entries(file.random).map(([key, among]) =>
    within(['random', key], () => ({ key, among: readChoices(among, folder) })),
  );
  const bases = readBases(file, folder, note).map((base) => {
    const read = new Map<string, Uint8Array>();
    return { ...base, read, scenario: within(['base'], () => withDesignGathered(base.scenario, base.folder, read)) };
  });
  if (file.through === 'services' && bases.some(({ scenario }) => namesDesign(scenario)))
    throw new KeyError(['through'], 'A design runs in a worker, so leave this out');
  const { name, seed, repeats, search, through, refused } = file;
  const draft: Definition = {
    ...{ formatVersion: CAMPAIGN_FORMAT_VERSION, name, seed, repeats, search, through, refused, matrix, random },
    ...{ bases: bases.map(({ name, scenario }) => ({ name, scenario, files: {} })), files: {}, caseCharacters: 1 },
  };
  if (countCases(draft) > MAX_CASES)
    throw new KeyError(['matrix'], `This makes ${countCases(draft)} cases; the limit is ${MAX_CASES}`);

  // A name in a value is taken from beside the campaign, and one in a scenario from beside that.
  const ownFiles = new Map<string, Uint8Array>();
  const values = [matrix.map((axis) => axis.values), random.map(({ among }) => among)];
  const ownNames = new Set(stringsIn(values));
  const readers = bases.map(
    (base): FileReader =>
      (name) =>
        (ownNames.has(name) ? readingFrom(folder, ownFiles) : readingFrom(base.folder, base.read))(name),
  );
  const caseCharacters = probe(draft, readers, isMapping(file.base));
  readAllNamed(values, folder, readers[0]);
  bases.forEach((base, index) => readAllNamed(base.scenario, base.folder, readers[index]));
  const keys = [...matrix, ...random].map(({ key }) => key);
  for (const base of bases)
    within([file.scenarios ? 'scenarios' : 'base'], () => refuseNameClash(base, keys, ownFiles));

  const hashesOf = (files: Map<string, Uint8Array>): Record<string, string> =>
    Object.fromEntries([...files].map(([name, content]) => [name, sha256(content)]));
  const withFiles = draft.bases.map((base, index) => ({ ...base, files: hashesOf(bases[index].read) }));
  return createCampaign(
    { ...draft, bases: withFiles, files: hashesOf(ownFiles), caseCharacters },
    [ownFiles, ...bases.map(({ read }) => read)].flatMap((files) => [...files.values()]),
  );
}

/** Reads and checks a campaign and the files that its cases name. `path` may be a folder of scenarios. */
export function loadCampaign(path: string, note: (sentence: string) => void = () => undefined): Campaign {
  if (kindAt(path) !== 'folder') {
    const document = readDocument(path);
    return document.locating(() => define(document.data, dirname(path), note));
  }
  if (findFiles(path, '.', SCENARIO_FILES).length === 0)
    throw new LabError('input', `${path}: the folder has no .yaml, .yml or .json file`);
  try {
    return define({ name: basename(resolve(path)).slice(0, 200), scenarios: '.' }, path, note);
  } catch (error) {
    throw error instanceof KeyError ? new LabError('input', `${path}: ${error.reason}`) : error;
  }
}
