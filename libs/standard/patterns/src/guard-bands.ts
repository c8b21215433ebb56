import { decodeVideoSymbol, islandGuard, symbolOf, VIDEO_GUARD } from '@hdmi-lab/tmds';
import { bytesPerPixel, packingDepthOf } from '@hdmi-lab/video';
import { rowBytesOf, type Pattern } from './pattern';

const GUARDS = [VIDEO_GUARD, ...[0, 1, 2, 3].map(islandGuard)];

/**
 * Pairs of pixels that encode to the video and data island guard bands, for catching a sink that tells periods by
 * their symbols. Each line starts with a different pair. The likeness holds at 8 and 16 bits.
 */
export const guardBands: Pattern = (canvas) => {
  const { encoding, depth } = canvas;
  const pixelBytes = bytesPerPixel(packingDepthOf(encoding.format, depth));
  const rows = GUARDS.map((_, row) =>
    Uint8Array.from({ length: rowBytesOf(canvas) }, (_, index) => {
      const guard = GUARDS[(row + Math.floor(index / pixelBytes / 2)) % GUARDS.length];
      const byte = decodeVideoSymbol(symbolOf(guard, 2 - Math.floor((3 * (index % pixelBytes)) / pixelBytes)));
      return pixelBytes === 6 && index % 2 === 0 ? byte & (0xff << (16 - depth)) : byte;
    }),
  );
  return (pixels, at, _frame, y) => pixels.set(rows[y % rows.length], at);
};
