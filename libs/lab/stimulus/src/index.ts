export { AudioGenerator, spansOfFrames } from './audio-generator';
export { RasterPainter } from './raster-painter';
export { VideoGenerator } from './video-generator';
