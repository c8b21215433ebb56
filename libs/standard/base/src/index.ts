export { LabError, messageOf, type LabErrorCode } from './lab-error';
export { carryOf, entries, ledger, sums, type Carry } from './ledger';
export { createRandom, deriveSeed, type Random } from './random';
export { ratio, ratioValue, scaleRatio, type Ratio } from './ratio';
export { decodeText, hex, plural, sniffEncoding, suggest } from './text';
export { keyword, wholeNumber } from './schema';
