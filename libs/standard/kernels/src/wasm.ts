import { WASM_BASE64 } from './generated/wasm';

/**
 * Room for the largest batches at every hop of the deepest topology. It is fixed, since growing would detach every
 * view; pages that are never touched cost no memory.
 */
const MEMORY_PAGES = 4096;

const memory = new WebAssembly.Memory({ initial: MEMORY_PAGES, maximum: MEMORY_PAGES });
// Every process starts with this, and `Uint8Array.from` takes more than twice as long.
const letters = atob(WASM_BASE64);
const binary = new Uint8Array(letters.length);
for (let index = 0; index < letters.length; index++) binary[index] = letters.charCodeAt(index);

export const heap: ArrayBuffer = memory.buffer;

/** The exports of assembly/index.ts, which take and return addresses and counts. */
export const wasm = new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } }).exports as Record<
  string,
  (...values: number[]) => number
>;
