// A campaign, or the difference between two, in a screenful. Only types are imported, so that `run` starts no slower.
import { plural } from '@hdmi-lab/phrasing';
import type { Bucket, CampaignSummary, Coverage, Estimate, Sweep, Threshold } from '@hdmi-lab/campaign';
import type { Comparison, Difference } from '@hdmi-lab/campaign';
import { grouped, printable } from '@hdmi-lab/report';

/** For each list. The JSON has the rest. */
const MAX_ROWS = 24;
const MAX_EXPLAINED = 4;
const MAX_LABEL_LETTERS = 60;
const DIFFERENCES = ['newlyFailing', 'newlyPassing', 'changed', 'added', 'removed'] as const;

function limited<T>(items: readonly T[], rowsOf: (item: T) => string | string[]): string[] {
  const rest = items.length - MAX_ROWS;
  return [...items.slice(0, MAX_ROWS).flatMap(rowsOf), ...(rest > 0 ? [`  and ${rest} more; see --json`] : [])];
}

function label(value: unknown): string {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text.length > MAX_LABEL_LETTERS ? `${text.slice(0, MAX_LABEL_LETTERS - 1)}…` : text;
}

const describeValues = (values: Bucket['values']): string =>
  Object.entries(values)
    .map(([key, value]) => `${key}=${label(value)}`)
    .join(' ');
const describeOutcomes = (outcomes: CampaignSummary['outcomes']): string =>
  Object.entries(outcomes)
    .flatMap(([outcome, count]) => (count > 0 ? `${count} ${outcome}` : []))
    .join(', ');
const percent = (rate: number): string => `${Number((100 * rate).toPrecision(3))}%`;
const describeRate = (rate: Estimate | null): string =>
  rate ? `${percent(rate.value)} (${percent(rate.low)} to ${percent(rate.high)})` : 'none ran';

function sweepRows({ keys, cells }: Sweep): string[] {
  const rates = cells.map(({ failureRate }) => failureRate?.value ?? 1);
  const shown = cells.length > MAX_ROWS ? cells.toSorted((a, b) => b.failed - a.failed) : cells;
  const width = Math.max(...shown.slice(0, MAX_ROWS).map(({ values }) => label(values[0]).length));
  if (cells.length > MAX_ROWS && rates.every((rate) => rate === 0))
    return [`${keys[0]}: none of ${cells.length} values failed`, ''];
  return [
    `${keys[0]}: failure rate (95% interval)`,
    ...limited(
      shown,
      ({ values, failureRate, outcomes }) =>
        `  ${label(values[0]).padEnd(width)}  ${describeRate(failureRate).padEnd(24)}  ${describeOutcomes(outcomes)}`,
    ),
    '',
  ];
}

function thresholdRow({ values, cases, survives, fails, median }: Threshold): string {
  const ends = [survives === null ? [] : `survives ${survives}`, fails === null ? [] : `fails at ${fails}`].flat();
  const found = cases === 0 ? 'not run' : `${ends.join(', ')}${fails === null ? ', the end of the range' : ''}`;
  const spread =
    median && median.low !== median.high ? `; median ${median.value} (${median.low} to ${median.high})` : '';
  return `  ${describeValues(values)}${Object.keys(values).length > 0 ? ': ' : ''}${found}${spread}`;
}

function bucketRows({ signature, cases, ids, values, reason, replay, shrunk }: Bucket): string[] {
  const rows = [
    `  ${signature} (${plural(cases, 'case')})`,
    `    case ${ids[0]} ${describeValues(values)}`,
    `    ${reason}`,
  ];
  if (shrunk) {
    const size = (when: 'before' | 'after'): string =>
      `${plural(shrunk.faults[when], 'fault')} and ${plural(shrunk.frames[when], 'frame')}`;
    const { events, explanation = [], file } = shrunk;
    const caused = events ? ` (${plural(events, 'event')})` : '';
    rows.push(`    shrunk from ${size('before')}${caused} to ${size('after')}${file ? `: ${file}` : ''}`);
    rows.push(...explanation.slice(0, MAX_EXPLAINED).map((sentence) => `      ${sentence}`));
    if (explanation.length > MAX_EXPLAINED) rows.push(`      and ${explanation.length - MAX_EXPLAINED} more`);
  }
  return [...rows, `    ${replay}`];
}

