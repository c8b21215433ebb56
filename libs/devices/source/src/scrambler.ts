import { Keystream, ScramblerState } from '@hdmi-lab/kernels';
import { NO_PERIODS, PERIOD_FIELDS, UNSCRAMBLED_RUN_CODE } from '@hdmi-lab/streams';
import { SCRAMBLER_SEEDS } from '@hdmi-lab/tmds';
import type { SourceDefects } from './settings';

const FRESH_STATE = [0, 0, 0, -1];

/** HDMI 2.0's scrambler. It rewrites a batch's blanking in place, and keys its pixels before they are encoded. */
export class Scrambler {
  private readonly keys: Keystream;
  private readonly state = Int32Array.from(FRESH_STATE);
  private words: Uint32Array = new Uint32Array(0);
  private periods: Float64Array = NO_PERIODS;
  private startCharacter = 0;
  /** The next word to scramble, and the next period to look at. */
  private index = 0;
  private nextPeriod = 0;
  private isInUnscrambledRun = false;

  constructor(
    character: number,
    private readonly defects: Pick<SourceDefects, 'scramblerSeeds'> = {},
  ) {
    this.keys = new Keystream(character);
  }

  /** Takes a batch of plain blanking, in scratch memory, and the periods that start in it. */
  begin(words: Uint32Array, startCharacter: number, periods: Float64Array): void {
    this.words = words;
    this.periods = periods;
    this.startCharacter = startCharacter;
    this.index = this.nextPeriod = 0;
  }

  /**
   * Scrambles the blanking before word `index`, and then `count` characters of pixels from there, whose bytes lie at
   * `at`. Gives the disparities after their guard band, as a span holds them.
   */
  scramblePixels(index: number, count: number, bytes: Uint8Array, out: Uint8Array, at: number): number {
    this.scrambleBlanking(index);
    this.keys.xorKeys(bytes, out, at, count, this.startCharacter + index);
    this.index = index + count;
    return this.halfDisparityOf(0) | this.halfDisparityOf(1) | this.halfDisparityOf(2);
  }

  /** Call it with the batch's length at the end. */
  scrambleBlanking(to: number): void {
    const { periods, startCharacter } = this;
    for (; this.nextPeriod < periods.length; this.nextPeriod += PERIOD_FIELDS) {
      const start = (periods[this.nextPeriod] - startCharacter) | 0;
      if (start > to) break;
      if ((periods[this.nextPeriod + 1] === UNSCRAMBLED_RUN_CODE) === this.isInUnscrambledRun) continue;
      this.advance(start);
      this.isInUnscrambledRun = !this.isInUnscrambledRun;
    }
    this.advance(to);
  }

  private advance(to: number): void {
    const { index, keys, state, startCharacter } = this;
    if (to <= index) return;
    this.index = to;
    if (!this.isInUnscrambledRun) return keys.scrambleBlanking(this.words, index, to, state, startCharacter + index);
    keys.restart(startCharacter + to, this.defects.scramblerSeeds?.(startCharacter + index) ?? SCRAMBLER_SEEDS);
    state.set(FRESH_STATE);
  }

  private halfDisparityOf(lane: number): number {
    return ((this.state[ScramblerState.disparity + lane] >> 1) & 0xff) << (8 * lane);
  }
}
