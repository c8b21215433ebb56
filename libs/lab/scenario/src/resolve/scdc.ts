import { ratioValue } from '@hdmi-lab/ratios';
import { parseEdid, simulateScdc, TMDS_CONFIG, type ScdcHistory } from '@hdmi-lab/sideband';
import { MAX_TMDS_CLOCK_HZ } from '@hdmi-lab/tmds';
import type { Cable } from './cables';
import { characterAtTime } from './segments';
import type { Segment, SourceSetup } from './source-setup';

export function tmdsConfigOf({ isScrambled, clockHz }: SourceSetup): number {
  return (
    (isScrambled ? TMDS_CONFIG.scramble : 0) | (ratioValue(clockHz) > MAX_TMDS_CLOCK_HZ ? TMDS_CONFIG.clockRatio40 : 0)
  );
}

/** What a sender writes to SCDC. A sink for which the scenario gives no EDID is taken to have it. */
export function scdcOf(cable: Cable, segments: readonly Segment[], hasEdid: boolean): ScdcHistory {
  const links = segments.map(({ setup, startUs }) => {
    const bytes = cable.live.findLast((connection) => connection.startUs <= startUs)?.read.bytes;
    const hasScdc = !hasEdid || (bytes !== undefined && parseEdid(bytes).forumBlock?.scdc === true);
    return { startUs, config: tmdsConfigOf(setup), hasScdc };
  });
  return simulateScdc(
    links,
    cable.hpdHigh,
    cable.faults.map(({ armed }) => armed),
  );
}

/** A sink's `tmdsConfigAt`, unless the run has nothing of HDMI 2.0. */
export function tmdsConfigLookup(
  { configs }: ScdcHistory,
  segments: readonly Segment[],
): ((character: number) => number) | undefined {
  if (configs.length === 0 && segments.every(({ setup }) => tmdsConfigOf(setup) === 0)) return undefined;
  const placed = configs.map(({ timeUs, value }) => ({ from: characterAtTime(segments, timeUs), value }));
  return (character) => placed.findLast(({ from }) => from <= character)?.value ?? 0;
}
