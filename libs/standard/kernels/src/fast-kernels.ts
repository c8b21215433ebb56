import { IslandBits, ScramblerState, SharedMarker, VideoCoding, type Kernels, type Keys } from './kernels';
import { heap, wasm } from './wasm';

const {
  decodePacket,
  encodePacket,
  scrambleBlanking,
  fillWords,
  findAnyControlChange,
  descrambleControl,
  followMarkers,
  descrambleIsland,
  xorBytes,
  xorKeys,
  decodeVideo,
  encodeVideo,
  fillNoise,
  findChange,
  findControlChange,
  hashLine,
  packDeepColor,
  packSymbols,
  shiftLanes,
  unpackDeepColor,
} = wasm;
const decoderState = new Int32Array(heap, wasm.decoderState(), VideoCoding.length);
const sharedMarker = new Int32Array(heap, wasm.sharedMarker(), SharedMarker.length);
const scramblerState = new Int32Array(heap, wasm.scramblerState(), ScramblerState.length);
const lineHashes = new Uint32Array(heap, wasm.lineHashes(), 3);

const packetBytes = new Uint8Array(heap, wasm.packetBytes(), 36);
const islandBits = new Int32Array(heap, wasm.packetBytes() + packetBytes.length, IslandBits.length);

/** Reading `byteOffset` costs more than a short call does, and calls come for the same two arrays many times in a row. */
class Addresses {
  private newer?: ArrayBufferView;
  private older?: ArrayBufferView;
  private newerAt = 0;
  private olderAt = 0;

  of(array: ArrayBufferView): number {
    return array === this.newer ? this.newerAt : array === this.older ? this.olderAt : this.add(array);
  }

  private add(array: ArrayBufferView): number {
    this.older = this.newer;
    this.olderAt = this.newerAt;
    this.newer = array;
    return (this.newerAt = array.byteOffset);
  }
}

const [wordArrays, byteArrays, keyTables] = [new Addresses(), new Addresses(), new Addresses()];
const wordAddress = (words: Uint32Array, index: number): number => wordArrays.of(words) + 4 * index;
const byteAddress = (bytes: Uint8Array, index: number): number => byteArrays.of(bytes) + index;
const keyAddress = ({ table, starts }: Keys, lane: number): number => keyTables.of(table) + starts[lane];

export const fastKernels: Kernels = {
  encodeVideo(bytes, words, spans, spanCount) {
    encodeVideo(bytes.byteOffset, words.byteOffset, spans.byteOffset, spanCount);
  },
  decodeVideo(words, from, to, bytes, at, coding, isScrambled) {
    coding[VideoCoding.firstWrong] = -1;
    for (let field = 0; field < VideoCoding.length; field++) decoderState[field] = coding[field];
    const count = decodeVideo(wordAddress(words, from), to - from, byteAddress(bytes, at), isScrambled ? 1 : 0);
    for (let field = 0; field < VideoCoding.length; field++) coding[field] = decoderState[field];
    return from + count;
  },
  shiftLanes(words, from, count, out, at, delayBits) {
    shiftLanes(wordAddress(words, from), wordAddress(out, at), count, delayBits[0], delayBits[1], delayBits[2]);
  },
  encodePacket(packet, from, to, syncs, firstFlags, words, at) {
    packetBytes.set(packet);
    encodePacket(from, to, syncs, firstFlags, wordAddress(words, at));
  },
  decodePacket(words, from, packet, bits) {
    if (!decodePacket(wordAddress(words, from))) return false;
    packet.set(packetBytes);
    for (let field = 0; field < IslandBits.length; field++) bits[field] = islandBits[field];
    return true;
  },
  packSymbols: (bytes, words) => packSymbols(bytes.byteOffset, words.length, words.byteOffset) !== 0,
  fillWords: (words, from, to, word) => void fillWords(wordAddress(words, from), to - from, word),
  findChange: (words, from, to) => from + findChange(wordAddress(words, from), to - from),
  findControlChange: (words, from, to, stride) => from + findControlChange(wordAddress(words, from), to - from, stride),
  findAnyControlChange: (words, from, to, stride) =>
    from + findAnyControlChange(wordAddress(words, from), to - from, stride),

  followMarkers(words, from, to, isScrambled, timeout, marker) {
    for (let field = 0; field < SharedMarker.length; field++) sharedMarker[field] = marker[field];
    const end = followMarkers(wordAddress(words, 0), from, to, isScrambled ? 1 : 0, timeout);
    for (let field = 0; field < SharedMarker.length; field++) marker[field] = sharedMarker[field];
    return end;
  },

  xorBytes(bytes, out, at, length, keys, keysAt) {
    xorBytes(byteAddress(bytes, at), byteAddress(out, at), length, keyTables.of(keys) + keysAt);
  },

  descrambleIsland: (words, from, to, out, keys) =>
    from +
    descrambleIsland(
      wordAddress(words, from),
      wordAddress(out, from),
      to - from,
      keyAddress(keys, 0),
      keyAddress(keys, 1),
      keyAddress(keys, 2),
    ),

  xorKeys(bytes, out, at, count, keys) {
    xorKeys(
      byteAddress(bytes, at),
      byteAddress(out, at),
      count,
      keyAddress(keys, 0),
      keyAddress(keys, 1),
      keyAddress(keys, 2),
    );
  },

  scrambleBlanking(words, from, to, state, keys) {
    for (let field = 0; field < ScramblerState.length; field++) scramblerState[field] = state[field];
    scrambleBlanking(
      wordAddress(words, from),
      to - from,
      keyAddress(keys, 0),
      keyAddress(keys, 1),
      keyAddress(keys, 2),
    );
    for (let field = 0; field < ScramblerState.length; field++) state[field] = scramblerState[field];
  },

  descrambleControl: (words, from, to, out, keys) =>
    from +
    descrambleControl(
      wordAddress(words, from),
      wordAddress(out, from),
      to - from,
      keyAddress(keys, 0),
      keyAddress(keys, 1),
      keyAddress(keys, 2),
    ),

  packDeepColor: (pixels, from, count, depth, index, bytes, at) =>
    packDeepColor(pixels.byteOffset + from, count, depth, index, bytes.byteOffset + at),
  unpackDeepColor: (bytes, from, count, depth, phase, pixels, at) =>
    unpackDeepColor(bytes.byteOffset + from, count, depth, phase, pixels.byteOffset + at),
  fillNoise(pixels, at, length, key, componentBytes, mask, lane0Mask) {
    fillNoise(byteAddress(pixels, at), length, key, componentBytes, mask, lane0Mask);
  },
  hashLine(pixels, from, length, componentBytes, hashes, at) {
    hashLine(byteAddress(pixels, from), length, componentBytes);
    for (let lane = 0; lane < 3; lane++) hashes[at + lane] = lineHashes[lane];
  },
};
