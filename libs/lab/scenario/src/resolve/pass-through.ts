// When a pass-through has something to send: its output follows each format that it has stored a frame of.
import { ratio, ratioValue } from '@hdmi-lab/ratios';
import type { Interval } from '@hdmi-lab/sideband';
import { checkShape } from '../check-shape';
import { AUDIO, type AudioSection } from '../schema/audio';
import { SOURCE } from '../schema/cores';
import type { NodeSection } from '../schema/scenario';
import { timeAtCharacter } from './segments';
import type { Segment } from './source-setup';
import type { SourceNode } from './source';
import type { SourceSetup } from './source-setup';

export type PassThroughSection = Extract<NodeSection, { type: 'pass-through' }>;

export interface OutputWindow extends Interval {
  readonly node: SourceNode;
}

/** The audio clock is the one recovered from the input; only N and CTS are measured anew. */
function audioOf({ audio }: SourceSetup): AudioSection | false {
  if (!audio) return false;
  const { bits, allocation, clock, carriage, isCompressed } = audio;
  const format = carriage ?? (isCompressed ? 'compressed' : 'pcm');
  return checkShape(AUDIO, {
    format,
    sampleRate: clock.sampleRateHz,
    bits: format === 'pcm' ? bits : undefined,
    allocation,
    clockOffsetPpm: clock.offsetPpm,
  });
}

function formatOf(setup: SourceSetup): string {
  const { mode, encoding, depth, linkMode, packing } = setup;
  return JSON.stringify([mode, setup.stereo, encoding, depth, linkMode, packing.dualLink, audioOf(setup)]);
}

function outputFor(setup: SourceSetup, section: PassThroughSection): SourceNode {
  const { namedMode: mode, stereo, encoding, depth, linkMode, packing } = setup;
  const { format, colorimetry, range } = encoding;
  const scaledHz = Math.round(ratioValue(mode.pixelClockHz) * (1 + section.clockOffsetPpm / 1e6));
  const pixelClockHz = section.clockOffsetPpm === 0 ? mode.pixelClockHz : ratio(scaledHz);
  return {
    type: 'source',
    // The buffers take the place of both patterns.
    video: { mode: { ...mode, pixelClockHz }, pattern: 'noise', format, depth, colorimetry, range, stereo },
    audio: section.sink.audio !== false && audioOf(setup),
    source: checkShape(SOURCE, { ...section.source, mode: linkMode, dualLink: packing.dualLink }),
  };
}

/** Each window ends at a change of format, a reset, or the watchdog. The last is open unless the input was cut. */
export function outputWindows(
  input: readonly Segment[],
  resetsUs: readonly number[],
  section: PassThroughSection,
): OutputWindow[] {
  const windows: (OutputWindow & { endUs: number; readonly format: string })[] = [];
  for (const { setup, startUs, endUs, firstFrame, frames, isCut } of input) {
    const resetUs = resetsUs.find((timeUs) => timeUs >= startUs) ?? Infinity;
    const stopUs = Math.min(resetUs, isCut ? endUs + section.watchdogMs * 1000 : Infinity);
    // A frame is known to be whole when the next begins, or the signal ends.
    const hasFrame = frames > Number(isCut);
    const storedUs = Math.min(endUs, timeAtCharacter(input, setup.timeline.characterAt({ frame: firstFrame + 1 })));
    const last = windows.at(-1);
    if (last && last.format !== formatOf(setup)) last.endUs = Math.min(last.endUs, startUs);
    if (!hasFrame) continue;
    if (last && last.endUs > storedUs) last.endUs = stopUs;
    else {
      const node = outputFor(setup, section);
      windows.push({
        startUs: storedUs + section.reconfigurationMs * 1000,
        endUs: stopUs,
        node,
        format: formatOf(setup),
      });
    }
  }
  return windows;
}
