import { scratchWords } from '@hdmi-lab/kernels';
import type { PeriodDecoder } from './period-decoder';

const NO_WORDS = new Uint32Array(0);

/** The words that a descrambler is working on, their plain forms, and how far the decoder has had those. */
export class WordWindow {
  words: Uint32Array = NO_WORDS;
  plain: Uint32Array = NO_WORDS;
  /** The character of word 0. */
  base = 0;
  decoded = 0;
  /** Words that could not be read without those after them. They open the next window. */
  held: Uint32Array = NO_WORDS;
  private isLast = false;

  constructor(private readonly decoder: PeriodDecoder) {}

  /** Allocates from the caller's scratch memory. */
  open(words: Uint32Array, start: number): void {
    const { held } = this;
    this.words = held.length === 0 ? words : scratchWords(held.length + words.length);
    if (held.length > 0) {
      this.words.set(held);
      this.words.set(words, held.length);
    }
    this.plain = scratchWords(this.words.length);
    this.base = start - held.length;
    this.decoded = 0;
    this.isLast = false;
  }

  /** Opens on the held words alone, since no more will follow them. */
  openLast(): void {
    this.open(NO_WORDS, this.base + this.words.length);
    this.isLast = true;
  }

  /** Holds the words from `index` on. */
  close(index: number): void {
    this.held = index < this.words.length ? this.words.slice(index) : NO_WORDS;
  }

  /** Whether words up to `end` are missing, and may yet come. */
  mustWait(end: number): boolean {
    return end > this.words.length && !this.isLast;
  }

  decodeTo(index: number): void {
    if (index > this.decoded) this.decoder.push([this.plain], this.decoded, index, this.base);
    this.decoded = index;
  }

  /** Passes over a word that cannot be read, and gives the next. */
  skip(index: number): number {
    this.decodeTo(index);
    this.decoder.restart();
    return (this.decoded = index + 1);
  }
}
