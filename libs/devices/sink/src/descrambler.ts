import { Keystream } from '@hdmi-lab/kernels';
import {
  isAnyControl,
  KEY_SEARCH_CHARACTERS,
  MIN_CONTROL_CHARACTERS,
  ones,
  UNSCRAMBLED_RUN_CHARACTERS,
  VIDEO_GUARD,
} from '@hdmi-lab/tmds';
import { ControlDescrambler, isSearchable, searchStates } from './control-descrambler';
import { DataDescrambler, fitsIslandGuard, videoGuardLanes } from './data-descrambler';
import { isIslandGuard } from './island-decoder';
import type { SinkObserver } from './observer';
import type { PeriodDecoder } from './period-decoder';
import { WordWindow } from './word-window';

/** The most characters that a descrambler keeps back from the decoder. */
export const MAX_HELD_CHARACTERS = KEY_SEARCH_CHARACTERS;

/** Flat video, wrongly framed, can look like scrambled control too, but has fewer different characters than this. */
const MIN_DIFFERENT_CHARACTERS = 8;

/** Stands before the decoder. It finds out from the wire whether the link is scrambled, and if so, undoes that. */
export class Descrambler {
  isScrambled = false;
  private readonly window: WordWindow;
  private readonly control: ControlDescrambler;
  private readonly data: DataDescrambler;
  private foundAt?: number;

  constructor(
    private readonly decoder: PeriodDecoder,
    private readonly observer: SinkObserver,
  ) {
    this.window = new WordWindow(decoder);
    this.control = new ControlDescrambler(this.window, observer);
    this.data = new DataDescrambler(this.window, decoder);
  }

  get heldCharacters(): number {
    return this.window.held.length;
  }

  /**
   * Takes aligned words, and allocates from the caller's scratch memory. If it finds that scrambling has begun, it
   * gives the character at which it was sure, and has taken no word from there on.
   */
  push(words: Uint32Array, start: number): number | undefined {
    this.window.open(words, start);
    this.foundAt = undefined;
    this.takeWindow();
    return this.foundAt;
  }

  /** Decodes what was held, and forgets the keys, as at a loss of lock. */
  restart(): void {
    if (this.heldCharacters > 0) {
      this.window.openLast();
      this.takeWindow();
    }
    this.control.keys = this.control.run = undefined;
    this.data.characters = 0;
  }

  setScrambled(character: number, isScrambled: boolean): void {
    if (isScrambled === this.isScrambled) return;
    this.isScrambled = isScrambled;
    this.control.keys = this.control.run = this.decoder.keys = undefined;
    this.observer.onScrambling?.(character, isScrambled);
  }

  private takeWindow(): void {
    const { window } = this;
    let index = 0;
    for (let wasScrambled = !this.isScrambled; wasScrambled !== this.isScrambled;) {
      wasScrambled = this.isScrambled;
      index = wasScrambled ? this.takeScrambled(index) : this.takePlain(index);
    }
    window.close(index);
  }

  /** Each of these two goes on until the link changes, the words end, or it must wait for more. */
  private takePlain(from: number): number {
    const { window, decoder } = this;
    const { words, base } = window;
    for (let index = from; ; index++) {
      index = decoder.push([words], index, words.length, base, true);
      if (index === words.length || window.mustWait(index + KEY_SEARCH_CHARACTERS)) return index;
      const isVaried = new Set(words.subarray(index, index + KEY_SEARCH_CHARACTERS)).size >= MIN_DIFFERENT_CHARACTERS;
      if (isVaried ? isSearchable(words, index) : searchStates(words, index)) return this.beginScrambling(index);
      decoder.push([words], index, index + 1, base);
    }
  }

  private beginScrambling(index: number): number {
    const { window, decoder } = this;
    const character = window.base + index;
    const start = decoder.controlStart ?? character;
    const followsRun = start < character && character - start <= UNSCRAMBLED_RUN_CHARACTERS;
    this.setScrambled(followsRun ? start : character, true);
    if (followsRun) this.control.run = { start, isCut: true, unevenLanes: 0 };
    this.foundAt = character + KEY_SEARCH_CHARACTERS;
    window.words = window.words.subarray(0, index + KEY_SEARCH_CHARACTERS);
    return (window.decoded = index);
  }

  private takeScrambled(from: number): number {
    const { window, control, data } = this;
    let index = from;
    for (let before = -1; index > before && index < window.words.length;) {
      before = index;
      if (isAnyControl(window.words[index])) {
        index = control.take(index);
        data.characters = 0;
        continue;
      }
      if (control.run && this.isPlainData(index, control.run.start)) {
        const { start } = control.run;
        window.decodeTo(index);
        this.setScrambled(start, false);
        return index;
      }
      if (control.run) control.endRun(index);
      index = control.keys ? data.take(index, control.keys) : window.skip(index);
    }
    window.decodeTo(index);
    return index;
  }

  /** Whether data that follows plain control at once is plain too, and not the first after an unscrambled run. */
  private isPlainData(index: number, runStart: number): boolean {
    const { words, base } = this.window;
    const word = words[index];
    const keys = new Keystream(base + index, this.control.seeds).seek(base + index);
    if (ones(videoGuardLanes(word, keys)) >= 2 || fitsIslandGuard(word, keys)) return false;
    return word === VIDEO_GUARD || isIslandGuard(word) || base + index - runStart >= MIN_CONTROL_CHARACTERS;
  }
}
