import { plural } from '@hdmi-lab/phrasing';
import { faultTypeOf, type FaultRecord } from '@hdmi-lab/impairments';
import { OUTCOMES, type ReceivingNode, type ResolvedLink, type Topology } from '@hdmi-lab/scenario';
import type { DeviceTxResult, FaultResult } from '@hdmi-lab/stages';
import { linkId, stageId, type NodeResults } from '@hdmi-lab/dataflow';
import { judgeExpectations } from './expectations';
import { effectOn } from './fault-effects';
import { REPORT_FORMAT_VERSION, type FaultReport, type Report, type SinkReport } from './report';
import { sidebandFaultReports, withSidebandFindings } from './sideband-findings';
import { sidebandReportOf } from './sideband-report';
import { digestOf, outcomeOf, problemsOf, sinkReportOf } from './sink-report';
import type { SinkResults } from './sink-results';

export function sinkResultsOf(name: string, results: NodeResults): SinkResults {
  const [rx, clock, checker] = (['rx', 'audio-clock', 'crc-check'] as const).map((service) =>
    results.get(stageId(service, name)),
  );
  return { name, rx, clock, checker } as SinkResults;
}

/** The parts of a report that follow from its sinks alone. */
export function summarize(
  sinks: readonly SinkReport[],
  observed: readonly SinkResults[],
): Pick<Report, 'formatVersion' | 'verdict' | 'reason' | 'digest'> {
  const failed = sinks.find(({ verdict }) => verdict === 'fail');
  const frames = sinks.reduce((sum, { check, frameCount }) => sum + (check?.frames.matched ?? frameCount), 0);
  const hadExpectations = sinks.some(({ expectations }) => expectations.length > 0);
  const findings = sinks.flatMap((sink) => sink.findings);
  const count = (noun: string, number: number): string[] => (number > 0 ? [plural(number, noun)] : []);
  const butFor = [
    ...count('warning', findings.filter(({ waived }) => !waived).length),
    ...count('waiver', findings.filter(({ waived }) => waived).length),
  ];
  const { checklist } = sinks[0];
  const seen =
    frames > 0
      ? `${plural(frames, 'frame')} ${sinks[0].check ? 'matched' : 'decoded'}`
      : `a partial capture with no complete frame: only ${checklist.filter(({ checked }) => checked > 0).length} of ${checklist.length} rules could be checked`;
  const success = hadExpectations
    ? 'every expectation was met'
    : `${seen}, and no rule was broken${butFor.length > 0 ? `, but for ${butFor.join(' and ')}` : ''}`;
  const reason = failed ? `${sinks.length > 1 ? `${failed.name}: ` : ''}${failed.reasons.join('; ')}` : success;
  return {
    formatVersion: REPORT_FORMAT_VERSION,
    verdict: failed ? 'fail' : 'pass',
    reason,
    digest: digestOf(observed),
  };
}

/** For each node, the links by which a signal can come to it, nearest first. */
function upstreamLinks({ nodes, links }: Topology): Map<string, ResolvedLink[]> {
  const upstream = new Map<string, ResolvedLink[]>();
  for (const { name } of nodes) {
    const inputs = links.filter(({ to }) => to === name);
    upstream.set(name, [...new Set([...inputs, ...inputs.flatMap(({ from }) => upstream.get(from) ?? [])])]);
  }
  return upstream;
}

function faultRecordsOf({ name, from }: ResolvedLink, results: NodeResults): FaultRecord[] {
  const hosts = [linkId(name), stageId('tx', from), stageId('tpg', from)];
  return hosts
    .flatMap((id) => (results.get(id) as FaultResult | undefined)?.faults ?? [])
    .sort((a, b) => a.index - b.index);
}

function firstBadCharacter({ rx, checker }: SinkResults): number {
  const errors = rx.findings.filter(({ severity }) => severity === 'error').map(({ first }) => first.character);
  const time = Math.min(...errors, checker.check?.audio.firstBadCharacter ?? Infinity);
  return time < Infinity ? time : (checker.check?.frames.firstBadCharacter ?? Infinity);
}

