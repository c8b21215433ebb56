import { bars } from './bars';
import { checkerboard } from './checkerboard';
import { guardBands } from './guard-bands';
import { noise } from './noise';
import { ramps } from './ramps';

export const PATTERNS = { bars, ramps, checkerboard, noise, 'guard-bands': guardBands } as const;
export type PatternName = keyof typeof PATTERNS;
