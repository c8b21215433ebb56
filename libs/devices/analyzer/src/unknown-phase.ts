// A capture that starts in the vertical blanking lacks the line whose packing phase the GCP states, and perhaps that GCP
// too. Its first field of deep color is then measured out of phase, and its lines seem to differ in a short cycle.
import { PACKET_TYPES } from '@hdmi-lab/packets';
import { isSameLine, type LineTiming } from '@hdmi-lab/sink';
import { announcedMode } from './announced-mode';
import type { StreamFacts } from './stream-facts';

/** Every phase has come again after this many. */
export const DEEP_COLOR_CYCLE_LINES = 4;
/** Deep color stretches a line by a quarter or more. */
const MIN_DEEP_STRETCH = 1.2;

export function differsByAtMost(pixels: number, a: LineTiming, b: LineTiming): boolean {
  return (['hActive', 'hFront', 'hSync', 'hBack'] as const).every((key) => Math.abs(a[key] - b[key]) <= pixels);
}

/** Whether lines that were measured in characters could be those of deep color. */
export function mayBeStretched(facts: StreamFacts, hActive: number): boolean {
  if (facts.latest.has(PACKET_TYPES.gcp)) return false;
  return (
    !facts.latest.has(PACKET_TYPES.avi) || hActive >= MIN_DEEP_STRETCH * (announcedMode(facts)?.hActive ?? Infinity)
  );
}

/** Whether a line of a capture's first field differs from those before it, the latest last, only as that explains. */
export function isOutOfPhase(facts: StreamFacts, line: LineTiming, before: readonly LineTiming[]): boolean {
  const { format } = facts;
  if (format?.mode !== 'hdmi' || (format.packingDepth === 8 && !mayBeStretched(facts, line.hActive))) return false;
  // Unpacked at a wrong phase, each end of a stretch may be off by one. Counted in characters, only its length is.
  const errorPixels = format.packingDepth > 8 ? 2 : 1;
  const twin = before.at(-DEEP_COLOR_CYCLE_LINES);
  return before.every((other) => differsByAtMost(errorPixels, line, other)) && (!twin || isSameLine(line, twin));
}
