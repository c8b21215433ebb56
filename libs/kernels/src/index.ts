export { fastKernels as kernels } from './fast-kernels';
export { SPAN_FIELDS, VideoCoding } from './kernels';
export { inScratch, scratchBytes, scratchInts, scratchWords, withScratch } from './scratch';
