import {
  AUDIO_FLAT,
  AUDIO_PRESENT,
  HBR_FRAMES_PER_PACKET,
  pcmMaskOf,
  soundMaskOf,
  ticksPerSampleOf,
  tickTimesOf,
} from '@hdmi-lab/audio';
import type { ActiveFault } from '@hdmi-lab/impairments';
import { overlapsAny, type CharacterSpan, type FrameRanges, type SourceSetup } from '@hdmi-lab/scenario';
import { SampleQueue } from '@hdmi-lab/streams';

/** The characters from one VSYNC to another that each range of frames takes. */
export function spansOfFrames({ timeline }: SourceSetup, ranges: FrameRanges): CharacterSpan[] {
  return ranges.map(({ frame, frames }) => ({
    from: timeline.frameStart(frame),
    to: timeline.frameStart(frame + frames),
  }));
}

/** Takes a source's audio samples: as the transmitter gets them, and as a sink should play them. */
export class AudioGenerator {
  readonly given = new SampleQueue();
  readonly expected = new SampleQueue();
  private readonly characterOfTick?: (tick: number) => number;
  private readonly audioMute: readonly CharacterSpan[];
  private readonly avmute: readonly CharacterSpan[];
  private readonly editors: readonly ActiveFault[];
  private index = 0;
  private nextCharacter: number;

  constructor(
    private readonly setup: SourceSetup,
    faults: readonly ActiveFault[],
  ) {
    const clock =
      setup.audio && faults.reduce((clock, { effect }) => effect.audioClock?.(clock) ?? clock, setup.audio.clock);
    this.characterOfTick = clock && tickTimesOf(clock);
    this.nextCharacter = clock?.startCharacter ?? Infinity;
    this.audioMute = spansOfFrames(setup, setup.audio?.mute ?? []);
    this.avmute = spansOfFrames(setup, setup.avmute);
    this.editors = faults.filter(({ effect }) => effect.onSample);
  }

  /** Adds the samples taken before `endCharacter` to both queues. */
  takeUntil(endCharacter: number): void {
    const { characterOfTick, given, expected } = this;
    const { audio } = this.setup;
    if (!audio || !characterOfTick) return;
    const mask = audio.carriage === 'one-bit' ? soundMaskOf(audio.carriage) : pcmMaskOf(audio.bits);
    const ticks = ticksPerSampleOf(audio.carriage);
    // An HBR packet cannot go out part full, so the samples end with a whole one.
    const group = audio.carriage === 'hbr' ? HBR_FRAMES_PER_PACKET : 1;
    while (this.nextCharacter < endCharacter && (this.nextCharacter < audio.endCharacter || this.index % group !== 0)) {
      const character = this.nextCharacter;
      const flat = overlapsAny(this.audioMute, character) ? AUDIO_FLAT : 0;
      const isSilent = flat !== 0 || overlapsAny(this.avmute, character);
      const givenAt = given.add(character);
      const expectedAt = expected.add(character);
      for (let channel = 0; channel < audio.slots.length; channel++) {
        const pcm = audio.signal(this.index, channel) & mask;
        given.words[givenAt + audio.slots[channel]] = AUDIO_PRESENT | flat | this.edit(pcm, character);
        expected.words[expectedAt + audio.slots[channel]] = AUDIO_PRESENT | (isSilent ? 0 : pcm);
      }
      // A clock that has drifted to a stop, or beyond, takes no more.
      const next = characterOfTick(++this.index * ticks);
      this.nextCharacter = next > character ? next : Infinity;
    }
  }

  private edit(pcm: number, character: number): number {
    let edited = pcm;
    for (const { schedule, effect } of this.editors)
      if (schedule.isOpen(character)) edited = effect.onSample?.(edited, character) ?? edited;
    return edited;
  }
}
