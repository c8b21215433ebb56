// Received pictures and sound, as files.
import { createRequire } from 'node:module';
import { decodeLine, pixelsPerClockOf } from '@hdmi-lab/video';
import type { ReceivedFrame } from '@hdmi-lab/checker';

/** Most runs save nothing, and are spared loading the encoders. */
const load = createRequire(import.meta.url);
/** An 8K picture. Garbage can measure as any shape. */
const MAX_PICTURE_PIXELS = 1 << 25;

export interface RgbPicture {
  readonly width: number;
  readonly height: number;
  readonly data: Buffer;
}

/** The row of the picture that a line, counted in the order sent, belongs in. */
export function rowOfLine(line: number, lines: number, isInterlaced: boolean): number {
  const firstFieldLines = Math.ceil(lines / 2);
  return !isInterlaced ? line : line < firstFieldLines ? 2 * line : 2 * (line - firstFieldLines) + 1;
}

/** As full-range 8-bit RGB, with fields woven together and repeated pixels shown once. */
export function toRgb({ lines, width: sentWidth, isInterlaced, format }: ReceivedFrame): RgbPicture | undefined {
  const width = Math.floor(sentWidth / format.encoding.repetition) * pixelsPerClockOf(format.encoding.format);
  if (!lines || width === 0 || width * lines.length > MAX_PICTURE_PIXELS) return undefined;
  const data = Buffer.alloc(3 * width * lines.length);
  lines.forEach((line, index) => {
    const y = rowOfLine(index, lines.length, isInterlaced);
    const row = data.subarray(3 * width * y, 3 * width * (y + 1));
    decodeLine(line, format.encoding, format.packingDepth, row, [lines[index & ~1], lines[index | 1] ?? line]);
  });
  return { width, height: lines.length, data };
}

export function encodePng(picture: RgbPicture): Uint8Array {
  const { PNG } = load('pngjs') as typeof import('pngjs');
  return PNG.sync.write(picture as InstanceType<typeof PNG>, {
    colorType: 2,
    inputColorType: 2,
    inputHasAlpha: false,
    filterType: 0,
    deflateLevel: 1,
    deflateStrategy: 0,
  });
}

export function encodeWav(channels: number, sampleRateHz: number, pcm24: Buffer): Uint8Array {
  const { WaveFile } = load('wavefile') as typeof import('wavefile');
  const wav = new WaveFile();
  wav.fromScratch(
    channels,
    sampleRateHz,
    '24',
    Int32Array.from({ length: pcm24.length / 3 }, (_, index) => pcm24.readIntLE(3 * index, 3)),
  );
  return wav.toBuffer();
}
