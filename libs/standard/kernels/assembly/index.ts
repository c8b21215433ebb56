// The fast kernels, in AssemblyScript. src/kernels.ts gives each one's contract, and src/plain holds its twin.
// A kernel may read or write up to 64 bytes past its data: the scratch allocator leaves that much between arrays.
export { decodeVideo, decoderState } from './decode';
export { descrambleControl, descrambleIsland } from './descramble';
export { encodeVideo } from './encode';
export { packDeepColor, unpackDeepColor } from './gearbox';
export { decodePacket, encodePacket, packetBytes } from './islands';
export { xorBytes, xorKeys } from './keys';
export { setLineShape } from './line-shape';
export { findAnyControlChange, findControlChange, followMarkers, sharedMarker } from './markers';
export { fillNoise, hashLine, lineHashes } from './pixels';
export { lineCounts, linePackets, readLines, setLineKeys } from './read-lines';
export { samplesTaken, setSamples } from './sample-packets';
export { fillWords, findChange, packSymbols, shiftLanes } from './scan';
export { scrambleBlanking, scramblerState } from './scramble';
export { writeLines } from './write-lines';

export function firstFreeAddress(): usize {
  return __heap_base;
}
