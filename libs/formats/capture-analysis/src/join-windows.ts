// One report from those of an export's trigger windows. Their characters are numbered on from one to the next.
import { createHash } from 'node:crypto';
import {
  arrangeByCause,
  MAX_OCCURRENCES,
  type ChecklistEntry,
  type Finding,
  type StreamPosition,
} from '@hdmi-lab/analyzer';
import { plural } from '@hdmi-lab/phrasing';
import type { Report, SinkReport } from '@hdmi-lab/verdict';

export interface WindowReport extends Pick<SinkReport, 'mode' | 'timing' | 'frameCount'> {
  readonly startCharacter: number;
  readonly characters: number;
  /** The rules that it broke. */
  readonly rules: readonly string[];
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);
const STATUS_PRECEDENCE = ['failed', 'waived', 'passed', 'not-checked'];

function joinFindings(sinks: readonly SinkReport[]): Finding[] {
  const byRule = new Map<string, Finding>();
  sinks.forEach(({ findings }, window) => {
    const inWindow = (position: StreamPosition): StreamPosition => ({ ...position, window });
    for (const finding of findings) {
      const earlier = byRule.get(finding.rule);
      const occurrences = [...(earlier?.occurrences ?? []), ...(finding.occurrences ?? []).map(inWindow)];
      byRule.set(finding.rule, {
        ...(earlier ?? { ...finding, first: inWindow(finding.first), consequenceOf: undefined }),
        severity: earlier?.severity === 'error' ? 'error' : finding.severity,
        count: (earlier?.count ?? 0) + finding.count,
        occurrences: occurrences.slice(0, MAX_OCCURRENCES),
      });
    }
  });
  return arrangeByCause([...byRule.values()]);
}

function joinChecklists(sinks: readonly SinkReport[], findings: readonly Finding[]): ChecklistEntry[] {
  return sinks[0].checklist.map(({ rule }, index) => {
    const entries = sinks.map(({ checklist }) => checklist[index]);
    const [worst] = entries.toSorted(
      (a, b) => STATUS_PRECEDENCE.indexOf(a.status) - STATUS_PRECEDENCE.indexOf(b.status),
    );
    const severity = findings.find((finding) => finding.rule === rule)?.severity;
    return { ...worst, checked: sum(entries.map(({ checked }) => checked)), ...(severity && { severity }) };
  });
}

/** A window in which nothing could be checked fails nothing, as long as another had something. */
export function joinWindows(
  reports: readonly Report[],
  isPartial: boolean,
): { report: Report; windows: WindowReport[] } {
  const sinks = reports.map(({ sinks: [sink] }) => sink);
  const findings = joinFindings(sinks);
  const checklist = joinChecklists(sinks, findings);
  const checkedIn = (sink: Pick<SinkReport, 'checklist'>): number =>
    sink.checklist.filter(({ checked }) => checked > 0).length;
  const [fullest] = sinks.toSorted((a, b) => b.frameCount - a.frameCount || checkedIn(b) - checkedIn(a));
  const latest = <Key extends keyof SinkReport>(key: Key): SinkReport[Key] =>
    fullest[key] ?? sinks.findLast((sink) => sink[key])?.[key] ?? fullest[key];

  const broken = findings.filter(({ severity, waived }) => severity === 'error' && !waived).map(({ rule }) => rule);
  const frameCount = sum(sinks.map((sink) => sink.frameCount));
  const hasEnough = frameCount > 0 || (isPartial && sinks.some(({ verdict }) => verdict === 'pass'));
  const reasons = [
    ...(broken.length > 0 ? [`${broken.length === 1 ? 'rule' : 'rules'} broken: ${broken.join(', ')}`] : []),
    ...(hasEnough ? [] : fullest.reasons.filter((reason) => reason.startsWith('no complete frame'))),
  ];
  const types = [...new Set(sinks.flatMap(({ packetCounts }) => Object.keys(packetCounts)))];
  const audio = latest('audio');
  const { characters } = reports[reports.length - 1];
  const verdict = reasons.length === 0 ? 'pass' : 'fail';
  const sink: SinkReport = {
    ...fullest,
    ...{ verdict, reasons, characters, findings, checklist, frameCount },
    ...{ timing: latest('timing'), announced: latest('announced'), acr: latest('acr') },
    frames: sinks.flatMap(({ frames }) => frames),
    symbolErrors: fullest.symbolErrors.map((_, lane) => sum(sinks.map(({ symbolErrors }) => symbolErrors[lane]))),
    packetCounts: Object.fromEntries(
      types.map((type) => [type, sum(sinks.map(({ packetCounts }) => packetCounts[type] ?? 0))]),
    ),
    infoFrames: Object.assign({}, ...sinks.map(({ infoFrames }) => infoFrames)),
    audio: audio && { ...audio, samplesPerChannel: sum(sinks.map((each) => each.audio?.samplesPerChannel ?? 0)) },
  };

  const butFor = findings.length > 0 ? `, but for the warnings or waivers listed` : '';
  const success = `${plural(sinks.length, 'window')} with ${plural(frameCount, 'complete frame')}: ${checkedIn(sink)} of ${checklist.length} rules could be checked, and no rule was broken${butFor}`;
  const digest = createHash('sha256')
    .update(reports.map((report) => report.digest).join())
    .digest('hex')
    .slice(0, 32);
  const windows = sinks.map(({ mode, timing, frameCount, findings, characters: end }, index): WindowReport => {
    const startCharacter = sinks[index - 1]?.characters ?? 0;
    return {
      startCharacter,
      characters: end - startCharacter,
      mode,
      timing,
      frameCount,
      rules: findings.map(({ rule }) => rule),
    };
  });
  return {
    report: { ...reports[0], verdict, reason: reasons.join('; ') || success, digest, characters, sinks: [sink] },
    windows,
  };
}
