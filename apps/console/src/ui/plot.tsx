import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { colorOf, shown } from './format';
import { useTheme, useWidth } from './shell';

export interface Series {
  readonly label: string;
  readonly values: ArrayLike<number | null>;
  /** The name of a color of the style sheet. */
  readonly color: string;
  readonly dashed?: boolean;
}

interface PlotProps {
  readonly title: string;
  readonly xLabel: string;
  readonly x: ArrayLike<number>;
  /** Keep this the same array while its content is, since a new one draws the plot afresh. */
  readonly series: readonly Series[];
  /** For x values that stand for names. */
  readonly names?: readonly string[];
  readonly isLogarithmic?: boolean;
  readonly range?: readonly [number, number];
  /** Shades between the last two series. */
  readonly hasBand?: boolean;
  readonly xRange?: readonly [number, number];
}

const HEIGHT = 200;

export function Plot({ title, xLabel, x, series, names, isLogarithmic, range, hasBand, xRange }: PlotProps): VNode {
  const [width, measure] = useWidth();
  const target = useRef<HTMLDivElement>(null);
  const theme = useTheme();
  useEffect(() => {
    if (!target.current || width === 0) return;
    const grid = { stroke: colorOf('line'), width: 1 };
    const axis = { stroke: colorOf('muted'), grid, ticks: grid, font: '12px system-ui', labelFont: '12px system-ui' };
    const nameOf = (value: number | null): string =>
      value === null ? '' : names ? (names[value] ?? '') : shown(value);
    const options: uPlot.Options = {
      width,
      height: HEIGHT,
      padding: [12, 28, 0, 0],
      scales: {
        x: { time: false, distr: isLogarithmic ? 3 : 1, ...(names && { range: [-0.5, names.length - 0.5] }) },
        y: range ? { range: [...range] } : {},
      },
      axes: [
        {
          ...axis,
          label: xLabel,
          size: 32,
          labelSize: 18,
          space: names ? 90 : 60,
          values: (_, ticks) => ticks.map(nameOf),
          ...(names && { incrs: [1, 2, 5, 10, 50, 500] }),
        },
        { ...axis, size: 56 },
      ],
      series: [
        { label: xLabel, value: (_, value) => nameOf(value) },
        ...series.map(({ label, color, dashed }) => ({
          label,
          stroke: colorOf(color),
          width: dashed ? 1 : 2,
          dash: dashed ? [4, 3] : undefined,
        })),
      ],
      bands: hasBand ? [{ series: [series.length, series.length - 1], fill: colorOf('band') }] : [],
    };
    const plot = new uPlot(options, [x, ...series.map(({ values }) => values)] as uPlot.AlignedData, target.current);
    if (xRange) plot.setScale('x', { min: xRange[0], max: xRange[1] });
    return () => plot.destroy();
  }, [width, series, theme]);
  return (
    <figure class="plot" ref={measure}>
      <figcaption>{title}</figcaption>
      <div ref={target} />
    </figure>
  );
}
