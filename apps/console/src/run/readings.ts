// What each symbol around a place means.
import { hex } from '@hdmi-lab/phrasing';
import type { SymbolDetail } from '@hdmi-lab/inspection';
import {
  CONTROL_VALUES,
  controlKeyOf,
  decodeVideoSymbol,
  disparityOf,
  encodeVideoSymbol,
  SCRAMBLED_CONTROL_CODES,
  symbolOf,
  TERC4_VALUES,
  VIDEO_GUARD,
} from '@hdmi-lab/tmds';
import { bytesOf } from '../ui/format';
import { keysOf } from './keys';
import { periodsOf, type Kind } from './periods';

const LANES = [0, 1, 2];
/** On a scrambled link the guard band leaves one of these for the pixels, which the first of them show. */
const FIRST_DISPARITIES = [0, 2, -2, 4, -4, 6, -6, 8, -8];
const TELLING_PIXELS = 32;
const CONTROL_NAMES = [
  ['VSYNC', 'HSYNC'],
  ['CTL1', 'CTL0'],
  ['CTL3', 'CTL2'],
];

export interface Reading {
  readonly symbol: number;
  readonly meaning: string;
  readonly isWrong: boolean;
  /** After this symbol, in video. */
  readonly disparity?: number;
}

type Meaning = Omit<Reading, 'symbol'>;

interface Place {
  readonly lane: number;
  readonly kind: Kind;
  readonly isScrambled: boolean;
  /** 0 on a plain link, and undefined where the symbols that were kept do not show it. */
  readonly key: number | undefined;
}

const UNKNOWN_KEY = ', still scrambled';

function readVideo(symbol: number, { key }: Place, disparity: number): Meaning {
  const byte = decodeVideoSymbol(symbol);
  const right = encodeVideoSymbol(byte, disparity);
  return {
    meaning: `byte ${hex(byte ^ (key ?? 0), 2)}${key === undefined ? UNKNOWN_KEY : ''}${right === symbol ? '' : `, coded as ${hex(right, 3)} here`}`,
    isWrong: right !== symbol,
    disparity: disparity + disparityOf(symbol),
  };
}

function readControl(symbol: number, { lane, isScrambled, key }: Place): Meaning {
  const [high, low] = CONTROL_NAMES[lane];
  const named = (value: number): string => `${high} ${value >> 1}, ${low} ${value & 1}`;
  const [plain, code] = [CONTROL_VALUES[symbol], SCRAMBLED_CONTROL_CODES[symbol]];
  if (plain >= 0) return { meaning: `${named(plain)}${isScrambled ? ', unscrambled' : ''}`, isWrong: false };
  if (!isScrambled || code < 0) return { meaning: 'no control symbol', isWrong: true };
  if (key === undefined) return { meaning: `control${UNKNOWN_KEY}`, isWrong: false };
  const value = code ^ controlKeyOf(key);
  return (value & 3) === lane
    ? { meaning: named(value >> 2), isWrong: false }
    : { meaning: 'not of this key', isWrong: true };
}

function isGuard(symbol: number, { lane, isScrambled, key }: Place): boolean {
  const guards = [symbolOf(VIDEO_GUARD, lane), ...(lane > 0 ? [symbolOf(VIDEO_GUARD, 1)] : [])];
  if (!isScrambled) return guards.includes(symbol);
  return key === undefined || guards.map(decodeVideoSymbol).includes(decodeVideoSymbol(symbol) ^ key);
}

function read(symbol: number, place: Place, disparity: number): Meaning {
  const { lane, kind, key } = place;
  if (kind === 'video') return readVideo(symbol, place, disparity);
  if (kind === 'unlocked') return { meaning: 'not aligned', isWrong: false };
  if (kind === 'control' || kind === 'preamble') return readControl(symbol, place);
  if (kind === 'guard' && isGuard(symbol, place)) return { meaning: 'guard', isWrong: false };
  if (TERC4_VALUES[symbol] < 0) return { meaning: 'no TERC4 symbol', isWrong: true };
  const nibble = TERC4_VALUES[symbol] ^ ((key ?? 0) & 15);
  return {
    meaning: `TERC4 ${nibble.toString(2).padStart(4, '0')}${key === undefined ? UNKNOWN_KEY : ''}`,
    isWrong: kind === 'guard' && (lane > 0 || nibble < 0b1100),
  };
}

function readPeriod(symbols: readonly number[], placeOf: (index: number) => Place, firstDisparity: number): Reading[] {
  let disparity = firstDisparity;
  return symbols.map((symbol, index) => {
    const reading = { symbol, ...read(symbol, placeOf(index), disparity) };
    disparity = reading.disparity ?? 0;
    return reading;
  });
}

/** `endsScrambled` decides where the symbols hold no control period. */
export function readAll(
  detail: SymbolDetail,
  kinds: readonly Kind[],
  endsScrambled: boolean,
): { character: number; kind: Kind; lanes: Reading[] }[] {
  const words = [...new Uint32Array(bytesOf(detail.words).buffer)];
  const symbols = LANES.map((lane) => words.map((word) => symbolOf(word, lane)));
  const [scrambled, plain] = [SCRAMBLED_CONTROL_CODES, CONTROL_VALUES].map(
    (values) => words.filter((word) => LANES.every((lane) => values[symbolOf(word, lane)] >= 0)).length,
  );
  const isScrambled = scrambled + plain === 0 ? endsScrambled : scrambled > 0;
  const keys = symbols.map((ofLane, lane) => (isScrambled ? keysOf(ofLane, lane) : ofLane.map(() => 0)));
  return periodsOf(detail, kinds).flatMap(({ kind, start, end }) => {
    const from = start - detail.startCharacter;
    const lanes = LANES.map((lane) => {
      const placeOf = (index: number): Place => ({ lane, kind, isScrambled, key: keys[lane][from + index] });
      const own = symbols[lane].slice(from, from + end - start);
      const wrongFrom = (disparity: number): number =>
        readPeriod(own.slice(0, TELLING_PIXELS), placeOf, disparity).filter(({ isWrong }) => isWrong).length;
      const [first] = isScrambled ? FIRST_DISPARITIES.toSorted((a, b) => wrongFrom(a) - wrongFrom(b)) : [0];
      return readPeriod(own, placeOf, first);
    });
    return lanes[0].map((_, index) => ({ character: start + index, kind, lanes: lanes.map((lane) => lane[index]) }));
  });
}
