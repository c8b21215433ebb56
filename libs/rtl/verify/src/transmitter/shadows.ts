// Second runs of a design beside the first, whose links must be the same.
import { hex } from '@hdmi-lab/phrasing';
import { WORD_BAD_PAIR, WORD_UNKNOWN } from '@hdmi-lab/harness';
import { packCharacter, SYMBOL_BITS, SYMBOL_MASK, symbolOf } from '@hdmi-lab/tmds';
import { refuseSynthesis } from '../attempt';
import type { LoopLog } from '../loop-log';
import { joined, type LinkStream } from './link-stream';
import { outward } from './pixel-search';
import type { WireWatcher } from './wire-watcher';

export interface Shadow {
  readonly stream: LinkStream;
  isOver(watcher: WireWatcher, character: number): boolean;
  /** `character` is that of their first words. The shadow's are fewer if its run has ended. */
  compare(ours: Uint32Array, theirs: Uint32Array, character: number): void;
}

const symbols = (word: number | undefined): string =>
  word === undefined
    ? 'nothing'
    : word & WORD_UNKNOWN
      ? 'unknown bits'
      : [0, 10, 20].map((shift) => hex((word >> shift) & 0x3ff, 3)).join(' ');

const bytesOf = ({ buffer, byteOffset, byteLength }: Uint32Array): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** Verilator has no X, so an unknown value shows only as a difference between runs that give it different values. */
export function unknownValueShadow(stream: LinkStream, as: 'ones' | 'random', log: LoopLog, expected: string): Shadow {
  return {
    stream,
    isOver: ({ frames }) => frames >= (as === 'ones' ? 2 : 1) || (as === 'random' && log.has('design.unknown-value')),
    compare(ours, theirs, character) {
      if (Buffer.compare(bytesOf(ours), bytesOf(theirs)) === 0) return;
      let [count, first] = [0, 0];
      for (let at = 0; at < ours.length; at++)
        if ((at >= theirs.length || (ours[at] ^ theirs[at]) & ~WORD_BAD_PAIR) && count++ === 0) first = at;
      if (count === 0) return;
      const measured = `lanes 0, 1, 2 carry ${symbols(ours[first])} if unknown values are zeros, and ${symbols(theirs.at(first))} if they are ${as}`;
      log.raise('design.unknown-value', character + first, () => ({ measured, expected }), count);
    },
  };
}

/** Enough for sound to have been sent, or else for DVI to have shown that it has none. */
const SYNTHESIS_CHECK = { lines: 8, packets: 16, charactersWithoutPackets: 1 << 16 };

/** Clocks that pass through buffers race in VHDL's delta cycles, so one link may run a steady few bits behind the other. */
const LAG_CHARACTERS = 4;

/** The character that starts at any bit of the lanes. */
function wordAt(words: Uint32Array, bit: number): number | undefined {
  const [at, shift] = [Math.floor(bit / SYMBOL_BITS), bit % SYMBOL_BITS];
  if (at + 1 >= words.length) return undefined;
  const laneOf = (lane: number): number =>
    ((symbolOf(words[at], lane) | (symbolOf(words[at + 1], lane) << SYMBOL_BITS)) >> shift) & SYMBOL_MASK;
  return packCharacter(laneOf(0), laneOf(1), laneOf(2)) | (words[at] & WORD_UNKNOWN);
}

/** The stretch goes through a VSYNC too, after which most designs send their InfoFrames. */
export function synthesisShadow(stream: LinkStream): Shadow {
  const { lines, packets, charactersWithoutPackets } = SYNTHESIS_CHECK;
  let linesAtVsync = Infinity;
  let lags = [...outward(-SYMBOL_BITS * (LAG_CHARACTERS - 1), SYMBOL_BITS * (LAG_CHARACTERS - 1))];
  let tails: Uint32Array[] = [new Uint32Array(0), new Uint32Array(0)];
  return {
    stream,
    isOver(watcher, character) {
      if (watcher.locate(character).frame >= 0) linesAtVsync = Math.min(linesAtVsync, watcher.lines);
      return (
        watcher.lines >= linesAtVsync + lines && (watcher.packets >= packets || character > charactersWithoutPackets)
      );
    },
    compare(ours, theirs, character) {
      const [mine, reference] = [joined([tails[0], ours]), joined([tails[1], theirs])];
      tails = [mine, reference].map((words) => words.subarray(-2 * LAG_CHARACTERS));
      const firstDifference = (lagBits: number): number =>
        mine.findIndex(
          (word, at) =>
            at >= LAG_CHARACTERS &&
            at < mine.length - LAG_CHARACTERS &&
            (word & ~WORD_BAD_PAIR) !== wordAt(reference, SYMBOL_BITS * at + lagBits),
        );
      const [likeliest] = lags;
      lags = lags.filter((lagBits) => firstDifference(lagBits) < 0);
      if (lags.length > 0) return;
      const at = firstDifference(likeliest);
      throw refuseSynthesis(
        `at character ${character + at - (mine.length - ours.length)} it sends ${symbols(mine[at])} ` +
          `and GHDL's simulator ${symbols(wordAt(reference, SYMBOL_BITS * at + likeliest))}`,
      );
    },
  };
}
