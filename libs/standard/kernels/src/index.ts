export { DelayLine } from './delay-line';
export { fastKernels as kernels } from './fast-kernels';
export { IslandBits, ScramblerState, SharedMarker, SPAN_FIELDS, VideoCoding } from './kernels';
export { inScratch, scratchBytes, scratchInts, scratchWords, withScratch } from './scratch';
export { Keystream } from './keystream';
