import { carryOf } from '@hdmi-lab/ledger';
import {
  contentsOf,
  copyOf,
  hasContents,
  isSameList,
  isSameNumbers,
  isScratch,
  viewOf,
  write,
  type Contents,
} from './contents';

/** Roughly what the engine needs for an object's copy, and for each key or value in it. */
const OBJECT_BYTES = 160;
const SLOT_BYTES = 8;

function isPart(object: object, { values, numbers }: Contents): boolean {
  return (
    numbers !== undefined ||
    carryOf(object) !== undefined ||
    (Array.isArray(object) && values.length > 0 && values.every((value) => typeof value === 'number'))
  );
}

/**
 * What all objects within a root held at one moment. It is restored into those same objects, so the closures that hold
 * on to them stay valid.
 */
export class Snapshot {
  /** An estimate of its memory. */
  readonly bytes: number = 0;
  private readonly saved = new Map<object, Contents>();

  /** `constants` never change, and are not looked into. */
  constructor(
    private readonly root: object,
    constants: ReadonlySet<object> = new Set(),
  ) {
    const { saved } = this;
    saved.set(root, contentsOf(root));
    for (const { keys, values, numbers } of saved.values()) {
      this.bytes += OBJECT_BYTES + SLOT_BYTES * (keys.length + values.length) + (numbers?.byteLength ?? 0);
      for (const value of values)
        if (hasContents(value) && !saved.has(value) && !constants.has(value)) saved.set(value, contentsOf(value));
    }
  }

  has(object: object): boolean {
    return this.saved.has(object);
  }

  /** A copy of one of its objects, as that was. */
  read<T extends object>(object: T): T {
    return copyOf(object, (part) => this.saved.get(part));
  }

  restore(): void {
    this.saved.forEach((contents, object) => write(object, contents));
  }

  /**
   * Holds the root as it is now against this. Gives each of its ledgers and arrays of numbers that differs, with the object
   * that is in its place now, or undefined if anything else differs.
   */
  differingParts(): Map<object, object> | undefined {
    const parts = new Map<object, object>();
    // Two places that shared an object must still share one, and no others.
    const counterparts = new Map<object, object>();
    const paired = new Set<object>();

    const isSame = (now: unknown, then: unknown, isInLedger: boolean): boolean => {
      if (typeof then !== 'object' || then === null) return Object.is(now, then);
      const contents = this.saved.get(then);
      if (!contents) return now === then || (isScratch(now) && isScratch(then) && now.length === then.length);
      if (now !== then && !(hasContents(now) && Object.getPrototypeOf(now) === Object.getPrototypeOf(then)))
        return false;
      const object = now as object;
      if (isInLedger) return holds(object, contents, true);
      if (counterparts.has(then) || paired.has(object)) return counterparts.get(then) === object;
      counterparts.set(then, object);
      paired.add(object);
      if (!isPart(then, contents)) return holds(object, contents, false);
      if (!holds(object, contents, true)) parts.set(then, object);
      return true;
    };
    const holds = (object: object, then: Contents, isInLedger: boolean): boolean => {
      const { keys, values, numbers } = viewOf(object);
      if (values.length !== then.values.length || !isSameList(keys, then.keys)) return false;
      for (let at = 0; at < values.length; at++) if (!isSame(values[at], then.values[at], isInLedger)) return false;
      return isSameNumbers(numbers, then.numbers);
    };
    return isSame(this.root, this.root, false) ? parts : undefined;
  }
}
