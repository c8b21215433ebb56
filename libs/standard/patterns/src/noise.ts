import { kernels } from '@hdmi-lab/kernels';
import { bytesPerPixel, packingDepthOf } from '@hdmi-lab/video';
import { rowBytesOf, type Pattern } from './pattern';

function mix(value: number): number {
  const product = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  return Math.imul(product ^ (product >>> 13), 0xc2b2ae35);
}

/** Every code of every component, whatever the range, and different in each frame. */
export const noise: Pattern = (canvas) => {
  const { encoding, depth, seed } = canvas;
  const rowBytes = rowBytesOf(canvas);
  const pixelBytes = bytesPerPixel(packingDepthOf(encoding.format, depth));
  const mask = pixelBytes === 3 ? 0xff : 0xffff << (16 - depth);
  // In 4:2:2, each nibble of lane 0 has a component's bits below the top eight.
  const lane0Mask = encoding.format === 'ycbcr422' ? 0x11 * ((0xf0 >> (depth - 8)) & 15) : mask;
  return (pixels, at, frame, y) =>
    kernels.fillNoise(pixels, at, rowBytes, mix(mix(mix(seed) + frame) + y), pixelBytes / 3, mask, lane0Mask);
};
