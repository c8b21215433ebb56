import { dirname, isAbsolute, join } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { readDocument, type Document } from './document';
import { MAX_FILE_BYTES } from './media-files';
import type { FileReader } from './resolve/context';
import { resolveScenario } from './resolve/topology';
import { readUserFile } from './user-files';

export interface LoadedScenario {
  /** As written, as plain JSON. */
  readonly scenario: unknown;
  /** The content of each file that it names, under the name that it uses. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

/** Reads files from beside a document, and keeps each in `files`. */
export function readingFrom(folder: string, files: Map<string, Uint8Array>): FileReader {
  return (name) => {
    const bytes = files.get(name) ?? readUserFile(isAbsolute(name) ? name : join(folder, name), MAX_FILE_BYTES);
    files.set(name, bytes);
    return bytes;
  };
}

/** Reads only what came with a scenario, so that one from a client can open nothing on this machine. */
export function readingOnly(files: ReadonlyMap<string, Uint8Array>): FileReader {
  return (name) => {
    const bytes = files.get(name);
    if (!bytes) throw new LabError('input', `${name} did not come with the scenario`);
    return bytes;
  };
}

export function checkScenarioDocument(document: Document, folder: string): LoadedScenario {
  const files = new Map<string, Uint8Array>();
  document.locating(() => resolveScenario(document.data, readingFrom(folder, files)));
  return { scenario: document.data, files };
}

/** Reads and checks a scenario and the files that it names. `-` is standard input. */
export function loadScenario(path: string): LoadedScenario {
  return checkScenarioDocument(readDocument(path), dirname(path));
}
