import { ledger } from '@hdmi-lab/ledger';
import type { SentFrame } from '@hdmi-lab/streams';
import type { ReceivedFrame } from './frame-collector';
import { describeMismatch, type FrameMismatch } from './frame-matcher';

/** Of mismatches and lost frames, how many are listed. All are counted. */
const MAX_LISTED = 64;

export interface FrameCheck {
  /** Frames that had to arrive: those matched, mismatched and lost. */
  readonly sent: number;
  readonly matched: number;
  readonly mismatched: number;
  readonly lost: number;
  /** Received with nothing sent to pair with. */
  readonly extra: number;
  /** Where the first frame that was not matched starts, and whether the last one sent was matched. */
  readonly firstBadCharacter: number | null;
  readonly isLastMatched: boolean;
  readonly mismatches: readonly FrameMismatch[];
  readonly lostFrames: readonly number[];
}

/** Counts what became of a sink's frames. It is a ledger. */
export class FrameTally {
  private readonly counts = { matched: 0, mismatched: 0, lost: 0, extra: 0 };
  private readonly mismatches: FrameMismatch[] = [];
  private lostFrames: number[] = [];
  private firstBadCharacter = Infinity;
  private last = { startCharacter: -1, isMatched: false };

  constructor() {
    ledger<FrameTally>(this, FrameTally.carry);
  }

  /** Only matched frames can be carried. */
  private static carry(own: FrameTally, from: FrameTally, to: FrameTally): boolean {
    if (to.badFrames > from.badFrames || own.last.startCharacter !== from.last.startCharacter) return false;
    own.counts.matched += to.counts.matched - from.counts.matched;
    if (to.last.startCharacter > own.last.startCharacter) own.last = to.last;
    return true;
  }

  get check(): FrameCheck {
    const { counts, mismatches, lostFrames } = this;
    return {
      sent: counts.matched + counts.mismatched + counts.lost,
      ...counts,
      firstBadCharacter: this.firstBadCharacter === Infinity ? null : this.firstBadCharacter,
      isLastMatched: this.last.isMatched,
      mismatches,
      lostFrames,
    };
  }

  private get badFrames(): number {
    return this.counts.mismatched + this.counts.lost + this.counts.extra;
  }

  addMatch(sent: SentFrame): void {
    this.count(sent, 'matched');
  }

  addMismatch(sent: SentFrame, received: ReceivedFrame): void {
    this.count(sent, 'mismatched');
    if (this.mismatches.length < MAX_LISTED) this.mismatches.push(describeMismatch(sent, received));
  }

  addLost(sent: SentFrame): void {
    this.count(sent, 'lost');
    this.lostFrames = [...this.lostFrames, sent.index].sort((a, b) => a - b).slice(0, MAX_LISTED);
  }

  addExtra({ startCharacter }: ReceivedFrame): void {
    this.counts.extra++;
    this.firstBadCharacter = Math.min(this.firstBadCharacter, startCharacter);
  }

  private count({ startCharacter }: SentFrame, kind: 'matched' | 'mismatched' | 'lost'): void {
    this.counts[kind]++;
    if (kind !== 'matched') this.firstBadCharacter = Math.min(this.firstBadCharacter, startCharacter);
    if (startCharacter > this.last.startCharacter) this.last = { startCharacter, isMatched: kind === 'matched' };
  }
}
