import { kernels } from '@hdmi-lab/kernels';
import {
  CONTROL_VALUES,
  CTL_ISLAND_PREAMBLE,
  CTL_VIDEO_PREAMBLE,
  ones,
  PREAMBLE_CHARACTERS,
  symbolOf,
} from '@hdmi-lab/tmds';
import type { SinkObserver } from './observer';

/** Follows a control period: its syncs, its CTL values, and whether it ends in a preamble. */
export class ControlDecoder {
  start = 0;
  private isCut = true;
  private ctl = 0;
  private ctlStart = 0;
  /** Of the last eight characters, a bit for each that had the video preamble's value, and the island's. */
  private videoVotes = 0;
  private islandVotes = 0;

  constructor(
    private readonly takeSyncs: (character: number, syncs: number) => void,
    private readonly observer: SinkObserver,
  ) {}

  /** `isCut`: the period began before decoding did. */
  open(character: number, isCut: boolean): void {
    this.start = this.ctlStart = character;
    this.isCut = isCut;
    this.ctl = this.videoVotes = this.islandVotes = 0;
    this.observer.onPeriodStart?.('control', character);
  }

  /** Takes words up to the first that is not control on most lanes, word 0 being character `base`. */
  push(words: Uint32Array, from: number, to: number, base: number): number {
    let index = from;
    while (index < to) {
      const word = words[index];
      const syncs = CONTROL_VALUES[word & 0x3ff];
      const low = CONTROL_VALUES[(word >> 10) & 0x3ff];
      const high = CONTROL_VALUES[(word >> 20) & 0x3ff];
      const damagedLanes = (syncs >>> 31) + (low >>> 31) + (high >>> 31);
      if (damagedLanes > 1) break;

      const character = base + index;
      const count = kernels.findChange(words, index, to) - index;
      if (syncs >= 0) this.takeSyncs(character, syncs);
      if (damagedLanes > 0) {
        const lane = syncs < 0 ? 0 : low < 0 ? 1 : 2;
        this.observer.onSymbolError?.({ character, lane, symbol: symbolOf(word, lane), period: 'control', count });
      }
      // A damaged lane keeps its last value.
      this.takeCtl(character, count, (low < 0 ? this.ctl & 3 : low) | (high < 0 ? this.ctl & 12 : high << 2));
      index += count;
    }
    return index;
  }

  /** Which preamble most of the last eight characters were. A few wrong ones do not hide it. */
  preambleBefore(character: number): 'video' | 'island' | undefined {
    const needed = Math.max(1, Math.min(PREAMBLE_CHARACTERS / 2, character - this.start));
    const video = ones(this.videoVotes);
    const island = ones(this.islandVotes);
    if (Math.max(video, island) < needed) return undefined;
    return island > video ? 'island' : 'video';
  }

  /** Whether so little of the period was seen that a preamble may have been missed. */
  isTooShortToTell(character: number): boolean {
    return this.isCut && character - this.start < PREAMBLE_CHARACTERS;
  }

  close(character: number, before: 'video' | 'island'): void {
    this.reportCtl(character, before);
    this.observer.onControl?.({ start: this.start, length: character - this.start, before, isCut: this.isCut });
  }

  private takeCtl(character: number, count: number, ctl: number): void {
    if (ctl !== this.ctl) {
      this.reportCtl(character);
      this.ctl = ctl;
      this.ctlStart = character;
      this.observer.onPeriodStart?.(
        ctl === CTL_VIDEO_PREAMBLE || ctl === CTL_ISLAND_PREAMBLE ? 'preamble' : 'control',
        character,
      );
    }
    const shift = Math.min(count, PREAMBLE_CHARACTERS);
    const votes = (1 << shift) - 1;
    this.videoVotes = ((this.videoVotes << shift) | (ctl === CTL_VIDEO_PREAMBLE ? votes : 0)) & 0xff;
    this.islandVotes = ((this.islandVotes << shift) | (ctl === CTL_ISLAND_PREAMBLE ? votes : 0)) & 0xff;
  }

  private reportCtl(end: number, before?: 'video' | 'island'): void {
    const { ctlStart: start, ctl } = this;
    if (end > start)
      this.observer.onCtl?.({ start, length: end - start, ctl, before, isCut: this.isCut && start === this.start });
  }
}
