// Buffers that a stage fills and then lends to the next. They grow to the largest batch, and are then reused.
import { AUDIO_SLOTS } from '@hdmi-lab/audio';
import type { AudioSamples } from './messages';
import { PERIOD_FIELDS } from './periods';
import { RUN_FIELDS } from './runs';

export const NO_AUDIO: AudioSamples = { characters: new Float64Array(0), words: new Uint32Array(0) };

function doubled<T extends Float64Array | Uint32Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}

export class RunCollector {
  count = 0;
  private runs = new Float64Array(128 * RUN_FIELDS);

  add(startCharacter: number, pixels: number, flags: number): void {
    const at = this.count++ * RUN_FIELDS;
    if (at === this.runs.length) this.runs = doubled(this.runs);
    this.runs[at] = startCharacter;
    this.runs[at + 1] = pixels;
    this.runs[at + 2] = flags;
  }

  /** Valid until the next `add`. */
  take(): Float64Array {
    const runs = this.runs.subarray(0, this.count * RUN_FIELDS);
    this.count = 0;
    return runs;
  }
}

export class PeriodCollector {
  private length = 0;
  private periods = new Float64Array(128 * PERIOD_FIELDS);

  add(startCharacter: number, code: number): void {
    if (this.length === this.periods.length) this.periods = doubled(this.periods);
    this.periods[this.length++] = startCharacter;
    this.periods[this.length++] = code;
  }

  addAll(periods: Float64Array): void {
    while (this.length + periods.length > this.periods.length) this.periods = doubled(this.periods);
    this.periods.set(periods, this.length);
    this.length += periods.length;
  }

  /** Valid until the next `add`. */
  take(): Float64Array {
    const periods = this.periods.subarray(0, this.length);
    this.length = 0;
    return periods;
  }
}

/** A first-in, first-out queue of audio samples. Indexes hold until the next `add`. */
export class SampleQueue {
  characters = new Float64Array(64);
  words = new Uint32Array(64 * AUDIO_SLOTS);
  /** The index of the oldest sample; add to it to drop samples. */
  head = 0;
  /** One past the newest. */
  tail = 0;

  get length(): number {
    return this.tail - this.head;
  }

  /** Adds a sample of zeros, and says where in `words` it starts. */
  add(character: number): number {
    if (this.tail === this.characters.length) this.makeRoom(1);
    this.characters[this.tail] = character;
    const at = this.tail++ * AUDIO_SLOTS;
    for (let slot = 0; slot < AUDIO_SLOTS; slot++) this.words[at + slot] = 0;
    return at;
  }

  addFrom({ characters, words }: AudioSamples, index: number): void {
    const at = this.add(characters[index]);
    for (let slot = 0; slot < AUDIO_SLOTS; slot++) this.words[at + slot] = words[index * AUDIO_SLOTS + slot];
  }

  addAll({ characters, words }: AudioSamples): void {
    if (characters.length === 0) return;
    while (this.tail + characters.length > this.characters.length) this.makeRoom(characters.length);
    this.characters.set(characters, this.tail);
    this.words.set(words, this.tail * AUDIO_SLOTS);
    this.tail += characters.length;
  }

  /** The samples in the queue, valid until the next `add`. */
  peek(): AudioSamples {
    const { head, tail } = this;
    if (head === tail) return NO_AUDIO;
    return {
      characters: this.characters.subarray(head, tail),
      words: this.words.subarray(head * AUDIO_SLOTS, tail * AUDIO_SLOTS),
    };
  }

  /** The same, and empties the queue. */
  take(): AudioSamples {
    const samples = this.peek();
    if (this.length > 0) this.head = this.tail = 0;
    return samples;
  }

  private makeRoom(samples: number): void {
    if (2 * (this.length + samples) > this.characters.length) {
      this.characters = doubled(this.characters);
      this.words = doubled(this.words);
      return;
    }
    this.characters.copyWithin(0, this.head, this.tail);
    this.words.copyWithin(0, this.head * AUDIO_SLOTS, this.tail * AUDIO_SLOTS);
    this.tail -= this.head;
    this.head = 0;
  }
}
