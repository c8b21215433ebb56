import type { SourceSetup } from '@hdmi-lab/scenario';
import { detailArtifact, type DetailTarget, type PictureDetail } from './details';
import { pictureDetailOf, soundDetailOf } from './picture-detail';
import type { StageContext } from '@hdmi-lab/dataflow';
import {
  isBadFrame,
  PictureChoice,
  type AudioRecorder,
  type FrameVerdict,
  type ReceivedFrame,
} from '@hdmi-lab/checker';
import { encodePng, encodeWav, toRgb } from './media-files';

/** The HTML report shows the first frame, and this many bad ones. */
const MAX_BAD_DETAILS = 3;

/** Saves what a sink received: as files, and in small for the HTML report. */
export class MediaSaver {
  private readonly choice: PictureChoice;
  private readonly pictures: PictureDetail[] = [];

  /** `sources` is undefined when nothing is known of what was sent. */
  constructor(
    private readonly target: DetailTarget,
    private readonly sources: readonly SourceSetup[] | undefined,
    private readonly context: StageContext,
  ) {
    this.choice = new PictureChoice(sources !== undefined);
  }

  /** Whether any later frame could be saved. */
  get wantsPictures(): boolean {
    return this.choice.wantsMore;
  }

  /** Gives the name that it saved the frame under, if it did. */
  takeFrame(frame: ReceivedFrame, verdict: Partial<FrameVerdict>): string | undefined {
    const count = this.choice.frames;
    const picture = this.choice.takes(verdict) ? toRgb(frame) : undefined;
    if (!picture) return undefined;

    const number = verdict.frame ?? count;
    if (count === 0 || (isBadFrame(verdict) && this.pictures.length <= MAX_BAD_DETAILS))
      this.pictures.push(pictureDetailOf(frame, picture, number, verdict, this.sources ?? []));
    const suffix = verdict.status && verdict.frame === undefined ? `-${verdict.status}` : '';
    const name = `${this.target.artifactPrefix}frame-${String(number).padStart(4, '0')}${suffix}.png`;
    this.context.saveArtifact(name, encodePng(picture));
    return name;
  }

  /** Gives the name that it saved the sound under, if there was any. */
  finish(recorder: AudioRecorder, sampleRateHz: number): string | undefined {
    const { channels, pcm24 } = recorder.recording();
    const sound = pcm24.length > 0 ? soundDetailOf(channels, sampleRateHz, pcm24) : undefined;
    this.context.saveArtifact(...detailArtifact(this.target, 'media', { pictures: this.pictures, sound }));
    if (!sound) return undefined;
    const name = `${this.target.artifactPrefix}audio.wav`;
    this.context.saveArtifact(name, encodeWav(channels, sampleRateHz, pcm24));
    return name;
  }
}
