import type { Bucket, CampaignSummary, ListedCase } from '@hdmi-lab/campaign';
import type { VNode } from 'preact';
import { grouped, percent, shown } from '../ui/format';
import { Badge, Card, Empty, Facts, Notes, Table, Verdict } from '../ui/parts';
import { useTitle } from '../ui/shell';
import { CaseTable } from './case-table';
import { Curve, HeatMap } from './sweeps';

/** The shrunk scenario has the rest. */
const MAX_EXPLAINED = 16;

const capitalized = (text: string): string => text[0].toUpperCase() + text.slice(1);
const listed = (values: Readonly<Record<string, unknown>>): string =>
  Object.entries(values)
    .map(([key, value]) => `${key} = ${shown(value)}`)
    .join(', ');

function Outcomes({ summary: { outcomes, cases } }: { summary: CampaignSummary }): VNode {
  const rows = Object.entries(outcomes)
    .filter(([, count]) => count > 0)
    .map(([outcome, count]) => [
      outcome,
      grouped(count),
      percent(count / cases),
      <meter value={count} max={cases} aria-label={outcome} />,
    ]);
  return (
    <Card title="Outcomes">
      <Table head={['Outcome', 'Cases', 'Share', '']} rows={rows} />
    </Card>
  );
}

function Buckets({ summary: { buckets, failed, skipped } }: { summary: CampaignSummary }): VNode {
  const isSkipped = (outcome: Bucket['outcome']): boolean => outcome === 'refused' && skipped > 0;
  return (
    <Card
      title="Failure buckets"
      hint={buckets.length > 0 ? 'by what was hit, and how the receiver failed' : undefined}
    >
      {failed === 0 && <Empty>No case failed.</Empty>}
      <ul class="findings">
        {buckets.map(({ signature, outcome, cases, ids, values, reason, replay, shrunk }) => (
          <li key={signature}>
            <div class="bar">
              <Badge tone={isSkipped(outcome) ? 'idle' : 'bad'}>
                {grouped(cases)} {isSkipped(outcome) ? 'skipped' : cases === 1 ? 'case' : 'cases'}
              </Badge>
              <strong>{signature}</strong>
            </div>
            <p>
              Case {ids[0]}
              {Object.keys(values).length > 0 && ` (${listed(values)})`}: {reason}
            </p>
            {shrunk && (
              <p class="muted">
                Shrunk: faults from {shrunk.faults.before} to {shrunk.faults.after}, and frames from{' '}
                {shrunk.frames.before} to {shrunk.frames.after}
                {shrunk.events
                  ? `, out of ${grouped(shrunk.events)} random ${shrunk.events === 1 ? 'event' : 'events'}`
                  : ''}
                {shrunk.file && (
                  <>
                    , in <code>{shrunk.file}</code>
                  </>
                )}
                .
              </p>
            )}
            {shrunk?.explanation?.slice(0, MAX_EXPLAINED).map((sentence) => (
              <p key={sentence}>{capitalized(sentence)}.</p>
            ))}
            <pre>{replay}</pre>
          </li>
        ))}
      </ul>
    </Card>
  );
}

function Hits({ summary: { coverage, outcomes } }: { summary: CampaignSummary }): VNode | null {
  const { hits = [] } = coverage;
  if (hits.length === 0) return null;
  const columns = (Object.keys(outcomes) as (keyof typeof outcomes)[]).filter((name) =>
    hits.some((row) => row.outcomes[name]),
  );
  const rows = hits.map(({ kind, cases, outcomes: all, alone }) => [
    kind,
    cases > 0 ? grouped(cases) : <Badge tone="warn">hole</Badge>,
    ...columns.map((name) => (all[name] ? `${grouped(all[name])} (${grouped(alone[name] ?? 0)})` : '–')),
  ]);
  return (
    <Card title="Hits and outcomes" hint="cases; in parentheses, those in which no other kind was hit">
      <Table head={['Character hit', 'Cases', ...columns]} rows={rows} />
    </Card>
  );
}

