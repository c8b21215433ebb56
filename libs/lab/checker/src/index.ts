export type { AudioCheck } from './audio-matcher';
export { AudioRecorder, type ReceivedAudio } from './audio-recorder';
export { Comparison, type FrameVerdict, type Reference } from './comparison';
export { crc32 } from './crc32';
export { FrameCollector, type ReceivedFrame } from './frame-collector';
export { FrameHasher } from './frame-hasher';
export type { FrameCheck } from './frame-tally';
export { RunningCrc } from './running-crc';
export { BitstreamRecorder, type ReceivedBitstream } from './bitstream-recorder';
