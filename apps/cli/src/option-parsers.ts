import { InvalidArgumentError } from 'commander';

export function integerBetween(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    throw new InvalidArgumentError(`Expected a whole number from ${min} to ${max}.`);
  };
}

const FREQUENCY_UNITS: Readonly<Record<string, number>> = { '': 1, k: 1e3, m: 1e6, g: 1e9 };

/** Takes `148500000`, `148.5e6` or `148.5MHz`. */
export function parseFrequencyHz(text: string): number {
  const match = /^([\d._]+(?:e[+-]?\d+)?)\s*([kmg]?)(?:hz)?$/i.exec(text.trim());
  const hz = match ? Number(match[1].replaceAll('_', '')) * FREQUENCY_UNITS[match[2].toLowerCase()] : NaN;
  if (hz >= 1e5 && hz <= 1e10) return hz;
  throw new InvalidArgumentError('Expected a rate from 100 kHz to 10 GHz, such as 148500000 or 148.5MHz.');
}

/** For an option that takes a list with commas, and may be given more than once. */
export function collectList(text: string, earlier: readonly string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean),
  ];
}

/** Takes `3` or `3-5`. */
export function parseRange(text: string): [first: number, last: number] {
  const match = /^(\d{1,9})(?:(?:-|:|\.\.)(\d{1,9}))?$/.exec(text.trim());
  if (!match) throw new InvalidArgumentError('Expected a number, or a range such as 3-5.');
  return [Number(match[1]), Number(match[2] ?? match[1])];
}
