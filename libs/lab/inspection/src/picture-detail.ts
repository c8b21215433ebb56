import { withScratch } from '@hdmi-lab/kernels';
import type { SourceSetup } from '@hdmi-lab/scenario';
import { hex } from '@hdmi-lab/phrasing';
import { bytesPerPixel, pixelsPerClockOf } from '@hdmi-lab/video';
import type { FrameVerdict, ReceivedFrame } from '@hdmi-lab/checker';
import { encodePng, rowOfLine, toRgb, type RgbPicture } from './media-files';
import { VideoGenerator } from '@hdmi-lab/stimulus';
import { base64Of, type MediaDetail, type PictureDetail } from './details';

/** Noise does not compress, so a picture this wide is up to 330 kB. */
const THUMBNAIL_WIDTH = 384;
const BOX_RADIUS = 6;
/** Over a second at 96 kHz, and three at 48. */
const MAX_SOUND_SAMPLES = 144_000;

const scaleOf = ({ width, height }: RgbPicture): number => Math.ceil(Math.max(width, height) / THUMBNAIL_WIDTH);

function blankThumbnail(picture: RgbPicture): RgbPicture {
  const [width, height] = [picture.width, picture.height].map((side) => Math.ceil(side / scaleOf(picture)));
  return { width, height, data: Buffer.alloc(3 * width * height) };
}

function thumbnailOf(picture: RgbPicture): string {
  const [small, scale] = [blankThumbnail(picture), scaleOf(picture)];
  for (let index = 0; index < small.width * small.height; index++) {
    const from = 3 * scale * (Math.floor(index / small.width) * picture.width + (index % small.width));
    picture.data.copy(small.data, 3 * index, from, from + 3);
  }
  return base64Of(encodePng(small));
}

/** Draws a frame again, as its source did at that time. The CRC shows whether that is truly the frame that was sent. */
function redraw(
  sources: readonly SourceSetup[],
  { startCharacter }: ReceivedFrame,
  sentCrc32: string,
): Uint8Array[] | undefined {
  for (const setup of sources) {
    const { raster, packing } = setup;
    const frame = Math.floor((packing.pixelOf(startCharacter) - raster.frameStart(0)) / raster.framePixels);
    if (frame < 0 || frame >= raster.extent.frames) continue;
    const generator = new VideoGenerator(setup, []);
    const first = raster.frameStart(frame) / raster.hTotal;
    const lines = Array.from({ length: raster.vTotal }, (_, line) =>
      withScratch(() => generator.draw(first + line, first + line + 1).slice()),
    );
    if (hex(generator.frames[0].crc32, 8) === sentCrc32) return lines.filter((line) => line.length > 0);
  }
  return undefined;
}

/** One lit pixel is too small to find by eye. */
function drawBoxAround({ width, height, data }: RgbPicture, index: number): void {
  const [centerX, centerY] = [index % width, Math.floor(index / width)];
  for (let y = Math.max(0, centerY - BOX_RADIUS); y <= Math.min(height - 1, centerY + BOX_RADIUS); y++) {
    for (let x = Math.max(0, centerX - BOX_RADIUS); x <= Math.min(width - 1, centerX + BOX_RADIUS); x++) {
      if (Math.abs(x - centerX) === BOX_RADIUS || Math.abs(y - centerY) === BOX_RADIUS)
        data.fill(255, 3 * (y * width + x), 3 * (y * width + x + 1));
    }
  }
}

/** Compares the bytes on the link, so that a difference below 8 bits shows too. */
function differenceOf(
  frame: ReceivedFrame,
  sentLines: readonly Uint8Array[],
  sent: RgbPicture,
): Pick<PictureDetail, 'difference' | 'wrongPixels'> {
  const [small, scale] = [blankThumbnail(sent), scaleOf(sent)];
  const pixelBytes = bytesPerPixel(frame.format.packingDepth);
  const columnsPerClock = pixelsPerClockOf(frame.format.encoding.format) / frame.format.encoding.repetition;
  let wrongPixels = 0;
  sentLines.forEach((line, index) => {
    const received = frame.lines?.[index] ?? [];
    const row = Math.floor(rowOfLine(index, sentLines.length, frame.isInterlaced) / scale) * small.width;
    for (let byte = 0, lastWrong = -1; byte < line.length; byte++) {
      if (line[byte] === received[byte]) continue;
      const x = Math.floor(byte / pixelBytes);
      if (x !== lastWrong) wrongPixels++;
      lastWrong = x;
      small.data[
        3 * (row + Math.floor((x * columnsPerClock) / scale)) + Math.floor((3 * (byte % pixelBytes)) / pixelBytes)
      ] = 255;
    }
  });
  if (wrongPixels > 0) drawBoxAround(small, Math.floor(small.data.indexOf(255) / 3));
  return { difference: base64Of(encodePng(small)), wrongPixels };
}

export function pictureDetailOf(
  frame: ReceivedFrame,
  received: RgbPicture,
  number: number,
  verdict: Partial<FrameVerdict>,
  sources: readonly SourceSetup[],
): PictureDetail {
  const detail = { frame: number, status: verdict.status, received: thumbnailOf(received) };
  if (verdict.status === 'match') return { ...detail, wrongPixels: 0 };
  const lines = verdict.sentCrc32 === undefined ? undefined : redraw(sources, frame, verdict.sentCrc32);
  const sent = lines && toRgb({ ...frame, lines, width: lines[0].length / bytesPerPixel(frame.format.packingDepth) });
  return lines && sent ? { ...detail, sent: thumbnailOf(sent), ...differenceOf(frame, lines, sent) } : detail;
}

export function soundDetailOf(channels: number, sampleRateHz: number, pcm24: Buffer): MediaDetail['sound'] {
  const samples = Math.min(MAX_SOUND_SAMPLES, Math.floor(pcm24.length / (3 * channels)));
  const pcm16 = Int16Array.from({ length: 2 * samples }, (_, index) =>
    pcm24.readInt16LE(3 * ((index >> 1) * channels + Math.min(index & 1, channels - 1)) + 1),
  );
  return { sampleRateHz, pcm16: base64Of(pcm16) };
}
