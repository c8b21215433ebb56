// The pictures and recordings that a scenario names.
import { createRequire } from 'node:module';
import { LabError, messageOf } from '@hdmi-lab/errors';
import type { Picture } from '@hdmi-lab/patterns';

/** Ten minutes of CD sound, or any sensible picture. */
export const MAX_FILE_BYTES = 128 << 20;
/** An 8K picture. */
const MAX_PICTURE_PIXELS = 1 << 25;
const PNG_SIGNATURE = '\x89PNG\r\n\x1a\n';

export interface Recording {
  readonly sampleRateHz: number;
  /** Signed samples of 24 bits. */
  readonly channels: readonly Int32Array[];
}

/** Most runs name no file, and are spared loading the decoders. */
const load = createRequire(import.meta.url);

/** A campaign plans the same files for each of its cases. */
function remembering<T>(decode: (bytes: Uint8Array) => T): (bytes: Uint8Array) => T {
  const decoded = new WeakMap<Uint8Array, T>();
  return (bytes) => {
    try {
      if (!decoded.has(bytes)) decoded.set(bytes, decode(bytes));
    } catch (error) {
      throw new LabError('input', messageOf(error));
    }
    return decoded.get(bytes) as T;
  };
}

export const decodePng = remembering((bytes): Picture => {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (file.length < 33 || file.toString('latin1', 0, 8) !== PNG_SIGNATURE) throw new Error('it is not a PNG file');
  const [width, height, bits] = [file.readUInt32BE(16), file.readUInt32BE(20), file[24]];
  if (width * height === 0 || width * height > MAX_PICTURE_PIXELS)
    throw new Error(`it has ${width}x${height} pixels; the limit is ${MAX_PICTURE_PIXELS}`);
  const { PNG } = load('pngjs') as typeof import('pngjs');
  try {
    return { width, height, rgba: PNG.sync.read(file, { skipRescale: bits === 16 }).data };
  } catch (error) {
    throw new Error(`it is damaged or cut short (${messageOf(error)})`, { cause: error });
  }
});

export const decodeWav = remembering((bytes): Recording => {
  const { WaveFile } = load('wavefile') as typeof import('wavefile');
  const wav = new WaveFile(bytes);
  const { audioFormat, numChannels, sampleRate, subformat } = wav.fmt as {
    audioFormat: number;
    numChannels: number;
    sampleRate: number;
    subformat: number[];
  };
  const format = audioFormat === 0xfffe ? subformat[0] : audioFormat;
  if (format !== 1 && format !== 3) throw new Error(`it holds format ${format}; only PCM and floating point are read`);
  if (numChannels < 1 || numChannels > 8) throw new Error(`it has ${numChannels} channels; HDMI carries 1 to 8`);

  const [samples, bits] = [wav.getSamples(true) as Float64Array, parseInt(wav.bitDepth)];
  // The decoder takes extensible 32-bit floating point for integers.
  const values = format === 3 && wav.bitDepth === '32' ? new Float32Array(Int32Array.from(samples).buffer) : samples;
  const scale = format === 3 ? 2 ** 23 : 2 ** (24 - 8 * Math.ceil(bits / 8));
  const toPcm = (value: number): number =>
    Math.max(-(2 ** 23), Math.min(2 ** 23 - 1, Math.floor((bits <= 8 ? value - 128 : value) * scale)));
  const length = Math.floor(values.length / numChannels);
  if (length === 0) throw new Error('it has no samples');
  const channels = Array.from({ length: numChannels }, (_, channel) =>
    Int32Array.from({ length }, (_, index) => toPcm(values[index * numChannels + channel])),
  );
  return { sampleRateHz: sampleRate, channels };
});
