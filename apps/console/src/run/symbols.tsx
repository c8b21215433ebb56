import { hex } from '@hdmi-lab/phrasing';
import type { SymbolDetail } from '@hdmi-lab/inspection';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { grouped } from '../ui/format';
import { SIGNS, Table } from '../ui/parts';
import type { Kind } from './periods';
import { readAll, type Reading } from './readings';

const AROUND = 7;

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
  endsScrambled,
}: {
  detail: SymbolDetail;
  kinds: readonly Kind[];
  selected: number;
  endsScrambled: boolean;
}): VNode {
  const all = useMemo(() => readAll(detail, kinds, endsScrambled), [detail]);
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
