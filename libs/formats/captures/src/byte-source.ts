import { closeSync, createReadStream, fstatSync, openSync, readSync } from 'node:fs';
import { pipeline, Readable, type Transform } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { LabError, messageOf } from '@hdmi-lab/errors';
import { fileError } from '@hdmi-lab/scenario';

/** The bytes of a file or pipe, read once. */
export interface ByteSource {
  /** For messages. */
  readonly name: string;
  /** The first bytes, which `fill` gives too. */
  readonly head: Uint8Array;
  /** Fills all of `target` unless the bytes end first, and says how many it got. */
  fill(target: Uint8Array): Promise<number>;
  fractionRead(): number | undefined;
  /** Adds to what `close` does. */
  onClose(release: () => void): void;
  close(): void;
}

/** Reads some bytes into `target`; 0 only at the end. */
type Read = (target: Uint8Array) => Promise<number>;

const HEAD_BYTES = 1 << 16;
const CHUNK_BYTES = 1 << 18;
/** Files are read synchronously, which is faster; this often, timers and signals get their turn. */
const READS_PER_TURN = 32;

export function inputError(source: { readonly name: string }, message: string): LabError {
  return new LabError('input', `${source.name}: ${message}`);
}

function readerOf(chunks: AsyncIterable<Uint8Array>): Read {
  const iterator = chunks[Symbol.asyncIterator]();
  let rest: Uint8Array = new Uint8Array(0);
  return async (target) => {
    while (rest.length === 0) {
      const next = await iterator.next();
      if (next.done) return 0;
      rest = next.value;
    }
    const count = Math.min(rest.length, target.length);
    target.set(rest.subarray(0, count));
    rest = rest.subarray(count);
    return count;
  };
}

async function fillWith(read: Read, target: Uint8Array): Promise<number> {
  let filled = 0;
  while (filled < target.length) {
    const count = await read(target.subarray(filled));
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

async function createSource(read: Read, base: Omit<ByteSource, 'head' | 'fill'>): Promise<ByteSource> {
  const buffer = new Uint8Array(HEAD_BYTES);
  const head = buffer.subarray(0, await fillWith(read, buffer));
  let unread = head;
  const readAfterHead: Read = async (target) => {
    if (unread.length === 0) return head.length < HEAD_BYTES ? 0 : read(target);
    const count = Math.min(unread.length, target.length);
    target.set(unread.subarray(0, count));
    unread = unread.subarray(count);
    return count;
  };
  return { ...base, head, fill: (target) => fillWith(readAfterHead, target) };
}

/** The bytes of `source`, in chunks that the caller may keep. */
export async function* chunksOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  for (;;) {
    const chunk = new Uint8Array(CHUNK_BYTES);
    const count = await source.fill(chunk);
    if (count === 0) return;
    yield chunk.subarray(0, count);
  }
}

/** A source of `chunks`, which are made from `origin`, and which has its name, progress and lifetime. */
export function deriveSource(origin: ByteSource, chunks: AsyncIterable<Uint8Array>): Promise<ByteSource> {
  return createSource(readerOf(chunks), origin);
}

async function* gunzip(source: ByteSource): AsyncGenerator<Uint8Array> {
  const compressed = Readable.from(chunksOf(source), { objectMode: false });
  // A failure of either stream reaches the loop below.
  const inflated: Transform = pipeline(compressed, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
  source.onClose(() => inflated.destroy());
  try {
    yield* inflated;
  } catch (error) {
    throw error instanceof LabError ? error : inputError(source, `the gzip data is damaged: ${messageOf(error)}`);
  }
}

/** Opens a file, or standard input for `-`, and undoes gzip. */
export async function openByteSource(path: string): Promise<ByteSource> {
  const name = path === '-' ? 'standard input' : path;
  const releases: (() => void)[] = [];
  let [position, reads] = [0, 0];
  let size: number | undefined;
  let isClosed = false;

  const close = (): void => {
    isClosed = true;
    for (const release of releases.splice(0).reverse()) release();
  };
  const readStream = (stream: Readable): Read => {
    releases.push(() => stream.destroy());
    return readerOf(stream);
  };
  const open = (): Read => {
    if (path === '-') return readStream(process.stdin);
    const fd = openSync(path, 'r');
    const stats = fstatSync(fd);
    if (!stats.isFile()) return readStream(createReadStream('', { fd }));
    size = stats.size;
    releases.push(() => closeSync(fd));
    return async (target) => {
      if (++reads % READS_PER_TURN === 0) await setImmediate();
      const count = isClosed ? 0 : readSync(fd, target);
      position += count;
      return count;
    };
  };
  const fail = (error: unknown): never => {
    close();
    throw fileError(name, 'read', error);
  };

  try {
    const read = open();
    const source = await createSource((target) => read(target).catch(fail), {
      name,
      fractionRead: () => (size ? Math.min(1, position / size) : undefined),
      onClose: (release) => void releases.push(release),
      close,
    });
    const isGzip = source.head[0] === 0x1f && source.head[1] === 0x8b && source.head[2] === 8;
    return isGzip ? await deriveSource(source, gunzip(source)) : source;
  } catch (error) {
    return fail(error);
  }
}
