// The character rate of a capture that has no time, from what the stream says of itself.
import { ratioValue } from '@hdmi-lab/ratios';
import type { MeasuredTiming } from '@hdmi-lab/sink';
import { packingOf, type FormatChange } from '@hdmi-lab/streams';
import { fieldRateHz, hTotalOf, linkModeOf, VIDEO_MODES, type VideoMode } from '@hdmi-lab/video';

export interface InferredRate {
  readonly hz: number;
  readonly from: 'vic' | 'raster';
  /** The format that gave it. */
  readonly mode: string;
  /** Rates of other standard modes with the same raster, any of which it may be. */
  readonly alternativesHz: readonly number[];
}

/** Closer rates count as one, as those of 59.94 and 60 Hz do. */
const SAME_RATE_TOLERANCE = 0.01;
const USUAL_FIELD_RATE_HZ = 60;
/** Of two modes with one raster, the one that needs no scrambling is the likelier. */
const MAX_USUAL_CLOCK_HZ = 340e6;

/** The rate follows from the totals, so a porch that is a little off does not matter. */
function hasRasterOf(timing: MeasuredTiming, mode: VideoMode): boolean {
  const { hActive, hFront, hSync, hBack, vActive, vFront, vSync, vBack } = timing;
  if (hActive + hFront + hSync + hBack !== hTotalOf(mode)) return false;
  if (vActive === null) return hActive === mode.hActive;
  if (vFront === null || vSync === null || vBack === null) return vActive === mode.vActive;
  const lines = vActive + vFront + vSync + vBack - (mode.vActive + mode.vFront + mode.vSync + mode.vBack);
  return Math.abs(lines) <= 1 && timing.interlaced === mode.interlaced;
}

/** `announced` has its raster on the link. */
export function inferRate(
  format: FormatChange,
  announced: VideoMode | undefined,
  timing: MeasuredTiming | null,
): InferredRate | undefined {
  const { groupCharacters, groupPixels } = packingOf(format);

  const rateOf = (mode: VideoMode): number =>
    Math.round((ratioValue(mode.pixelClockHz) * groupCharacters) / groupPixels);
  // A VIC that the raster contradicts is no guide to the rate.
  if (announced && (!timing || hasRasterOf(timing, announced)))
    return { hz: rateOf(announced), from: 'vic', mode: announced.name, alternativesHz: [] };
  if (!timing) return undefined;

  const oddity = (mode: VideoMode): number =>
    Math.abs(fieldRateHz(mode) - USUAL_FIELD_RATE_HZ) + (rateOf(mode) > MAX_USUAL_CLOCK_HZ ? 1000 : 0);
  const modes = VIDEO_MODES.map((mode) => linkModeOf(mode, format.encoding.format)).filter((mode) =>
    hasRasterOf(timing, mode),
  );
  const [mode] = modes.sort((a, b) => oddity(a) - oddity(b));
  if (!mode) return undefined;
  const rates = modes.map(rateOf);
  const [hz, ...alternativesHz] = rates.filter(
    (rate, index) => rates.findIndex((other) => Math.abs(other / rate - 1) < SAME_RATE_TOLERANCE) === index,
  );
  return { hz, from: 'raster', mode: mode.name, alternativesHz };
}
