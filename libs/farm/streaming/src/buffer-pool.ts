// Memory for frames is used again. Buffers that waited in a window and then died would keep V8's full collector busy.

const MIN_BYTES = 256;
/** A few windows' worth. */
const MAX_SPARE_BYTES = 8 << 20;

const sparesBySize = new Map<number, ArrayBufferLike[]>();
let spareBytes = 0;

/** At least this many bytes, of any content. */
export function takeBuffer(bytes: number): Uint8Array {
  const size = 2 ** Math.ceil(Math.log2(Math.max(bytes, MIN_BYTES)));
  const spare = sparesBySize.get(size)?.pop();
  if (spare) spareBytes -= size;
  return new Uint8Array(spare ?? new ArrayBuffer(size));
}

/** Takes any view of what `takeBuffer` gave, once nothing reads that any more. */
export function recycleBuffer({ buffer }: Uint8Array): void {
  const size = buffer.byteLength;
  if (size > MAX_SPARE_BYTES / 2) return;
  // Starting afresh gets rid of the sizes that only earlier runs had use for.
  if ((spareBytes += size) > MAX_SPARE_BYTES) {
    sparesBySize.clear();
    spareBytes = size;
  }
  const spares = sparesBySize.get(size);
  if (spares) spares.push(buffer);
  else sparesBySize.set(size, [buffer]);
}

/** Replaces a buffer by one of at least `bytes`, with the same first `keptBytes`. */
export function resizeBuffer(buffer: Uint8Array, keptBytes: number, bytes: number): Uint8Array {
  const other = takeBuffer(bytes);
  other.set(buffer.subarray(0, keptBytes));
  recycleBuffer(buffer);
  return other;
}
