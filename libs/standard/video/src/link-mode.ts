import { scaleRatio } from '@hdmi-lab/ratios';
import type { PixelFormat } from './pixel-format';
import { framePacked, type StereoStructure } from './stereo';
import type { VideoMode } from './timing';

/** A mode's raster as it is on the link. 4:2:0 halves the clock and every horizontal value. */
export function linkModeOf(mode: VideoMode, format: PixelFormat, stereo?: StereoStructure): VideoMode {
  const packed = stereo === 'frame-packing' ? framePacked(mode) : mode;
  if (format !== 'ycbcr420') return packed;
  const [hActive, hFront, hSync, hBack] = [mode.hActive, mode.hFront, mode.hSync, mode.hBack].map(
    (pixels) => pixels / 2,
  );
  return { ...packed, hActive, hFront, hSync, hBack, pixelClockHz: scaleRatio(packed.pixelClockHz, 1, 2) };
}
