import { LabError } from '@hdmi-lab/errors';
import { plural } from '@hdmi-lab/phrasing';
import { diffCaptures, type Difference, type DiffReport } from '@hdmi-lab/capture-analysis';
import { openCapture, type Capture, type CaptureOptions } from '@hdmi-lab/captures';
import { describePlace, grouped, printable } from '@hdmi-lab/report';
import { checkShape, resolveSink, SINK } from '@hdmi-lab/scenario';
import { exitWith, printResult } from '../output';
import { formatTable } from '../table';

interface DiffOptions extends CaptureOptions {
  readonly tmdsClock?: number;
  readonly lanesB?: readonly string[];
  readonly json?: boolean;
}

function describeFirst({ kind, what, at }: Difference): string[] {
  const places = Object.entries({ A: at?.a, B: at?.b }).flatMap(([side, place]) =>
    place ? `  in ${side} at ${describePlace(place)}` : [],
  );
  return [`They first part in ${kind}, ${what}:`, ...places];
}

function describeDiff({ differences, first, compared, rules, notes }: DiffReport, paths: readonly string[]): string {
  const rows = differences.map(({ kind, what, a, b, count }) => [
    kind,
    count ? `${grouped(count)} differ, first ${what}` : what,
    a,
    b,
  ]);
  const amount = `${plural(compared.lines, 'line')} and ${plural(compared.samples, 'audio sample')} compared`;
  return [
    `A: ${paths[0]}`,
    `B: ${paths[1]}`,
    '',
    ...(rows.length > 0 ? [...formatTable([['', '', 'A', 'B'], ...rows]).split('\n'), ''] : []),
    ...(first ? describeFirst(first) : []),
    ...Object.entries({ A: rules.onlyA, B: rules.onlyB }).flatMap(([side, names]) =>
      names.length > 0 ? `Only ${side} breaks ${names.join(', ')}.` : [],
    ),
    ...notes.map((note) => `note: ${note}`),
    rows.length > 0 ? `DIFFERENT: ${plural(rows.length, 'difference')}; ${amount}` : `SAME: ${amount}`,
  ]
    .map(printable)
    .join('\n');
}

export async function diff(pathA: string, pathB: string, options: DiffOptions): Promise<void> {
  if (pathA === '-' && pathB === '-') throw new LabError('input', 'only one of the two captures can be standard input');
  const sink = resolveSink(checkShape(SINK, {}), { path: [] });
  const a = await openCapture(pathA, options);
  let b: Capture | undefined;
  try {
    b = await openCapture(pathB, { ...options, lanes: options.lanesB ?? options.lanes });
    const report = await diffCaptures([a, b], { sink, clockHz: options.tmdsClock });
    printResult(report, options, () => describeDiff(report, [pathA, pathB]));
    exitWith(report.verdict);
  } finally {
    a.close();
    b?.close();
  }
}
