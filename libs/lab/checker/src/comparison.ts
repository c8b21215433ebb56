import type { Carriage } from '@hdmi-lab/audio';
import { hex } from '@hdmi-lab/phrasing';
import { overlapsAny, sourceAt, type CharacterSpan, type Route, type SourceSetup } from '@hdmi-lab/scenario';
import { SampleQueue, type AudioBatch, type SentBatch, type SentFrame } from '@hdmi-lab/streams';
import { AudioMatcher, type AudioCheck } from './audio-matcher';
import type { ReceivedFrame } from './frame-collector';
import { differsBeforeLastLine, EARLY_CHARACTERS, isSameFrame, SentFrames } from './frame-matcher';
import { FrameTally, type FrameCheck } from './frame-tally';

/** What a sink should have received. */
export interface Reference {
  readonly route: Route;
  /** Each format that it may be sent, for drawing a sent frame again. */
  readonly sources: readonly SourceSetup[];
  /** The slots of audio to compare: 0 for a sink that takes none. */
  readonly audioSlots: number;
  /** Times when audio alone may differ, as around a change of AVMUTE. */
  readonly audioExcused: readonly CharacterSpan[];
}

export interface FrameVerdict {
  /** The sent frame's number. */
  readonly frame?: number;
  readonly sentCrc32?: string;
  readonly status: 'match' | 'mismatch' | 'extra' | 'excused';
}

/** Sent against received, for one sink. The two sides may come in any order. */
export class Comparison {
  readonly audio: AudioCheck = {
    matched: 0,
    wrong: 0,
    lost: 0,
    extra: 0,
    firstBadCharacter: null,
    lastBadCharacter: null,
  };
  private readonly sources = new Map<string, { frames: SentFrames; audio: AudioMatcher; audioReached: number }>();
  private readonly receivedAudio = new SampleQueue();
  private audioReached = 0;
  /** Those of the samples still waiting, and the one before. */
  private readonly carriageChanges: { from: number; carriage: Carriage }[] = [];
  private readonly tally = new FrameTally();

  constructor(private readonly reference: Reference) {
    const { route, audioSlots, audioExcused } = reference;
    const mayBeMuted = (character: number): boolean => overlapsAny(audioExcused, character);
    for (const source of new Set(route.selections.map((selection) => selection.source))) {
      const demandsAudio = (character: number): boolean =>
        this.isDemanded(source, character, character) && !mayBeMuted(character);
      const frames = new SentFrames(
        (frame) => this.isDemanded(source, frame.startCharacter, frame.endCharacter) && this.tally.addLost(frame),
      );
      this.sources.set(source, {
        frames,
        audio: new AudioMatcher(this.audio, audioSlots, demandsAudio, mayBeMuted),
        audioReached: 0,
      });
    }
  }

  get frames(): FrameCheck {
    return this.tally.check;
  }

  /** Samples received that still wait for what was sent. */
  get waitingSamples(): number {
    return this.receivedAudio.length;
  }

  addSent(source: string, { frames, audio, endCharacter }: SentBatch): void {
    const side = this.sideOf(source);
    for (const frame of frames) side.frames.add(frame);
    side.frames.reachedCharacter = endCharacter;
    if (this.reference.audioSlots > 0) side.audio.sent.addAll(audio);
    side.audioReached = Math.max(side.audioReached, endCharacter, audio.characters.at(-1) ?? 0);
    this.matchAudio();
  }

  addAudio({ audio, endCharacter, carriage }: AudioBatch): void {
    if (carriage !== this.carriageChanges.at(-1)?.carriage && audio.characters.length > 0)
      this.carriageChanges.push({ from: audio.characters[0], carriage });
    this.receivedAudio.addAll(audio);
    this.audioReached = endCharacter;
    this.matchAudio();
  }

  endSent(source: string): void {
    const side = this.sideOf(source);
    side.audioReached = side.frames.reachedCharacter = Infinity;
    this.matchAudio();
  }

  endAudio(): void {
    this.audioReached = Infinity;
    this.matchAudio();
  }

  /** Undefined until what was sent by then is known. */
  judge(received: ReceivedFrame): FrameVerdict | undefined {
    const { startCharacter } = received;
    const source = sourceAt(this.reference.route, startCharacter);
    const { frames } = this.sideOf(source);
    if (frames.reachedCharacter <= startCharacter + EARLY_CHARACTERS) return undefined;

    const sent = frames.pair(startCharacter);
    const isDue = this.isDemanded(source, sent?.startCharacter ?? startCharacter, sent?.endCharacter ?? startCharacter);
    if (!isDue && !(sent && this.isJustBeforeStop(sent) && differsBeforeLastLine(sent, received)))
      return { status: 'excused' };
    if (!sent) {
      this.tally.addExtra(received);
      return { status: 'extra' };
    }
    const isMatch = isSameFrame(sent, received);
    if (isMatch) this.tally.addMatch(sent);
    else this.tally.addMismatch(sent, received);
    return { frame: sent.index, sentCrc32: hex(sent.crc32, 8), status: isMatch ? 'match' : 'mismatch' };
  }

  /** Says where the received frames not yet judged start, and that all others start from `laterCharacter` on. */
  release(starts: readonly number[], laterCharacter: number): void {
    for (const { frames } of this.sources.values())
      frames.release(starts, Math.min(laterCharacter, frames.reachedCharacter));
  }

  private sideOf(source: string): { frames: SentFrames; audio: AudioMatcher; audioReached: number } {
    return this.sources.get(source) as ReturnType<Comparison['sideOf']>;
  }

  private isDemanded(source: string, from: number, to: number): boolean {
    const { route } = this.reference;
    return sourceAt(route, from) === source && !overlapsAny(route.excused, from, to);
  }

  /** Whether nothing excuses the frame but a stop that comes after its last pixel. */
  private isJustBeforeStop({ startCharacter, endCharacter }: SentFrame): boolean {
    const excuses = this.reference.route.excused.filter((span) => overlapsAny([span], startCharacter, endCharacter));
    return excuses.length > 0 && excuses.every(({ stopCharacter = 0 }) => endCharacter <= stopCharacter);
  }

  private matchAudio(): void {
    const { receivedAudio: received, reference, carriageChanges: changes } = this;
    for (; received.length > 0; received.head++) {
      const character = received.characters[received.head];
      const side = this.sideOf(sourceAt(reference.route, character));
      if (side.audioReached <= character) break;
      while (changes.length > 1 && changes[1].from <= character) changes.shift();
      side.audio.carriage = changes.length > 0 && changes[0].from <= character ? changes[0].carriage : undefined;
      side.audio.take(received, received.head);
    }
    const reached = received.length > 0 ? received.characters[received.head] : this.audioReached;
    for (const { audio } of this.sources.values()) audio.expire(reached);
  }
}
