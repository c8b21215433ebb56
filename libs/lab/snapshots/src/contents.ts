// Reads and writes what one object holds, whatever its kind.
import { scratchBytes, withScratch } from '@hdmi-lab/kernels';

type Numbers = Uint8Array | Uint32Array | Float64Array;
type Fields = Record<string, unknown>;

/** A shallow copy. A map's keys and values alternate, and a typed array has only `numbers`. */
export interface Contents {
  readonly keys: readonly string[];
  readonly values: readonly unknown[];
  readonly numbers?: Numbers;
}

/** For such things as a `WeakMap`, whose contents cannot be read. */
export class OpaqueError extends Error {}

const NONE: readonly never[] = [];
const SCRATCH = withScratch(() => scratchBytes(0).buffer);

/** A view of the kernels' memory holds nothing from one step to the next. */
export const isScratch = (value: unknown): value is Numbers => ArrayBuffer.isView(value) && value.buffer === SCRATCH;

/** Functions, scratch arrays and frozen objects are taken as they are, like numbers. */
export function hasContents(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return ArrayBuffer.isView(value) ? value.buffer !== SCRATCH : !Object.isFrozen(value);
}

/** Valid until the object changes. */
export function viewOf(object: object): Contents {
  if (Array.isArray(object)) return { keys: NONE, values: object, numbers: undefined };
  if (ArrayBuffer.isView(object)) return { keys: NONE, values: NONE, numbers: object as Numbers };
  if (object instanceof Map) return { keys: NONE, values: [...object].flat(), numbers: undefined };
  if (object instanceof Set) return { keys: NONE, values: [...object], numbers: undefined };
  const keys = Object.keys(object);
  if (keys.length === 0 && Symbol.toStringTag in object)
    throw new OpaqueError(`a snapshot cannot see into ${String(object)}`);
  return { keys, values: Object.values(object), numbers: undefined };
}

export function contentsOf(object: object): Contents {
  const { keys, values, numbers } = viewOf(object);
  // A Buffer's own `slice` does not copy.
  const copy = numbers && (Uint8Array.prototype.slice.call(numbers) as Numbers);
  return { keys, values: values === object ? values.slice() : values, numbers: copy };
}

export function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (!Object.is(a[at], b[at])) return false;
  return true;
}

export function isSameNumbers(a: Numbers | undefined, b: Numbers | undefined): boolean {
  if (!a || !b) return a === b;
  const bytesOf = ({ buffer, byteOffset, byteLength }: Numbers): Uint8Array =>
    new Uint8Array(buffer, byteOffset, byteLength);
  return a.length === b.length && Buffer.compare(bytesOf(a), bytesOf(b)) === 0;
}

export function write(object: object, { keys, values, numbers }: Contents): void {
  if (numbers) return (object as Numbers).set(numbers);
  const now = viewOf(object);
  if (Array.isArray(object)) {
    for (let at = 0; at < values.length; at++) object[at] = values[at];
    if (object.length !== values.length) object.length = values.length;
  } else if (object instanceof Map) {
    object.clear();
    for (let at = 0; at < values.length; at += 2) object.set(values[at], values[at + 1]);
  } else if (object instanceof Set) {
    object.clear();
    for (const value of values) object.add(value);
  } else {
    const hasSameKeys = isSameList(now.keys, keys);
    if (!hasSameKeys) for (const key of now.keys) Reflect.deleteProperty(object, key);
    // Writing to a field that the engine took for constant would throw its optimized code away.
    for (let at = 0; at < keys.length; at++)
      if (!hasSameKeys || !Object.is(now.values[at], values[at])) (object as Fields)[keys[at]] = values[at];
  }
}

function emptyLike(object: object): object {
  if (Array.isArray(object)) return [];
  if (object instanceof Map) return new Map();
  return object instanceof Set ? new Set() : Object.create(Object.getPrototypeOf(object));
}

/** A deep copy of data without circles. `read` gives an object's contents, or nothing for one that is to be shared. */
export function copyOf<T>(value: T, read: (object: object) => Contents | undefined = viewOf): T {
  const contents = hasContents(value) && read(value);
  if (!contents) return value;
  if (contents.numbers) return Uint8Array.prototype.slice.call(contents.numbers) as T;
  const copy = emptyLike(value as object);
  write(copy, { keys: contents.keys, values: contents.values.map((part) => copyOf(part, read)), numbers: undefined });
  return copy as T;
}

export function objectsWithin(root: object): Set<object> {
  const objects = new Set([root]);
  for (const object of objects) for (const value of viewOf(object).values) if (hasContents(value)) objects.add(value);
  return objects;
}