/** By lane, the hits of the faults that change what a symbol is, as against when it comes. */
function channelErrorsOf(faults: readonly FaultReport[]): number[] {
  const changing = faults.filter(({ type, unit }) => (unit === 'bits' || unit === 'symbols') && type !== 'lock-loss');
  return [0, 1, 2].map((lane) => changing.reduce((sum, { hitsByLane }) => sum + (hitsByLane?.[lane] ?? 0), 0));
}

export function assembleReport(topology: Topology, results: NodeResults): Report {
  const upstream = upstreamLinks(topology);
  const linksTo = (name: string): ResolvedLink[] => upstream.get(name) ?? [];
  const receivers = topology.nodes.filter((node): node is typeof node & ReceivingNode => 'sink' in node);
  const observed = receivers.map(({ name }) => {
    const sink = withSidebandFindings(sinkResultsOf(name, results), topology);
    const senders = linksTo(name).map(({ from }) => results.get(stageId('tx', from)) as DeviceTxResult | undefined);
    const deviceFailure = [sink.rx, ...senders].find((result) => result?.deviceFailure)?.deviceFailure;
    return deviceFailure ? { ...sink, rx: { ...sink.rx, deviceFailure } } : sink;
  });
  const records = new Map(topology.links.map((link) => [link, faultRecordsOf(link, results)]));
  const burstsAt = (sink: string): number[] =>
    linksTo(sink).flatMap((link) => records.get(link)?.flatMap(({ bursts }) => bursts) ?? []);

  const faults = [...records].flatMap(([link, linkRecords]) =>
    linkRecords.map((record): FaultReport => {
      const { spec, timeline } = link.faults.filter(({ index }) => index === record.index)[0];
      const downstream = record.hits > 0 ? observed.filter(({ name }) => linksTo(name).includes(link)) : [];
      const effects = downstream.map((sink) => effectOn(sink, record.bursts, burstsAt(sink.name), timeline));
      return {
        link: link.name,
        type: spec.type,
        fired: record.hits > 0,
        unit: faultTypeOf(spec).unit,
        ...record,
        effects,
      };
    }),
  );
  faults.push(...sidebandFaultReports(topology, observed));
  const after = (sender: string): SinkResults[] =>
    observed.filter(({ name }) => linksTo(name).some(({ from }) => from === sender));
  const sinks = observed.map((sink, index) => {
    const hadFault = faults.some(({ effects }) => effects.some((effect) => effect.sink === sink.name));
    const outcome = outcomeOf(sink, hadFault);
    const report = sinkReportOf(
      sink,
      outcome,
      judgeExpectations(receivers[index].expect, sink, outcome, burstsAt(sink.name)),
    );
    const channelErrors = channelErrorsOf(faults.filter(({ link }) => link === linksTo(sink.name)[0].name));
    return { ...report, scdc: { ...report.scdc, channelErrors } };
  });

  const troubled = observed.filter((sink) => problemsOf(sink).length > 0);
  const isOwnError = ({ name }: SinkResults): boolean =>
    !troubled.some((other) => linksTo(name).some(({ from }) => from === other.name));
  const [first] = troubled.filter(isOwnError).sort((a, b) => firstBadCharacter(a) - firstBadCharacter(b) || 0);
  const firstNode = receivers[observed.indexOf(first)];

  return {
    ...summarize(sinks, observed),
    ...(topology.name !== undefined && { name: topology.name }),
    seed: topology.seed,
    characters: topology.nodes.reduce(
      (sum, node) => sum + (node.type === 'source' ? node.origin.timeline.characters : 0),
      0,
    ),
    outcome: OUTCOMES.findLast((outcome) => sinks.some((sink) => sink.outcome === outcome)) ?? null,
    firstError: first
      ? {
          sink: first.name,
          link: linksTo(first.name)[0].name,
          hop: firstNode.repeaters + Number(firstNode.type !== 'repeater'),
        }
      : null,
    sinks,
    faults,
    topology: {
      nodes: topology.nodes.map(({ name, type }) => ({ name, type })),
      links: topology.links.map(({ name, from, to }) => ({ name, from, to })),
    },
    ...(topology.sideband && { sideband: sidebandReportOf(topology, topology.sideband, results, observed, after) }),
    notes: topology.notes,
  };
}
