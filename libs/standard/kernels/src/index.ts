export { DelayLine } from './delay-line';
export { fastKernels as kernels } from './fast-kernels';
export { IslandBits, ScramblerState, SharedMarker, SPAN_FIELDS, VideoCoding } from './kernels';
export { inScratch, scratchBytes, scratchInts, scratchWords, withScratch } from './scratch';
export { Keystream } from './keystream';
export type { LineShape } from './line-shape';
export { linePackets, readLines, type LineCounts } from './read-lines';
export { writeLines, type WaitingSamples } from './write-lines';
