export type { Capture, CaptureOptions, LaneAlignment, Unknowns } from './capture';
export { createCaptureWriter, type CaptureWriter, type CaptureWriterOptions } from './capture-writer';
export { openCapture } from './open-capture';
