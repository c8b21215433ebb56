import type { Sweep } from '@hdmi-lab/campaign';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { grouped, percent, shown } from '../ui/format';
import { Card, Table } from '../ui/parts';
import { Plot } from '../ui/plot';

type Cell = Sweep['cells'][number];

/** Values that span this ratio or more go on a logarithmic axis. */
const LOGARITHMIC_SPAN = 100;
const MAX_HEAT_MAP_CELLS = 2500;

const intervalOf = ({ failureRate: rate }: Cell): string =>
  rate ? `${percent(rate.low)} to ${percent(rate.high)}` : '–';

export function Curve({
  sweep: {
    keys: [key],
    cells,
  },
}: {
  sweep: Sweep;
}): VNode {
  const plot = useMemo(() => {
    const isNumeric = cells.every(({ values }) => typeof values[0] === 'number');
    const sorted = isNumeric ? cells.toSorted((a, b) => Number(a.values[0]) - Number(b.values[0])) : cells;
    const x = sorted.map(({ values }, index) => (isNumeric ? Number(values[0]) : index));
    const line = (
      label: string,
      part: 'value' | 'low' | 'high',
    ): { label: string; values: (number | null)[]; color: string; dashed: boolean } => ({
      label,
      values: sorted.map(({ failureRate }) => failureRate && 100 * failureRate[part]),
      color: part === 'value' ? 'accent' : 'muted',
      dashed: part !== 'value',
    });
    const names = isNumeric ? undefined : sorted.map(({ values }) => shown(values[0]).slice(0, 14));
    return {
      x,
      names,
      isLogarithmic: x[0] > 0 && x[x.length - 1] / x[0] >= LOGARITHMIC_SPAN,
      series: [line('Failed, %', 'value'), line('Low', 'low'), line('High', 'high')],
    };
  }, [cells]);
  const rows = cells.map((cell) => [
    shown(cell.values[0]),
    grouped(cell.cases),
    grouped(cell.failed),
    intervalOf(cell),
  ]);
  return (
    <Card title={key} half>
      <Plot title="Cases failed, in percent, with the 95% interval" xLabel={key} range={[0, 100]} hasBand {...plot} />
      <details>
        <summary>As a table</summary>
        <Table head={['Value', 'Cases', 'Failed', '95% interval']} rows={rows} />
      </details>
    </Card>
  );
}

export function HeatMap({ sweep: { keys, cells: all } }: { sweep: Sweep }): VNode {
  const columns = [...new Set(all.map(({ values }) => JSON.stringify(values[1])))];
  const cells = all.slice(0, Math.max(1, Math.floor(MAX_HEAT_MAP_CELLS / columns.length)) * columns.length);
  const rows = Array.from({ length: cells.length / columns.length }, (_, row) =>
    cells.slice(row * columns.length, (row + 1) * columns.length),
  );
  return (
    <Card
      title={`${keys[0]} against ${keys[1]}`}
      hint={`cases failed, with the 95% interval${cells.length < all.length ? `; only the first ${rows.length} rows` : ''}`}
    >
      <div class="scroll tall" tabIndex={0}>
        <table class="heat">
          <thead>
            <tr>
              <th scope="col">
                {keys[0]} ↓<br />
                {keys[1]} →
              </th>
              {rows[0].map(({ values }, column) => (
                <th key={column} scope="col">
                  {shown(values[1])}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={index}>
                <th scope="row">{shown(row[0].values[0])}</th>
                {row.map((cell, column) => (
                  <td key={column} style={`--heat:${Math.round(60 * (cell.failureRate?.value ?? 0))}%`}>
                    <b>{cell.failureRate ? percent(cell.failureRate.value) : 'not run'}</b>
                    <small>{intervalOf(cell)}</small>
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Card>
  );
}
