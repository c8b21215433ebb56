/**
 * Adds to `own` what another run added to the same ledger between `from` and `to`. It says false if it cannot tell
 * exactly what that gives. All three are copies.
 */
export type Carry<T> = (own: T, from: T, to: T) => boolean;

const CARRIES = new WeakMap<object, Carry<object>>();

/**
 * Declares an object to be a ledger: the run writes to it, but nothing outside it depends on what it holds until the
 * run lets go of it or ends. So two runs that differ only in their ledgers go on alike, and one can stand in for the
 * other. Nothing else may hold on to the ledger's parts, since a carry replaces those.
 */
export function ledger<T extends object>(object: T, carry: Carry<T>): T {
  CARRIES.set(object, carry as Carry<object>);
  return object;
}

export function carryOf(object: object): Carry<object> | undefined {
  return CARRIES.get(object);
}

function carrySums(own: Record<string, number>, from: typeof own, to: typeof own): boolean {
  // A run may have given its array more room than the other did.
  if (ArrayBuffer.isView(own) && own.length !== to.length) return false;
  if (ArrayBuffer.isView(own)) for (let at = 0; at < own.length; at++) own[at] += to[at] - from[at];
  else for (const key of Object.keys(own)) own[key] += to[key] - from[key];
  return true;
}

/** A ledger with a fixed set of whole numbers, which are only ever added to. */
export function sums<T extends Record<string, number> | number[] | Uint32Array>(counts: T): T {
  return ledger(counts, carrySums as Carry<object>) as T;
}

/** A ledger that is a list, which is only ever added to at its end. */
export function entries<T>(): T[] {
  return ledger<T[]>([], (own, from, to) => {
    for (const entry of to.slice(from.length)) own.push(entry);
    return true;
  });
}