function hitRows({ hits = [] }: Coverage, outcomes: CampaignSummary['outcomes']): string[] {
  if (hits.length === 0) return [];
  const columns = (Object.keys(outcomes) as (keyof typeof outcomes)[]).filter((name) =>
    hits.some((row) => row.outcomes[name]),
  );
  const lines = [
    ['hit', ...columns],
    ...hits.map(({ kind, outcomes: all, alone }) => [
      kind,
      ...columns.map((name) => (all[name] ? `${all[name]} (${alone[name] ?? 0})` : '-')),
    ]),
  ];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  return [
    'cases by what was hit and what came of it (in parentheses: no other kind was hit)',
    ...lines.map((cells) => `  ${cells.map((cell, column) => cell.padEnd(widths[column])).join('  ')}`.trimEnd()),
    '',
  ];
}

function holeRows({ holes, faults }: Coverage): string[] {
  const places = faults.flatMap(({ type }) => {
    const missed = holes.places.filter((place) => place.type === type);
    const words = missed.map(({ period, lanes }) =>
      lanes.length === 3 ? period : `${period} (lane ${lanes.join(', ')})`,
    );
    return words.length > 0 ? `  ${type} never hit ${words.join(', ')}` : [];
  });
  return [
    'coverage holes',
    ...holes.unfiredFaults.map((type) => `  ${type} never fired`),
    ...places,
    `  states not reached: ${holes.states.join(', ') || 'none'}`,
    `  ${plural(holes.unusedFaults.length, 'type')} of fault not tried`,
    '',
  ];
}

export function summarizeCampaign(summary: CampaignSummary): string {
  const { name, sweeps, search, buckets, unfired, notes } = summary;
  const some = `${unfired.ids.join(', ')}${unfired.cases > unfired.ids.length ? ', …' : ''}`;
  return [
    ...(name === undefined ? [] : [name, '']),
    ...(search
      ? [`threshold of ${search.key}`, ...limited(search.thresholds, thresholdRow), '']
      : sweeps.flatMap(sweepRows)),
    ...hitRows(summary.coverage, summary.outcomes),
    ...holeRows(summary.coverage),
    ...(buckets.length > 0 ? ['buckets', ...limited(buckets, bucketRows), ''] : []),
    ...(unfired.cases > 0 ? [`warning: a fault never fired in ${plural(unfired.cases, 'case')}: ${some}`] : []),
    ...(summary.reused > 0
      ? [`${plural(summary.reused, 'result')} reused from an earlier start; --fresh reuses none`]
      : []),
    ...notes.map((note) => `note: ${note}`),
    `${summary.verdict.toUpperCase()}: ${summary.reason}`,
    describeOutcomes(summary.outcomes),
    `${grouped(summary.characters)} characters, digest ${summary.digest}`,
  ]
    .map(printable)
    .join('\n');
}

function differenceRow({ name, before, after }: Difference): string {
  const states = [before, after].flatMap((side) =>
    side
      ? `${side.signature ?? side.outcome}${side.search ? `, survives ${side.search.survives ?? 'nothing'}` : ''}`
      : [],
  );
  const change = states[0] === states[1] ? `${states[0]}, with another digest` : states.join(' -> ');
  return `  case ${(after ?? before)?.id} ${name}: ${change}`;
}

export function summarizeComparison(comparison: Comparison): string {
  const titleOf = (kind: string): string => kind.replace(/[A-Z]/, (letter) => ` ${letter.toLowerCase()}`);
  const counts = DIFFERENCES.map((kind) => `${comparison[kind].count} ${titleOf(kind)}`);
  const isApart = comparison.verdict === 'fail' && comparison.newlyFailing.count === 0;
  return [
    ...DIFFERENCES.filter((kind) => comparison[kind].count > 0).flatMap((kind) => {
      const { count, cases } = comparison[kind];
      const rest = count > MAX_ROWS ? [`  and ${count - MAX_ROWS} more`] : [];
      return [titleOf(kind), ...cases.slice(0, MAX_ROWS).map(differenceRow), ...rest, ''];
    }),
    `${comparison.verdict.toUpperCase()}: ${isApart ? 'no case is in both; ' : ''}${counts.join(', ')}, ${comparison.unchanged} unchanged`,
  ]
    .map(printable)
    .join('\n');
}
