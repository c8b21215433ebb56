// Working memory that the fast kernels can reach. It is a stack: a stage allocates its output, hands it to the next
// stage, and gives it back on return. So the stages of one process share batches without copying, and always in the
// same few cache lines.
import { heap, wasm } from './wasm';

/** Kernels work in whole vectors, so they may overrun an array by less than this. */
const SLACK_BYTES = 64;

let top = wasm.firstFreeAddress();

/** Runs `work`, then takes back all the scratch arrays that it allocated. */
export function withScratch<T>(work: () => T): T {
  const mark = top;
  try {
    return work();
  } finally {
    top = mark;
  }
}

export function scratchAddress(bytes: number): number {
  const address = (top + 2 * SLACK_BYTES - 1) & -SLACK_BYTES;
  top = address + bytes;
  return address;
}

/** Memory that is never given back, and starts as zeros. Call it only while a module loads. */
export function reserveBytes(length: number): Uint8Array {
  return scratchBytes(length).fill(0);
}

/** Scratch arrays start with whatever was there before. */
export function scratchBytes(length: number): Uint8Array {
  return new Uint8Array(heap, scratchAddress(length), length);
}

export function scratchWords(length: number): Uint32Array {
  return new Uint32Array(heap, scratchAddress(4 * length), length);
}

export function scratchInts(length: number): Int32Array {
  return new Int32Array(heap, scratchAddress(4 * length), length);
}

/** The array itself if it is in scratch memory, else a copy that is. */
export function inScratch<T extends Uint8Array | Uint32Array | Float64Array>(array: T): T {
  if (array.buffer === heap) return array;
  const Kind = array instanceof Uint8Array ? Uint8Array : array instanceof Uint32Array ? Uint32Array : Float64Array;
  const copy = new Kind(heap, scratchAddress(array.byteLength), array.length);
  copy.set(array);
  return copy as T;
}
