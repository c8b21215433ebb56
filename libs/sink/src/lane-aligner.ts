import { inScratch, kernels, scratchWords, withScratch } from '@hdmi-lab/kernels';
import { LANES, SYMBOL_BITS } from '@hdmi-lab/tmds';
import { MarkerMonitor } from './marker-monitor';
import type { LockEvent, LockLoss } from './observer';
import { MARKER_CHARACTERS, WordAligner } from './word-aligner';

export interface AlignerSettings {
  readonly symbolsPerClock: 1 | 2;
  /** The most skew that the FIFOs take up. */
  readonly deskewCharacters: number;
  /** For a stream that was aligned offline: decode from the first character. */
  readonly startAligned?: boolean;
}

export interface AlignerOutput {
  /** Words on their boundaries and in step, the first being character `start`. */
  takeAligned(links: readonly Uint32Array[], start: number): void;
  takeLock(event: LockEvent): void;
}

/** The guide's word alignment and channel deskew. */
export class LaneAligner {
  isAligned = false;
  private readonly lanes: readonly WordAligner[];
  private readonly monitor: MarkerMonitor;
  /** The last words of each link, which the delayed lanes still need. */
  private readonly history: readonly Uint32Array[];
  /** Where the 20-bit word boundary falls can add one character to the skew. */
  private readonly fifoCharacters: number;
  private lockedLanes = 0;
  /** While deskewing: the character at which each lane's marker rose, and the FIFO has stalled since. */
  private readonly stalledAt: number[];
  private firstStall = Infinity;
  private stallBeganInLock = false;

  constructor(
    { symbolsPerClock, deskewCharacters, startAligned = false }: AlignerSettings,
    linkCount: number,
    private readonly output: AlignerOutput,
  ) {
    this.lanes = Array.from(
      { length: LANES * linkCount },
      (_, lane) => new WordAligner(SYMBOL_BITS * (lane % LANES), symbolsPerClock),
    );
    this.monitor = new MarkerMonitor(this.lanes);
    this.fifoCharacters = deskewCharacters + symbolsPerClock - 1;
    this.history = Array.from({ length: linkCount }, () => new Uint32Array(this.fifoCharacters + 2));
    this.stalledAt = this.lanes.map(() => Infinity);
    for (const lane of this.lanes) lane.isLocked = startAligned;
    this.report(0, startAligned);
  }

  /** How far each lane is being delayed. */
  get delayBits(): number[] {
    return this.lanes.map((lane) => lane.delayBits);
  }

  private get allLanes(): number {
    return (1 << this.lanes.length) - 1;
  }

  /** Allocates from the caller's scratch memory. */
  push(links: readonly Uint32Array[], start: number, lostLanes: number): void {
    const count = links[0].length;
    const lost = lostLanes & this.allLanes;
    if (lost !== 0) this.reset(start, 'in-lock-low', lost);

    let extended: Uint32Array[] | undefined;
    for (let index = 0; index < count && lost !== this.allLanes;) {
      if (this.isAligned && this.lanes.every((lane) => lane.delayBits === 0)) {
        index += withScratch(() =>
          this.follow(
            links.map((words) => inScratch(words.subarray(index))),
            start + index,
          ),
        );
        continue;
      }
      const words = (extended ??= links.map((link, number) => this.afterHistory(link, number)));
      if (this.isAligned) index += withScratch(() => this.follow(this.delay(words, index), start + index));
      else index = this.search(words, index, start, lost);
    }
    if (lost !== 0) this.reset(start + count, 'in-lock-low', lost);
    links.forEach((words, link) => this.remember(words, link));
  }

  /** Sends the lanes in the mask back to their search. */
  reset(character: number, cause: LockLoss, laneMask = this.allLanes): void {
    this.lanes.forEach((lane, number) => {
      if ((laneMask >> number) & 1) lane.unlock(character);
      else if (this.isAligned) lane.restartMarker();
    });
    this.clearStalls();
    this.report(character, false, cause);
  }