/** A case may have two faults of a type, of which only one fired, so the count of cases is the summary's own. */
function describeUnfired({ unfired, cases, coverage }: CampaignSummary): string {
  if (unfired.cases === 0) return 'none';
  const types = coverage.faults.filter((fault) => fault.fired < fault.cases).map(({ type }) => type);
  return `${types.join(', ') || 'one of several of a type'}, in ${grouped(unfired.cases)} of ${grouped(cases)} cases`;
}

function CoverageCard({ summary }: { summary: CampaignSummary }): VNode {
  const { faults, states, holes } = summary.coverage;
  const periods = [
    ...new Set([...faults.flatMap((fault) => Object.keys(fault.periods)), ...holes.places.map(({ period }) => period)]),
  ];
  const rows = faults.map(({ type, cases, fired, periods: hit }) => [
    <code>{type}</code>,
    `${grouped(fired)} of ${grouped(cases)}`,
    ...periods.map((period) => {
      const missed = holes.places.find((place) => place.type === type && place.period === period);
      return (
        <>
          {hit[period]?.join(' / ')}{' '}
          {missed && <Badge tone="warn">{hit[period] ? `not ${missed.lanes.join(', ')}` : 'hole'}</Badge>}
        </>
      );
    }),
  ]);
  const list = (words: readonly string[]): string => words.join(', ') || 'none';
  const facts = {
    'Sink states reached': list(Object.keys(states).filter((state) => states[state] > 0)),
    'Not reached': list(holes.states),
    'Faults that never fired': describeUnfired(summary),
    'Faults not tried': list(holes.unusedFaults),
  };
  return (
    <Card title="Coverage" hint="cases in which a fault hit each period, on lanes 0 / 1 / 2">
      {rows.length > 0 && <Table head={['Fault', 'Fired', ...periods]} rows={rows} />}
      <div class="stacked">
        <Facts facts={facts} />
      </div>
    </Card>
  );
}

function Search({ search: { key, thresholds } }: { search: NonNullable<CampaignSummary['search']> }): VNode {
  const rows = thresholds.map(({ values, cases, survives, fails, median }) => [
    listed(values) || 'all',
    cases,
    survives === null ? 'nothing' : shown(survives),
    fails === null ? 'never' : shown(fails),
    median ? `${shown(median.value)} (${shown(median.low)} to ${shown(median.high)})` : '–',
  ]);
  return (
    <Card title={`Threshold of ${key}`}>
      <Table head={['With', 'Cases', 'Survives', 'Fails at', 'Median (95% interval)']} rows={rows} />
    </Card>
  );
}

export function CampaignPage({
  summary,
  caseList,
}: {
  summary: CampaignSummary;
  caseList?: readonly ListedCase[];
}): VNode {
  const {
    verdict,
    name,
    reason,
    cases,
    failureRate: rate,
    characters,
    digest,
    search,
    sweeps,
    pairs,
    unfired,
  } = summary;
  useTitle(`${verdict}: ${name ?? 'campaign'}`);
  const facts = {
    Cases: grouped(cases),
    Failed: rate && `${percent(rate.value)} (${percent(rate.low)} to ${percent(rate.high)})`,
    Reused: summary.reused > 0 ? `${grouped(summary.reused)}, from an earlier start` : undefined,
    Characters: grouped(characters),
    Digest: <code>{digest}</code>,
  };
  const notes = [
    ...(unfired.cases > 0
      ? [
          `A fault never fired in ${grouped(unfired.cases)} ${unfired.cases === 1 ? 'case' : 'cases'}, such as ${unfired.ids.join(', ')}.`,
        ]
      : []),
    ...summary.notes,
    ...(caseList ? [] : ['Single cases are left out here; the page that --out writes lists them.']),
  ];
  return (
    <>
      <Verdict verdict={verdict} name={name} reason={reason} facts={facts} />
      <Outcomes summary={summary} />
      <Buckets summary={summary} />
      {search && <Search search={search} />}
      {sweeps.map((sweep) => (
        <Curve key={sweep.keys[0]} sweep={sweep} />
      ))}
      {pairs.map((sweep) => (
        <HeatMap key={sweep.keys.join()} sweep={sweep} />
      ))}
      <Hits summary={summary} />
      <CoverageCard summary={summary} />
      {caseList && <CaseTable cases={caseList} total={cases} />}
      {notes.length > 0 && <Notes notes={notes} />}
    </>
  );
}
