// The kernels that work on symbols, one symbol or one bit at a time.
import {
  ANY_CONTROL_VALUES,
  CONTROL_VALUES,
  decodeVideoSymbol,
  disparityOf,
  encodeVideoSymbol,
  isAnyControl,
  isControlCharacter,
  LANES,
  MIN_CONTROL_CHARACTERS,
  packCharacter,
  SYMBOL_BITS,
  SYMBOL_MASK,
  symbolOf,
} from '@hdmi-lab/tmds';
import { SharedMarker, SPAN_FIELDS, VideoCoding, type Kernels } from '../kernels';

/** The standard's encoder keeps the running disparity within this. */
const DISPARITY_BOUND = 8;

export const encodeVideo: Kernels['encodeVideo'] = (bytes, words, spans, spanCount) => {
  for (let span = 0; span < spanCount * SPAN_FIELDS; span += SPAN_FIELDS) {
    const [from, to, count] = spans.subarray(span);
    const halves = new Int8Array(spans.buffer, spans.byteOffset + 4 * (span + 3), LANES);
    words.fill(0, to, to + count);
    for (let lane = 0; lane < LANES; lane++) {
      for (let index = 0; index < count; index++) {
        const symbol = encodeVideoSymbol(bytes[from + 3 * index + 2 - lane], 2 * halves[lane]);
        halves[lane] += disparityOf(symbol) / 2;
        words[to + index] |= symbol << (SYMBOL_BITS * lane);
      }
    }
  }
};

export const decodeVideo: Kernels['decodeVideo'] = (words, from, to, bytes, at, coding, isScrambled) => {
  const isControl = isScrambled ? isAnyControl : isControlCharacter;
  coding[VideoCoding.firstWrong] = -1;
  let index = from;
  for (; index < to && !isControl(words[index]); index++) {
    for (let lane = 0; lane < LANES; lane++) {
      const symbol = symbolOf(words[index], lane);
      const byte = decodeVideoSymbol(symbol);
      bytes[at + 3 * (index - from) + 2 - lane] = byte;

      if (symbol !== encodeVideoSymbol(byte, coding[VideoCoding.disparity + lane])) {
        coding[VideoCoding.wrong + lane]++;
        if ([-2, 0, 2].every((cnt) => symbol !== encodeVideoSymbol(byte, cnt))) coding[VideoCoding.invalid + lane]++;
        if (coding[VideoCoding.firstWrong] < 0) coding[VideoCoding.firstWrong] = index - from;
      }
      const magnitude = Math.abs((coding[VideoCoding.disparity + lane] += disparityOf(symbol)));
      if (magnitude > Math.max(DISPARITY_BOUND, coding[VideoCoding.peak])) coding[VideoCoding.peak] = magnitude;
    }
  }
  return index;
};

export const shiftLanes: Kernels['shiftLanes'] = (words, from, count, out, at, delayBits) => {
  out.fill(0, at, at + count);
  for (let lane = 0; lane < LANES; lane++) {
    for (let bit = 0; bit < SYMBOL_BITS * count; bit++) {
      const source = SYMBOL_BITS * from + bit - delayBits[lane];
      const level = (symbolOf(words[Math.floor(source / SYMBOL_BITS)], lane) >> (source % SYMBOL_BITS)) & 1;
      out[at + Math.floor(bit / SYMBOL_BITS)] |= level << (SYMBOL_BITS * lane + (bit % SYMBOL_BITS));
    }
  }
};

export const packSymbols: Kernels['packSymbols'] = (bytes, words) => {
  const symbols = Array.from({ length: LANES * words.length }, (_, at) => bytes[2 * at] | (bytes[2 * at + 1] << 8));
  words.forEach((_, at) => (words[at] = packCharacter(symbols[3 * at], symbols[3 * at + 1], symbols[3 * at + 2])));
  return symbols.every((symbol) => symbol <= SYMBOL_MASK);
};

export const fillWords: Kernels['fillWords'] = (words, from, to, word) => void words.fill(word, from, to);

export const findChange: Kernels['findChange'] = (words, from, to) => {
  let index = from;
  while (index < to && words[index] === words[from]) index++;
  return index;
};

const findChangeIn =
  (values: Int8Array): Kernels['findControlChange'] =>
  (words, from, to, stride) => {
    const isControl = (index: number, lane: number): boolean => values[symbolOf(words[index], lane)] >= 0;
    const isData = (index: number): boolean => [0, 1, 2].every((lane) => !isControl(index, lane));
    let index = from;
    while (index + stride < to && isData(index) && isData(index + stride)) index += stride;
    while (index < to && [0, 1, 2].every((lane) => isControl(index, lane) === isControl(from, lane))) index++;
    return index;
  };

export const findControlChange = findChangeIn(CONTROL_VALUES);
export const findAnyControlChange = findChangeIn(ANY_CONTROL_VALUES);

export const followMarkers: Kernels['followMarkers'] = (words, from, to, isScrambled, timeout, marker) => {
  const values = isScrambled ? ANY_CONTROL_VALUES : CONTROL_VALUES;
  let index = from;
  while (index < Math.min(to, marker[SharedMarker.deadline])) {
    const lanes = [0, 1, 2].filter((lane) => values[symbolOf(words[index], lane)] >= 0).length;
    const end = findChangeIn(values)(words, index, to, MIN_CONTROL_CHARACTERS);
    const untilHigh = lanes === 0 ? Infinity : MIN_CONTROL_CHARACTERS - marker[SharedMarker.controlRun];
    if (lanes % LANES !== 0 || Math.min(end, index + untilHigh) > marker[SharedMarker.deadline]) break;
    marker[SharedMarker.controlRun] = lanes === 0 ? 0 : MIN_CONTROL_CHARACTERS - Math.max(0, index + untilHigh - end);
    if (index + untilHigh <= end) {
      marker[SharedMarker.deadline] = end + timeout;
      if (untilHigh > 0) marker[SharedMarker.hasRisen] = 1;
    }
    index = end;
  }
  return index;
};
