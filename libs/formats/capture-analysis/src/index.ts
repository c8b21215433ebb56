export { analyzeCapture, type CaptureReport } from './analyze-capture';
export { diffCaptures, type DiffReport } from './diff/diff-captures';
export type { Difference } from './diff/difference';
export { analyzeWithPins, pinCoverageOf, withPins, type PinOptions } from './pin-report';
