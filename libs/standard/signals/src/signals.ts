import { ONE_BIT_OVERSAMPLING, ONE_BIT_WORD_BITS } from '@hdmi-lab/audio';

/** Gives a sample as a signed number of 24 bits, of which the source keeps the top ones. */
export type Signal = (index: number, channel: number) => number;

/** A sine at half of full scale. Each channel is a quarter of `toneHz` above the last, so that a swap shows. */
export function toneSignal(toneHz: number, sampleRateHz: number): Signal {
  return (index, channel) => {
    const turns = ((index * toneHz * (1 + channel / 4)) % sampleRateHz) / sampleRateHz;
    return Math.round(2 ** 22 * Math.sin(2 * Math.PI * turns));
  };
}

/** Counts up by one code a sample, each channel an eighth of the way further round. */
export function counterSignal(bits: number): Signal {
  return (index, channel) => (((index << (24 - bits)) + (channel << 21)) << 8) >> 8;
}

/** Plays a recording round and round. A recording with fewer channels than the link repeats them. */
export function recordedSignal(channels: readonly Int32Array[]): Signal {
  return (index, channel) => channels[channel % channels.length][index % channels[0].length];
}

/**
 * Makes one-bit audio of a signal, by second-order sigma-delta modulation at half its level. Each value is the next 28
 * bits, the earliest highest (†). Ask for a channel's values in order; index 0 starts it afresh.
 */
export function oneBitSignal(signal: Signal): Signal {
  const sums: [number, number][] = [];
  return (index, channel) => {
    let [first, second] = index === 0 ? [0, 0] : sums[channel];
    let word = 0;
    for (let bit = index * ONE_BIT_WORD_BITS, level = NaN; bit < (index + 1) * ONE_BIT_WORD_BITS; bit++) {
      if (Number.isNaN(level) || bit % ONE_BIT_OVERSAMPLING === 0)
        level = signal(Math.floor(bit / ONE_BIT_OVERSAMPLING), channel) / 2 ** 24;
      const output = second >= 0 ? 1 : -1;
      first += level - output;
      second += first - output;
      word = 2 * word + (output + 1) / 2;
    }
    sums[channel] = [first, second];
    return word;
  };
}
