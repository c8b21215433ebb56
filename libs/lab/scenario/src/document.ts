// Reading YAML or JSON that a person wrote, so that any later complaint can point at its line.
import { decodeText } from '@hdmi-lab/text';
import { LabError, messageOf } from '@hdmi-lab/errors';
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type Document as YamlDocument,
} from 'yaml';
import { readUserFile } from './user-files';

/** A thousand times a typical scenario. It bounds the text, and also the data once aliases are expanded. */
export const MAX_DOCUMENT_BYTES = 1 << 20;
/** The yaml package's measure of alias use, which stops an expansion attack before it starts. */
const MAX_ALIAS_COUNT = 2000;

export type KeyPath = readonly PropertyKey[];

/** A complaint about one key of a document. */
export class KeyError extends LabError {
  constructor(
    readonly path: KeyPath,
    readonly reason: string,
  ) {
    super('input', path.length > 0 ? `${path.map(String).join('.')}: ${reason}` : reason);
  }
}

export interface Document {
  /** Plain JSON. */
  readonly data: unknown;
  /** Runs `work`, and gives any `KeyError` from it the file's name, line and column. */
  locating<T>(work: () => T): T;
}

/** The offset of a path's key, or of the nearest of its ancestors that the text has. */
function offsetOf(document: YamlDocument, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
      : undefined;
    const item = isSeq(node) ? node.items[Number(key)] : pair?.key;
    if (!isNode(item)) break;
    offset = item.range?.[0] ?? offset;
    node = pair ? pair.value : item;
  }
  return offset;
}

/** A web page keeps its layout with no-break and other wide spaces, which YAML takes for letters. */
const PASTED_SPACES = /[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g;
const ZERO_WIDTH_SPACES = /[\u200b\u2060\ufeff]/g;
/** Within a line. A name may hold such a space on purpose. */
const QUOTED = /((?<![^\s\u200b,:[{])(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*'))/;

function withPlainSpaces(text: string): string {
  const plain = (part: string): string => part.replace(PASTED_SPACES, ' ').replace(ZERO_WIDTH_SPACES, '');
  if (plain(text) === text) return text;
  return text
    .split(QUOTED)
    .map((part, index) => (index % 2 === 1 ? part : plain(part)))
    .join('');
}

/** `name` is what errors call the text. */
export function parseText(text: string, name: string): Document {
  const lineCounter = new LineCounter();
  const place = (offset: number): string =>
    `${name}:${lineCounter.linePos(offset).line}:${lineCounter.linePos(offset).col}`;
  let document: YamlDocument;
  let json: string;
  try {
    document = parseDocument(withPlainSpaces(text), { lineCounter, merge: true, prettyErrors: false });
    const [problem] = [...document.errors, ...document.warnings];
    if (problem) throw new LabError('input', `${place(problem.pos[0])}: ${problem.message}`);
    json = JSON.stringify(document.toJS({ maxAliasCount: MAX_ALIAS_COUNT }) ?? {});
  } catch (error) {
    if (error instanceof LabError) throw error;
    const isCircular = error instanceof TypeError;
    throw new LabError('input', `${name}: ${isCircular ? 'an alias refers to itself' : messageOf(error)}`);
  }
  if (json.length > MAX_DOCUMENT_BYTES)
    throw new LabError('input', `${name}: its aliases expand beyond the limit of ${MAX_DOCUMENT_BYTES} bytes`);

  return {
    data: JSON.parse(json),
    locating(work) {
      try {
        return work();
      } catch (error) {
        throw error instanceof KeyError
          ? new LabError('input', `${place(offsetOf(document, error.path))}: ${error.message}`)
          : error;
      }
    },
  };
}

export function readDocument(path: string): Document {
  const text = decodeText(readUserFile(path, MAX_DOCUMENT_BYTES));
  if (text.includes('\0')) throw new LabError('input', `${path}: this is a binary file, not YAML or JSON`);
  return parseText(text, path === '-' ? 'standard input' : path);
}
