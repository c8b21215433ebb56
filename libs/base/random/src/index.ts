export { createRandom, deriveSeed, type Random } from './random';
