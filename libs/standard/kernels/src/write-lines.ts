import { setLineShape, type LineShape } from './line-shape';
import { inScratch, scratchAddress } from './scratch';
import { heap, wasm } from './wasm';

/** PCM or compressed samples that wait for audio sample packets. */
export interface WaitingSamples {
  readonly characters: Float64Array;
  readonly words: Uint32Array;
  /** Each slot's channel status block, end to end, and the first sample's place in them. */
  readonly status: Uint8Array;
  readonly frameInBlock: number;
  /** How long a sample waits for others to fill its packet. */
  readonly fillCharacters: number;
  /** In layout 0, the most in a packet. It is 0 for layout 1. */
  readonly samplesPerPacket: number;
  readonly isCompressed: boolean;
}

export interface LineOrder {
  readonly shape: LineShape;
  readonly count: number;
  readonly startCharacter: number;
  /** With 0 there are no islands. */
  readonly maxIslandPackets: number;
  readonly symbolsPerClock: number;
  readonly samples?: WaitingSamples;
}

/** No period but a guard band is shorter than four characters, and each has two numbers. */
const PERIOD_BYTES_PER_CHARACTER = 4;

function setSamples(samples: WaitingSamples | undefined): void {
  if (!samples) return void wasm.setSamples(0, 0, 0, 0, 0, 0, 0, 0);
  const { characters, words, status, frameInBlock, fillCharacters, samplesPerPacket, isCompressed } = samples;
  wasm.setSamples(
    inScratch(characters).byteOffset,
    inScratch(words).byteOffset,
    characters.length,
    inScratch(status).byteOffset,
    frameInBlock,
    fillCharacters,
    samplesPerPacket,
    Number(isCompressed),
  );
}

/** Writes the blanking of steady lines from word `at`. Their periods are in the caller's scratch memory. */
export function writeLines(
  words: Uint32Array,
  at: number,
  { shape, count, startCharacter, maxIslandPackets, symbolsPerClock, samples }: LineOrder,
): { periods: Float64Array; samplesTaken: number } {
  setLineShape(shape);
  setSamples(samples);
  const list = scratchAddress(count * (PERIOD_BYTES_PER_CHARACTER * shape.videoFrom + 64));
  const to = words.byteOffset + 4 * at;
  const length = wasm.writeLines(to, count, startCharacter, maxIslandPackets, symbolsPerClock, list);
  return { periods: new Float64Array(heap, list, length), samplesTaken: wasm.samplesTaken() };
}
