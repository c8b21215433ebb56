import { VIDEO_MODES, type VideoMode } from '@hdmi-lab/video';

/** Those that a designer most likely means come first. */
export function likeliestModes(fits: (mode: VideoMode) => boolean): VideoMode[] {
  const rank = ({ interlaced, name, repetition }: VideoMode): number =>
    2 * Number(interlaced || repetition > 1) + Number(!/[pi]60(rb)?$/.test(name));
  return VIDEO_MODES.filter(fits).sort((a, b) => rank(a) - rank(b));
}
