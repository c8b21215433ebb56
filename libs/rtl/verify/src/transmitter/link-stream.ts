// A transmitter's characters, as its simulation sends them.
import type { Ending, Simulation } from '@hdmi-lab/harness';
import type { FarEnd } from '../far-end';
import type { Sampling } from '../program/transmitter';

export interface LinkBlock {
  readonly words: Uint32Array;
  /** Of the clock pin during the block. */
  readonly clock: { readonly rises: number; readonly shortestBits: number; readonly longestBits: number };
}

export class LinkStream {
  timePs = 0;
  /** When the reset and the power-up steps were done. */
  startedPs?: number;
  sampling?: Sampling;
  ending?: Ending;
  /** The rate that each PLL was given, and the one that its parameters state, or 0. */
  readonly plls: { readonly givenHz: number; readonly statedHz: number }[] = [];
  private rest: Uint32Array = new Uint32Array(0);

  constructor(
    readonly simulation: Simulation,
    readonly farEnd: FarEnd,
  ) {}

  /** Undefined if the simulation ends, or passes `deadlinePs` without a rate at which to sample. */
  async read(deadlinePs: number): Promise<LinkBlock | undefined> {
    while (!this.ending && (this.sampling || this.timePs <= deadlinePs)) {
      const message = await this.simulation.next();
      if (message.type === 'ended') {
        this.ending = message;
        break;
      }
      const { type, numbers, words } = message;
      if (type === 'words' && words.length > 0)
        return { words, clock: { rises: numbers[0], shortestBits: numbers[1], longestBits: numbers[2] } };
      if (type === 'alive') this.timePs = numbers[0];
      else if (type === 'started') this.startedPs = numbers[0];
      else if (type === 'sampling') this.sampling = { periodPs: numbers[0], originPs: numbers[1] };
      else if (type === 'pll' && this.plls.length < 16) this.plls.push({ givenHz: numbers[0], statedHz: numbers[1] });
      this.farEnd.take(message, this.simulation);
    }
    return undefined;
  }

  /** The next `count` characters, or fewer if no more come. */
  async take(count: number, deadlinePs: number): Promise<Uint32Array> {
    for (let block; this.rest.length < count && (block = await this.read(deadlinePs));)
      this.rest = this.rest.length > 0 ? joined([this.rest, block.words]) : block.words;
    const taken = this.rest.subarray(0, count);
    this.rest = this.rest.subarray(count);
    return taken;
  }
}

export function joined(parts: readonly Uint32Array[]): Uint32Array {
  const whole = new Uint32Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}
