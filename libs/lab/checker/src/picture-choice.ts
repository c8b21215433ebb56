import type { FrameVerdict } from './comparison';

/** Pictures saved for each sink: this many of the first frames, and as many more of the first bad ones. */
const MAX_PICTURES = 16;

export const isBadFrame = ({ status }: Partial<FrameVerdict>): boolean => status === 'mismatch' || status === 'extra';

/** Says which of a sink's frames are saved as pictures. */
export class PictureChoice {
  frames = 0;
  private laterBadFrames = 0;

  /** `isCompared`: whether anything is known of what was sent. */
  constructor(private readonly isCompared: boolean) {}

  /** Whether any later frame could be chosen. */
  get wantsMore(): boolean {
    return this.frames < MAX_PICTURES || (this.isCompared && this.laterBadFrames < MAX_PICTURES);
  }

  /** Call it for each frame in turn. */
  takes(verdict: Partial<FrameVerdict>): boolean {
    return this.frames++ < MAX_PICTURES || (isBadFrame(verdict) && this.laterBadFrames++ < MAX_PICTURES);
  }
}
