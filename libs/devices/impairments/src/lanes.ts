import { LANES, SYMBOL_BITS, SYMBOL_MASK } from '@hdmi-lab/tmds';
import type { FaultContext, Stretch } from './fault';

export function readSymbol({ links }: Stretch, lane: number, index: number): number {
  return (links[Math.floor(lane / LANES)][index] >> (SYMBOL_BITS * (lane % LANES))) & SYMBOL_MASK;
}

export function flipBits({ links }: Stretch, lane: number, index: number, bits: number): void {
  links[Math.floor(lane / LANES)][index] ^= bits << (SYMBOL_BITS * (lane % LANES));
}

export function writeSymbol(stretch: Stretch, lane: number, index: number, symbol: number): void {
  flipBits(stretch, lane, index, symbol ^ readSymbol(stretch, lane, index));
}

/** The stretch's lanes, or just `lane` if it is given and among them. */
export function lanesOf({ lanes }: Pick<Stretch, 'lanes'>, lane: number | undefined): readonly number[] {
  return lane === undefined ? lanes : lanes.filter((candidate) => candidate === lane);
}

/** Replaces each symbol of some lanes, and calls `fire` for each that changed. */
export function rewriteLanes(
  stretch: Stretch,
  lanes: readonly number[],
  fire: FaultContext['fire'],
  rewrite: (symbol: number, index: number, lane: number) => number,
): void {
  for (let index = stretch.from; index < stretch.to; index++) {
    for (const lane of lanes) {
      const symbol = readSymbol(stretch, lane, index);
      const bits = symbol ^ rewrite(symbol, index, lane);
      if (bits === 0) continue;
      flipBits(stretch, lane, index, bits);
      fire(stretch.character + index - stretch.from, lane, 1, bits);
    }
  }
}
