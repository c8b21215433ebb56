import { VideoCoding, type Kernels } from './kernels';
import { heap, wasm } from './wasm';

const {
  decodeVideo,
  encodeVideo,
  fillNoise,
  findChange,
  findControl,
  hashLine,
  packDeepColor,
  shiftLanes,
  unpackDeepColor,
} = wasm;
const decoderState = new Int32Array(heap, wasm.decoderState(), VideoCoding.length);
const lineHashes = new Uint32Array(heap, wasm.lineHashes(), 3);

const SHORT_RUN_CHARACTERS = 9;

export const fastKernels: Kernels = {
  encodeVideo(bytes, words, spans, spanCount) {
    encodeVideo(bytes.byteOffset, words.byteOffset, spans.byteOffset, spanCount);
  },
  decodeVideo(words, from, to, bytes, at, coding) {
    coding[VideoCoding.firstWrong] = -1;
    for (let field = 0; field < VideoCoding.length; field++) decoderState[field] = coding[field];
    const count = decodeVideo(words.byteOffset + 4 * from, to - from, bytes.byteOffset + at);
    for (let field = 0; field < VideoCoding.length; field++) coding[field] = decoderState[field];
    return from + count;
  },
  shiftLanes(words, from, out, delayBits) {
    shiftLanes(words.byteOffset + 4 * from, out.byteOffset, out.length, delayBits[0], delayBits[1], delayBits[2]);
  },
  findChange(words, from, to) {
    // A call costs as much as a dozen comparisons, and preambles and idle gaps are shorter than that.
    const first = words[from];
    const near = Math.min(to, from + SHORT_RUN_CHARACTERS);
    let index = from;
    while (index < near && words[index] === first) index++;
    return index < near || index === to ? index : from + findChange(words.byteOffset + 4 * from, to - from);
  },
  findControl: (words, from, to) => from + findControl(words.byteOffset + 4 * from, to - from),
  packDeepColor: (pixels, from, count, depth, index, bytes, at) =>
    packDeepColor(pixels.byteOffset + from, count, depth, index, bytes.byteOffset + at),
  unpackDeepColor: (bytes, from, count, depth, phase, pixels, at) =>
    unpackDeepColor(bytes.byteOffset + from, count, depth, phase, pixels.byteOffset + at),
  fillNoise(pixels, at, length, key, componentBytes, mask, lane0Mask) {
    fillNoise(pixels.byteOffset + at, length, key, componentBytes, mask, lane0Mask);
  },
  hashLine(pixels, from, length, componentBytes, hashes, at) {
    hashLine(pixels.byteOffset + from, length, componentBytes);
    for (let lane = 0; lane < 3; lane++) hashes[at + lane] = lineHashes[lane];
  },
};
