import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

export interface Random {
  /** Uniform in [0, 1). */
  fraction(): number;
  /** Uniform over `min` to `max`, both included. */
  integer(min: number, max: number): number;
}

/** A 32-bit seed for the part that `path` names, so that no two parts of a run share random numbers. */
export function deriveSeed(seed: number, ...path: readonly (string | number)[]): number {
  let hash = 0x811c9dc5;
  for (const letter of [seed, ...path].join('\0')) {
    hash = Math.imul(hash ^ letter.charCodeAt(0), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, 0x85ebca6b) >>> 0;
}

/** The generator's first outputs still resemble its seed. */
const WARM_UP_DRAWS = 16;

export function createRandom(seed: number): Random {
  const generator = xoroshiro128plus(seed | 0);
  for (let draw = 0; draw < WARM_UP_DRAWS; draw++) generator.next();
  return {
    fraction: () => uniformFloat64(generator),
    integer: (min, max) => uniformInt(generator, min, max),
  };
}