  private afterHistory(words: Uint32Array, link: number): Uint32Array {
    const history = this.history[link];
    const extended = scratchWords(history.length + words.length);
    extended.set(history);
    extended.set(words, history.length);
    return extended;
  }

  private remember(words: Uint32Array, link: number): void {
    const history = this.history[link];
    const kept = Math.min(words.length, history.length);
    history.copyWithin(0, kept).set(words.subarray(words.length - kept), history.length - kept);
  }

  private delay(extended: readonly Uint32Array[], index: number): Uint32Array[] {
    const from = this.history[0].length + index;
    const delayBits = this.delayBits;
    return extended.map((words, link) => {
      const out = scratchWords(words.length - from);
      kernels.shiftLanes(words, from, out, delayBits.slice(LANES * link));
      return out;
    });
  }

  /** Passes aligned words on for as long as the alignment holds, and says how many that was. */
  private follow(links: readonly Uint32Array[], start: number): number {
    const count = this.monitor.watch(links, start);
    const { loss } = this.monitor;
    this.output.takeAligned(loss ? links.map((words) => words.subarray(0, count)) : links, start);
    if (loss) {
      const timedOut = this.lanes.reduce(
        (mask, lane, number) => mask | (Number(lane.deadline <= start + count) << number),
        0,
      );
      this.reset(start + count, loss, timedOut);
    }
    return count;
  }

  /** Steps character by character until the lanes are locked and deskewed, and says where it stopped. */
  private search(extended: readonly Uint32Array[], from: number, start: number, lost: number): number {
    const { lanes, stalledAt } = this;
    const offset = this.history[0].length;
    const count = extended[0].length - offset;
    for (let index = from; index < count; index++) {
      const character = start + index;
      let locked = 0;
      let rose = false;
      for (let number = 0; number < lanes.length; number++) {
        if ((lost >> number) & 1) continue;
        if (lanes[number].step(extended[number < LANES ? 0 : 1], offset + index, character) && lost === 0) {
          stalledAt[number] = Math.min(stalledAt[number], character);
          rose = true;
        }
        if (lanes[number].isLocked) locked |= 1 << number;
      }
      if (locked !== this.lockedLanes)
        this.report(character, false, this.lockedLanes & ~locked ? 'no-marker' : undefined);
      if ((rose || this.firstStall < Infinity) && this.deskew(character)) return index + 1;
    }
    return count;
  }

  /** A lane whose marker comes first waits in its FIFO for the others. Says whether all have now come. */
  private deskew(character: number): boolean {
    if (this.firstStall === Infinity) {
      this.firstStall = character;
      this.stallBeganInLock = this.lockedLanes === this.allLanes;
    }
    if (this.stalledAt.every((stall) => stall <= character)) {
      this.lanes.forEach((lane, number) => {
        lane.fifoCharacters = character - this.stalledAt[number];
        lane.controlRun = MARKER_CHARACTERS;
        lane.refresh(character + 1);
      });
      this.clearStalls();
      this.monitor.restart();
      this.report(character + 1, true);
      return true;
    }
    if (character - this.firstStall >= this.fifoCharacters) {
      if (this.stallBeganInLock) this.reset(character, 'fifo-overflow');
      else this.clearStalls();
    }
    return false;
  }

  private clearStalls(): void {
    this.stalledAt.fill(Infinity);
    this.firstStall = Infinity;
  }

  private report(character: number, aligned: boolean, cause?: LockLoss): void {
    const lanes = this.lanes.reduce((mask, lane, number) => mask | (Number(lane.isLocked) << number), 0);
    if (lanes === this.lockedLanes && aligned === this.isAligned) return;
    this.lockedLanes = lanes;
    this.isAligned = aligned;
    this.output.takeLock({ character, lanes, aligned, ...(cause && { cause }) });
  }
}
