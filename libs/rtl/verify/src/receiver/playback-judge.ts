// Holds the sound that a receiver plays on a clock of its own against the packets on the wire. Such a design idles until
// its FIFO has filled, may drop the first samples, and has the last ones left in the end. All between must be right.
import { AUDIO_PRESENT, AUDIO_SLOTS, carriageOf, pcmMaskOf, soundMaskOf } from '@hdmi-lab/audio';
import { PACKET_TYPES, type Packet } from '@hdmi-lab/packets';
import { hex, plural } from '@hdmi-lab/phrasing';
import { addPacketWords } from '@hdmi-lab/sink';
import { SampleQueue } from '@hdmi-lab/streams';
import {
  firstBitsOf,
  I2S_WORD_BITS,
  linkWordsPerSample,
  oneBitWordAt,
  soundSecondsOf,
  type SoundPorts,
} from '../audio-format';
import type { LoopLog } from '../loop-log';
import type { Settings } from '../settings';
import { MAX_PLAYED_SAMPLES } from './design-device';

/** Silence is one word, or in one-bit audio a short pattern. */
const IDLE_WORDS = 4;
/** Of the sound, a design may drop this much at the start and keep this much at the end, together. */
const MAX_UNPLAYED_SHARE = 3 / 4;
/** So many samples that fit show where in the sound the design started. More tell no more. */
const SIGNATURE_SAMPLES = 256;

/** Long enough for a design to read a block of channel status first, and then to play a whole burst. */
export const playbackSecondsOf = (settings: Settings): number =>
  soundSecondsOf(settings, false) + soundSecondsOf({ ...settings, audioFormat: 'pcm' }, false);

/** Where the played samples start among the sent ones, and how the design cuts those into words. */
interface Placement {
  readonly start: number;
  readonly cut: number;
}

export class PlaybackJudge {
  private readonly sent = new SampleQueue();
  private readonly isOneBit: boolean;
  private readonly mask: number;

  constructor(
    private readonly ports: SoundPorts,
    private readonly settings: Settings,
    private readonly log: LoopLog,
  ) {
    this.isOneBit = settings.audioFormat === 'one-bit';
    this.mask = soundMaskOf(this.isOneBit ? 'one-bit' : undefined);
  }

  onSent(character: number, packet: Packet): void {
    const isSound = packet[0] === PACKET_TYPES.audioSample || carriageOf(packet[0]) !== undefined;
    if (isSound && this.sent.length < MAX_PLAYED_SAMPLES) addPacketWords(this.sent, packet, character);
  }

  finish(all: readonly (readonly number[])[]): void {
    const { sent, log, settings } = this;
    const idle = new Set(all.slice(0, IDLE_WORDS).map(String));
    const first = all.findIndex((sample) => !idle.has(String(sample)));
    // The first word may be partly idle.
    const played = first < 0 ? [] : all.slice(first + 1);
    const { start, cut } = this.place(played);
    const count = Math.max(0, Math.min(played.length, sent.length - 1 - start));
    const show = (words: readonly number[]): string =>
      played[0].flatMap((word, slot) => (word & AUDIO_PRESENT ? hex(words[slot] & this.mask, 6) : [])).join(' ');
    log.check('loop.audio', count);
    for (let at = 0; at < count; at++)
      if (!this.fits(played[at], start + at, cut))
        log.raise('loop.audio', sent.characters[start + at], () => ({
          measured: `${show(played[at])} for sample ${start + at}`,
          expected: show(played[at].map((_, slot) => this.wordAt(start + at, slot, cut))),
        }));
    if (log.has('loop.audio') || count > (1 - MAX_UNPLAYED_SHARE) * sent.length) return;
    const seconds = sent.length / linkWordsPerSample(settings.audioFormat) / settings.sampleRateHz;
    if (seconds < playbackSecondsOf(settings))
      return log.skip('loop.audio', 'the frames are too few for the sound to be played');
    log.raise('loop.audio', 0, () => ({
      measured: `it played ${count} of ${plural(sent.length, 'sample')}`,
      expected: 'them all but the first and the last few, or `audio: false` in a binding',
    }));
  }

  private wordAt(index: number, slot: number, cut: number): number {
    const [word, next] = [index, index + 1].map((at) => this.sent.words[at * AUDIO_SLOTS + slot] & this.mask);
    return this.isOneBit ? oneBitWordAt(word, next, cut) : word & pcmMaskOf(cut);
  }

  private fits(sample: readonly number[], index: number, cut: number): boolean {
    return sample.every(
      (word, slot) => !(word & AUDIO_PRESENT) || (word & this.mask) === this.wordAt(index, slot, cut),
    );
  }

  /** The earliest of the places from which most samples in a row fit. */
  private place(played: readonly (readonly number[])[]): Placement {
    const portBits = this.ports.channels.at(0)?.length;
    const cuts = !portBits ? I2S_WORD_BITS : this.isOneBit ? firstBitsOf(portBits) : [Math.min(24, portBits)];
    const most = Math.min(played.length, SIGNATURE_SAMPLES);
    let best = { start: 0, cut: cuts[0], fitting: 0 };
    for (let start = 0; start < MAX_UNPLAYED_SHARE * this.sent.length && best.fitting < most; start++)
      for (const cut of cuts) {
        let fitting = 0;
        while (fitting < most && this.fits(played[fitting], start + fitting, cut)) fitting++;
        if (fitting > best.fitting) best = { start, cut, fitting };
      }
    return best;
  }
}
