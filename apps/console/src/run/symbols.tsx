import { hex } from '@hdmi-lab/phrasing';
import type { SymbolDetail } from '@hdmi-lab/inspection';
import {
  CONTROL_VALUES,
  decodeVideoSymbol,
  disparityOf,
  encodeVideoSymbol,
  symbolOf,
  TERC4_VALUES,
  VIDEO_GUARD,
} from '@hdmi-lab/tmds';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { bytesOf, grouped } from '../ui/format';
import { SIGNS, Table } from '../ui/parts';
import { periodsOf, type Kind } from './periods';

const AROUND = 7;
const CONTROL_NAMES = [
  ['VSYNC', 'HSYNC'],
  ['CTL1', 'CTL0'],
  ['CTL3', 'CTL2'],
];

interface Reading {
  readonly symbol: number;
  readonly meaning: string;
  readonly isWrong: boolean;
  /** After this symbol, in video. */
  readonly disparity?: number;
}

function read(symbol: number, lane: number, kind: Kind, disparity: number): Omit<Reading, 'symbol'> {
  const [control, nibble] = [CONTROL_VALUES[symbol], TERC4_VALUES[symbol]];
  if (kind === 'video') {
    const byte = decodeVideoSymbol(symbol);
    const right = encodeVideoSymbol(byte, disparity);
    return {
      meaning: `byte ${hex(byte, 2)}${right === symbol ? '' : `, coded as ${hex(right, 3)} here`}`,
      isWrong: right !== symbol,
      disparity: disparity + disparityOf(symbol),
    };
  }
  if (kind === 'unlocked') return { meaning: 'not aligned', isWrong: false };
  if (kind === 'control' || kind === 'preamble') {
    const [high, low] = CONTROL_NAMES[lane];
    return {
      meaning: control < 0 ? 'no control symbol' : `${high} ${control >> 1}, ${low} ${control & 1}`,
      isWrong: control < 0,
    };
  }
  if (kind === 'guard' && (symbol === symbolOf(VIDEO_GUARD, lane) || (lane > 0 && symbol === symbolOf(VIDEO_GUARD, 1))))
    return { meaning: 'guard', isWrong: false };
  const isWrong = nibble < 0 || (kind === 'guard' && (lane > 0 || nibble < 0b1100));
  return { meaning: nibble < 0 ? 'no TERC4 symbol' : `TERC4 ${nibble.toString(2).padStart(4, '0')}`, isWrong };
}

function readAll(detail: SymbolDetail, kinds: readonly Kind[]): { character: number; kind: Kind; lanes: Reading[] }[] {
  const words = new Uint32Array(bytesOf(detail.words).buffer);
  return periodsOf(detail, kinds).flatMap(({ kind, start, end }) => {
    const disparities = [0, 0, 0];
    return Array.from({ length: end - start }, (_, index) => {
      const lanes = disparities.map((disparity, lane) => {
        const symbol = symbolOf(words[start + index - detail.startCharacter], lane);
        const reading = { symbol, ...read(symbol, lane, kind, disparity) };
        disparities[lane] = reading.disparity ?? 0;
        return reading;
      });
      return { character: start + index, kind, lanes };
    });
  });
}

function Cell({ symbol, meaning, isWrong, disparity }: Reading): VNode {
  return (
    <span class={isWrong ? 'symbol bad' : 'symbol'}>
      <code>{hex(symbol, 3)}</code> {isWrong && `${SIGNS.bad} `}
      {meaning}
      {disparity !== undefined && (
        <span class="muted">
          {' '}
          ({disparity > 0 ? '+' : ''}
          {disparity})
        </span>
      )}
    </span>
  );
}

export function Symbols({
  detail,
  kinds,
  selected,
}: {
  detail: SymbolDetail;
  kinds: readonly Kind[];
  selected: number;
}): VNode {
  const all = useMemo(() => readAll(detail, kinds), [detail]);
  const first = Math.max(0, selected - detail.startCharacter - AROUND);
  const rows = all
    .slice(first, first + 2 * AROUND + 1)
    .map(({ character, kind, lanes }) => [grouped(character), kind, ...lanes.map((lane) => <Cell {...lane} />)]);
  const head = ['Character', 'Period', ...['0, blue', '1, green', '2, red'].map((lane) => `Lane ${lane} (disparity)`)];
  return (
    <div class="symbols" role="group" aria-label="Symbols">
      <Table head={head} rows={rows} selected={selected - detail.startCharacter - first} />
    </div>
  );
}
