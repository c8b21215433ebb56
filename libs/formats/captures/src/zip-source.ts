// Vivado saves a capture as a .ila file: a zip that holds, among others, waveform.csv.
import { messageOf } from '@hdmi-lab/errors';
import { deriveSource, inputError, type ByteSource } from './byte-source';

const SIGNATURE = [0x50, 0x4b, 3, 4];
const WANTED = /(^|[/\\])waveform\.csv$/i;
/** Deflate expands a thousandfold at most, so this bounds what is held at once. */
const CHUNK_BYTES = 1 << 14;
const MAX_LISTED_NAMES = 8;

export const isZip = ({ head }: ByteSource): boolean => SIGNATURE.every((byte, at) => head[at] === byte);

async function* waveformIn(source: ByteSource): AsyncGenerator<Uint8Array> {
  const { Unzip, UnzipInflate } = await import('fflate');
  const [names, ready]: [string[], Uint8Array[]] = [[], []];
  let [isFound, isDone, hasEnded] = [false, false, false];
  const unzip = new Unzip((file) => {
    if (names.length < MAX_LISTED_NAMES) names.push(file.name);
    if (isFound || !WANTED.test(file.name)) return;
    isFound = true;
    file.ondata = (error, bytes, isLast) => {
      if (error) throw error;
      ready.push(bytes);
      isDone = isLast;
    };
    file.start();
  });
  unzip.register(UnzipInflate);

  while (!isDone && !hasEnded) {
    const chunk = new Uint8Array(CHUNK_BYTES);
    const count = await source.fill(chunk);
    hasEnded = count < CHUNK_BYTES;
    try {
      unzip.push(chunk.subarray(0, count), hasEnded);
    } catch (error) {
      throw inputError(source, `the zip data is damaged: ${messageOf(error)}`);
    }
    yield* ready.splice(0);
  }
  if (isDone) return;
  if (isFound) throw inputError(source, 'the zip data is cut short');
  const advice = names.some((name) => name.startsWith('xl/')) ? 'save the spreadsheet as CSV' : 'unpack it first';
  throw inputError(source, `it is a zip of ${names.join(', ')}, with no waveform.csv as a .ila file has; ${advice}`);
}

export function openZipped(source: ByteSource): Promise<ByteSource> {
  return deriveSource(source, waveformIn(source));
}
