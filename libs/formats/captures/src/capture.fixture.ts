import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createRandom } from '@hdmi-lab/random';
import {
  controlCharacter,
  disparityOf,
  encodeVideoSymbol,
  islandGuard,
  packCharacter,
  symbolOf,
  TERC4_SYMBOLS,
  VIDEO_GUARD,
} from '@hdmi-lab/tmds';
import { afterAll, expect } from 'vitest';
import type { CaptureOptions } from './capture';
import { openCapture } from './open-capture';

export const LINE_CHARACTERS = 300;

/** A small raster: each line has 140 characters of blanking, with HSYNC from 4 to 24, then 160 pixels. */
export function stream({ hdmi = true, lines = 12, blankLines = 2, idleSyncs = 3, flat = -1, seed = 1 } = {}) {
  const random = createRandom(seed);
  const nibble = () => TERC4_SYMBOLS[random.integer(0, 15)];
  const words: number[] = [];
  for (let y = 0; y < lines; y++) {
    const isActive = y >= blankLines;
    const cnt = [0, 0, 0];
    const pixel = (lane: number) => {
      const symbol = encodeVideoSymbol(flat < 0 ? random.integer(0, 255) : flat, cnt[lane]);
      cnt[lane] += disparityOf(symbol);
      return symbol;
    };
    for (let x = 0; x < LINE_CHARACTERS; x++) {
      const syncs = idleSyncs ^ Number(x >= 4 && x < 24) ^ (y === 0 ? 2 : 0);
      if (isActive && x >= 140) words.push(packCharacter(pixel(0), pixel(1), pixel(2)));
      else if (hdmi && isActive && x >= 130) words.push(x < 138 ? controlCharacter(syncs, 1) : VIDEO_GUARD);
      else if (!hdmi || x < 40 || x >= 84) words.push(controlCharacter(syncs, 0));
      else if (x < 48) words.push(controlCharacter(syncs, 5));
      else if (x < 50 || x >= 82) words.push(islandGuard(syncs));
      else words.push(packCharacter(TERC4_SYMBOLS[(x > 50 ? 8 : 0) | syncs], nibble(), nibble()));
    }
  }
  return words;
}

export const lanesOf = (word: number) => [0, 1, 2].map((lane) => symbolOf(word, lane));
export const binary = (value: number, digits = 10) => value.toString(2).padStart(digits, '0');
export const hex = (value: number, digits = 3) => value.toString(16).padStart(digits, '0');
export const rawBytes = (words: readonly number[]) =>
  new Uint8Array(new Uint16Array(3 * words.length).map((_, at) => symbolOf(words[Math.floor(at / 3)], at % 3)).buffer);

const WIRE_ORDER = Array.from({ length: 1024 }, (_, symbol) => [...binary(symbol)].reverse().join(''));

/** A lane's bits, in the order of the wire. */
export const bitsOf = (words: readonly number[], lane: number) =>
  words.map((word) => WIRE_ORDER[symbolOf(word, lane)]).join('');

export async function readFile(path: string, options?: CaptureOptions) {
  const capture = await openCapture(path, options);
  const batches: Uint32Array[] = [];
  for await (const batch of capture.words()) {
    expect(batch.length).toBeLessThanOrEqual(36_000);
    batches.push(batch.slice());
  }
  const words = new Uint32Array(batches.reduce((sum, batch) => sum + batch.length, 0));
  batches.reduce((at, batch) => (words.set(batch, at), at + batch.length), 0);
  return { ...capture, words, said: capture.assumptions.join('\n'), unknowns: capture.unknowns() };
}

export function expectWords(actual: Uint32Array, expected: ArrayLike<number>) {
  const firstDifference = actual.findIndex((word, at) => word !== expected[at]);
  expect({ length: actual.length, firstDifference }).toEqual({ length: expected.length, firstDifference: -1 });
}

/** Gives a spec a folder of its own. */
export function useFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'captures-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const pathOf = (name: string) => join(folder, name);
  const save = (content: string | Uint8Array, name = 'capture') => (writeFileSync(pathOf(name), content), pathOf(name));
  const read = (content: string | Uint8Array, options?: CaptureOptions) => readFile(save(content), options);
  return { pathOf, save, read };
}

/** A signal's width, and its value as binary digits from each time on. */
export type Wave = [width: number, changes: [time: number, digits: string][]];
export const PERIOD = 40_000;

export const clockWave = (cycles: number, period = PERIOD, first = '0'): Wave => [
  1,
  Array.from({ length: 2 * cycles + 1 }, (_, at) => [(at * period) / 2, at % 2 ? String(1 - Number(first)) : first]),
];

export const dataWave = (values: readonly number[], width = 10, period = PERIOD, delay = 0): Wave => [
  width,
  values.map((value, at) => [at && at * period + delay, value.toString(2)]),
];

export const laneWave = (words: readonly number[], lane: number, delay = 0) =>
  dataWave(
    words.map((word) => symbolOf(word, lane)),
    10,
    PERIOD,
    delay,
  );

/** Dots in a name set off scopes. Names with the same wave are aliases. */
export function vcdOf(waves: Record<string, Wave>, endTime?: number) {
  const distinct = [...new Set(Object.values(waves))];
  const code = (wave: Wave) =>
    ['!', '#', '$', 'b', '1x', 'long', 'verylongcode'][distinct.indexOf(wave)] ?? `c${distinct.indexOf(wave)}`;
  const header = Object.entries(waves).map(([name, wave]) => {
    const path = name.split('.');
    const scopes = path.slice(0, -1).map((scope) => `$scope module ${scope} $end\n`);
    return `${scopes.join('')}$var wire ${wave[0]} ${code(wave)} ${path.at(-1)} $end\n${'$upscope $end\n'.repeat(scopes.length)}`;
  });
  const changes = distinct
    .flatMap((wave) => {
      const [before, after] = wave[0] === 1 ? ['', code(wave)] : ['b', ` ${code(wave)}`];
      const changed = wave[1].filter(([, digits], at) => digits !== wave[1][at - 1]?.[1]);
      return changed.map(([time, digits]) => ({ time: Math.round(time), text: before + digits + after }));
    })
    .sort((a, b) => a.time - b.time)
    .map(({ time, text }, at, all) => (time === all[at - 1]?.time ? text : `#${time}\n${text}`));
  return `$timescale 1ps $end\n${header.join('')}$enddefinitions $end\n${changes.join('\n')}\n${endTime ? `#${endTime}\n` : ''}`;
}
