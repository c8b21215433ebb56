// Received pictures and sound, as files.
import { createRequire } from 'node:module';
import { decodeLine } from '@hdmi-lab/video';
import type { ReceivedFrame } from './frame-collector';

/** Most runs save nothing, and are spared loading the encoders. */
const load = createRequire(import.meta.url);
/** Garbage can measure as any shape. */
const MAX_PICTURE_PIXELS = 1 << 24;

/** As full-range 8-bit RGB, with fields woven together and repeated pixels shown once. */
export function encodePng({ lines, width: sentWidth, isInterlaced, format }: ReceivedFrame): Uint8Array | undefined {
  const width = Math.floor(sentWidth / format.encoding.repetition);
  if (!lines || width === 0 || width * lines.length > MAX_PICTURE_PIXELS) return undefined;
  const data = Buffer.alloc(3 * width * lines.length);
  const firstFieldLines = Math.ceil(lines.length / 2);
  lines.forEach((line, index) => {
    const y = !isInterlaced ? index : index < firstFieldLines ? 2 * index : 2 * (index - firstFieldLines) + 1;
    decodeLine(line, format.encoding, format.packingDepth, data.subarray(3 * width * y, 3 * width * (y + 1)));
  });
  const { PNG } = load('pngjs') as typeof import('pngjs');
  const picture = { width, height: lines.length, data } as InstanceType<typeof PNG>;
  return PNG.sync.write(picture, {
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
