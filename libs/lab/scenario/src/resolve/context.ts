import { LabError } from '@hdmi-lab/errors';
import { KeyError, type KeyPath } from '../document';

/** Gives a named file's content, or throws a `LabError`. */
export type FileReader = (name: string) => Uint8Array;

/** What resolving one node needs from the scenario around it. */
export interface NodeContext {
  readonly name: string;
  /** Of the node's sections: empty in the short form. */
  readonly path: KeyPath;
  readonly readFile: FileReader;
  /** Tells the user of a setting that could not take effect. */
  note(sentence: string): void;
}

export function refuse({ path }: Pick<NodeContext, 'path'>, keys: KeyPath, reason: string): never {
  throw new KeyError([...path, ...keys], reason);
}

/** Blames any complaint from `work` on a key. */
export function blaming<T>(context: Pick<NodeContext, 'path'>, keys: KeyPath, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof LabError && !(error instanceof KeyError)) refuse(context, keys, error.message);
    throw error;
  }
}

export function decodeFile<T>(context: NodeContext, keys: KeyPath, name: string, decode: (bytes: Uint8Array) => T): T {
  const bytes = blaming(context, keys, () => context.readFile(name));
  try {
    return decode(bytes);
  } catch (error) {
    if (error instanceof LabError) refuse(context, keys, `${name}: ${error.message}`);
    throw error;
  }
}
