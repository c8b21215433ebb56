import type { Keystream } from '@hdmi-lab/kernels';
import {
  decodeVideoSymbol,
  disparityOf,
  encodeVideoSymbol,
  GUARD_CHARACTERS,
  isAnyControl,
  islandGuard,
  LANES,
  ones,
  PACKET_CHARACTERS,
  packCharacter,
  SYMBOL_BITS,
  symbolOf,
  TERC4_SYMBOLS,
  TERC4_VALUES,
  VIDEO_GUARD,
} from '@hdmi-lab/tmds';
import type { PeriodDecoder } from './period-decoder';
import type { WordWindow } from './word-window';

const ISLAND_GUARD_SYMBOL = symbolOf(islandGuard(0), 1);
const ISLAND_GUARD_BYTE = decodeVideoSymbol(ISLAND_GUARD_SYMBOL);
const VIDEO_GUARD_BYTES = [0, 1, 2].map((lane) => decodeVideoSymbol(symbolOf(VIDEO_GUARD, lane)));
/** Stands for a guard symbol that came unscrambled, which the decoder must not take for a right one. */
const NO_GUARD_SYMBOL = ISLAND_GUARD_SYMBOL ^ 1;

function byteOf(word: number, lane: number, key: number): number {
  return decodeVideoSymbol(symbolOf(word, lane)) ^ key;
}

/** The lanes that carry the video guard band, by the keys last sought. */
export function videoGuardLanes(word: number, keys: Keystream): number {
  let lanes = 0;
  for (let lane = 0; lane < LANES; lane++)
    if (byteOf(word, lane, keys.key(lane)) === VIDEO_GUARD_BYTES[lane]) lanes |= 1 << lane;
  return lanes;
}

export function fitsIslandGuard(word: number, keys: Keystream): boolean {
  return byteOf(word, 1, keys.key(1)) === ISLAND_GUARD_BYTE && byteOf(word, 2, keys.key(2)) === ISLAND_GUARD_BYTE;
}

function plainIslandSymbol(symbol: number, key: number): number {
  const nibble = TERC4_VALUES[symbol];
  if (nibble >= 0) return TERC4_SYMBOLS[(nibble ^ key) & 15];

  return symbol === ISLAND_GUARD_SYMBOL ? NO_GUARD_SYMBOL : symbol;
}

/** Makes a scrambled link's guard bands and packets plain. Pixels go to the decoder as they came, with their keys. */
export class DataDescrambler {
  /** Of the data period so far. Clear it at each control character. */
  characters = 0;
  private isIsland = false;

  constructor(
    private readonly window: WordWindow,
    private readonly decoder: PeriodDecoder,
  ) {}

  /** Takes one or more characters that are not control. Says where it stopped: at `index`, if it must wait. */
  take(index: number, keys: Keystream): number {
    const { window, decoder } = this;
    const word = window.words[index];
    const character = window.base + index;
    keys.seek(character);
    if (this.characters === 0) {
      window.decodeTo(index);
      const preamble = decoder.preambleBefore(character);
      this.isIsland = preamble ? preamble === 'island' : fitsIslandGuard(word, keys);
    }
    decoder.keys = keys;
    const end = this.isIsland ? this.takeIsland(index, keys) : this.takeVideo(index, keys);
    this.characters += end - index;
    return end;
  }

  private takeVideo(index: number, keys: Keystream): number {
    const { window, decoder } = this;
    const word = window.words[index];
    if (decoder.state === 'video')
      return (window.decoded = decoder.pushPixels([window.words], index, window.words.length, window.base));

    const rightLanes = videoGuardLanes(word, keys);
    const isFirst = this.characters === 0;
    const isGuard = isFirst ? ones(rightLanes) >= 2 || word === VIDEO_GUARD : decoder.state === 'video-guard';
    let plain = isGuard && rightLanes === 0b111 ? VIDEO_GUARD : word;
    if (isGuard && rightLanes !== 0b111) {
      plain = 0;
      for (let lane = 0; lane < LANES; lane++)
        plain |= encodeVideoSymbol(byteOf(word, lane, keys.key(lane)), 0) << (SYMBOL_BITS * lane);
    }
    window.plain[index] = plain;
    window.decodeTo(index + 1);
    if (!isGuard || (isFirst && decoder.state !== 'video-guard')) return index + 1;

    // The pixels' disparity runs on from the guard band's. For a damaged symbol, the one that was sent counts.
    for (let lane = 0; lane < LANES; lane++) {
      const sent =
        (rightLanes >> lane) & 1
          ? symbolOf(word, lane)
          : encodeVideoSymbol(VIDEO_GUARD_BYTES[lane] ^ keys.key(lane), decoder.disparities[lane]);
      decoder.disparities[lane] += disparityOf(sent);
    }
    return index + 1;
  }

  private takeIsland(from: number, keys: Keystream): number {
    const { window } = this;
    const { words, plain } = window;
    const end = Math.min(words.length, from + 2 * PACKET_CHARACTERS);
    for (let index = from; index < end; index++) {
      index = keys.descrambleIsland(words, index, end, plain, window.base + index);
      if (index === end) break;
      const word = words[index];
      const later = index - from;
      const isData1 = TERC4_VALUES[symbolOf(word, 1)] >= 0;
      const isData2 = TERC4_VALUES[symbolOf(word, 2)] >= 0;
      if (!(isData1 && isData2) && isAnyControl(word)) return index;
      const key1 = keys.key(1, later);
      const key2 = keys.key(2, later);
      const fits1 = byteOf(word, 1, key1) === ISLAND_GUARD_BYTE;
      const fits2 = byteOf(word, 2, key2) === ISLAND_GUARD_BYTE;
      let isGuard = (fits1 || !isData1) && (fits2 || !isData2);
      // A scrambled guard symbol can be a TERC4 symbol too. Only its place in the island then tells.
      if (isGuard && (isData1 || isData2) && this.characters + later >= GUARD_CHARACTERS) {
        if (window.mustWait(index + GUARD_CHARACTERS + 1)) return index;
        isGuard =
          (fits1 && !isData1) ||
          (fits2 && !isData2) ||
          words.subarray(index + 1, index + GUARD_CHARACTERS + 1).some(isAnyControl);
      }
      plain[index] = packCharacter(
        plainIslandSymbol(symbolOf(word, 0), keys.key(0, later)),
        isGuard && fits1 ? ISLAND_GUARD_SYMBOL : plainIslandSymbol(symbolOf(word, 1), key1),
        isGuard && fits2 ? ISLAND_GUARD_SYMBOL : plainIslandSymbol(symbolOf(word, 2), key2),
      );
    }
    return end;
  }
}
