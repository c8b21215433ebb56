// The analyzer's report, with what only the loop can know.
import type { ChecklistEntry, Finding, StreamPosition } from '@hdmi-lab/analyzer';
import { RULES } from '@hdmi-lab/analyzer';
import { plural } from '@hdmi-lab/phrasing';
import { bindingOf } from '@hdmi-lab/binding';
import { pinCoverageOf } from '@hdmi-lab/capture-analysis';
import type { WrittenBinding } from '@hdmi-lab/design';
import type { Outcome } from '@hdmi-lab/scenario';
import type { DdcSummary, PinFinding } from '@hdmi-lab/sideband';
import type { Engine } from '@hdmi-lab/simulators';
import type { Report, SinkReport } from '@hdmi-lab/verdict';
import type { Attempt } from './attempt';
import type { Session } from './session';

/** It is part of a stored format: fields may be added, but none renamed or removed. */
export interface DeviceReport {
  /** Of all that the design was built from. */
  readonly hash: string;
  readonly top: string;
  readonly role: 'transmitter' | 'receiver';
  readonly engine: Engine;
  readonly simulator: string;
  /** Each patch and replacement. */
  readonly changes: readonly string[];
  readonly standIns: readonly string[];
  /** What was bound, in the form that --bind takes. */
  readonly binding: WrittenBinding;
  /** What its parameters and probing showed, as sentences. */
  readonly found: readonly string[];
  /** For each broken rule, the file with the design's signals around it. */
  readonly waveforms: Readonly<Record<string, string>>;
  readonly ddc?: DdcSummary;
}

export interface DesignReport extends Report {
  readonly device: DeviceReport;
}

/** An input this wide that is held at 0 may be the picture or the sound, which would then go unchecked. */
const SUSPECT_INPUT_BITS = 12;
/** After one of these, what the analyzer says of the wire is a consequence. */
const FATAL = /^(design|receiver)\./;

const fails = ({ severity, waived }: Finding): boolean => severity === 'error' && !waived;

/** A display shows noise while it has not been told, which does no harm in a source's first moments. */
function untoldFindings({ settings: { setup } }: Attempt): PinFinding[] {
  if (!setup?.untoldPs) return [];
  const message = `the link was scrambled for ${(setup.untoldPs / 1e9).toFixed(2)} ms before the sink was told`;
  return [{ rule: 'scdc.scrambling', severity: 'warning', timeUs: setup.donePs / 1e6, message, count: 1 }];
}

function pinFindings(attempt: Attempt, waive: readonly string[]): Finding[] {
  const { pins, report, timePsOf, locate } = attempt;
  const isNew = ({ rule }: PinFinding): boolean => !report.sinks[0].findings.some((other) => other.rule === rule);
  const characterPs = timePsOf(1) - timePsOf(0) || Infinity;
  return [...(pins?.findings ?? []), ...untoldFindings(attempt).filter(isNew)].map(
    ({ rule, severity, timeUs, message, count }) => {
      const { summary, effect, cause: usualCause } = RULES[rule];
      const first = locate(Math.round((1e6 * timeUs - timePsOf(0)) / characterPs));
      return {
        rule,
        severity,
        count,
        first,
        message: `${summary}: ${message}`,
        measured: message,
        expected: '',
        effect,
        usualCause,
        ...(waive.includes(rule) && { waived: true }),
      };
    },
  );
}

function findingsOf({ request, main }: Session, attempt: Attempt): Finding[] {
  const { log, settings, inapplicable = {} } = attempt;
  for (const [guess, remedy] of settings.guesses) log.assume(guess, remedy);
  const { namesakes } = main.simulator;
  if (namesakes.length > 0)
    log.assume(
      namesakes
        .map(({ name, taken, ignored }) => `${name} is taken from ${taken}, and not from ${ignored.join(' or ')}`)
        .join('; '),
      'sources that define each unit once',
    );
  const suspects = main.wiring.unbound
    .filter(({ bits }) => bits >= SUSPECT_INPUT_BITS)
    .map(({ reference }) => reference);
  if (suspects.length > 0)
    log.assume(
      `nothing is known of ${suspects.join(', ')}, which ${suspects.length === 1 ? 'is' : 'are'} held at 0`,
      '--set, or a binding that says what goes in there',
    );
  log.check('binding.assumed');

  const own = log.findings(attempt.locate, request.waive);
  const wire = [
    ...attempt.report.sinks[0].findings.filter(({ rule }) => !(rule in inapplicable)),
    ...pinFindings(attempt, request.waive),
  ];
  const [cause] = own
    .filter((finding) => fails(finding) && FATAL.test(finding.rule))
    .sort((a, b) => Number(b.rule === 'receiver.intolerant') - Number(a.rule === 'receiver.intolerant'));
  const isDead = cause && attempt.report.characters === 0;
  const rest = [...(isDead ? [] : wire), ...own.filter((finding) => finding !== cause)];
  const timed = (position: StreamPosition): StreamPosition => ({
    ...position,
    timeNs: Math.round(attempt.timePsOf(position.character)) / 1000,
  });
  const leaderOf = (finding: Finding): Finding => rest.find(({ rule }) => rule === finding.consequenceOf) ?? finding;
  return [
    ...(cause ? [cause] : []),
    ...rest.toSorted((a, b) => Number(fails(leaderOf(b))) - Number(fails(leaderOf(a)))),
  ].map((finding) => ({
    ...finding,
    first: timed(finding.first),
    occurrences: finding.occurrences?.map(timed),
  }));
}

function checklistOf(
  { request }: Session,
  { report, log, inapplicable = {}, pins }: Attempt,
  findings: readonly Finding[],
): ChecklistEntry[] {
  const heard: Record<string, number> = pins
    ? { ...pinCoverageOf(pins), 'cec.address': pins.cec?.frameCount ?? 0 }
    : {};
  const wire = report.sinks[0].checklist.map((entry): ChecklistEntry => {
    const { rule } = entry;
    const finding = findings.find((candidate) => candidate.rule === rule);
    if (rule in inapplicable) return { rule, status: 'not-checked', checked: 0, reason: inapplicable[rule] };
    if (finding)
      return {
        rule,
        status: finding.waived ? 'waived' : 'failed',
        checked: Math.max(entry.checked, finding.count),
        severity: finding.severity,
      };
    if (heard[rule] > 0) return { rule, status: 'passed', checked: heard[rule] };
    return entry.status === 'failed'
      ? { rule, status: 'not-checked', checked: 0, reason: 'the link never started' }
      : entry;
  });
  return [...wire, ...log.checklist(request.waive)];
}

function outcomeOf({ outcome }: SinkReport, broken: readonly string[], isPass: boolean): Outcome {
  if (broken.includes('design.hang')) return 'device-hang';
  if (broken.includes('design.stopped')) return 'device-crash';
  if (isPass || (outcome && outcome !== 'clean')) return outcome ?? 'clean';
  return broken.length > 0 && broken.every((rule) => rule.startsWith('loop.')) ? 'silent-corruption' : 'not-recovered';
}

function reasonsOf(sink: SinkReport, broken: readonly string[]): string[] {
  const isJudgedByExpectations = sink.expectations.length > 0;
  const kept = sink.reasons.filter((reason) => !/^rules? broken|^no complete frame/.test(reason));
  return [
    ...(broken.length > 0 && !isJudgedByExpectations
      ? [`${broken.length === 1 ? 'rule' : 'rules'} broken: ${broken.join(', ')}`]
      : []),
    ...kept,
    ...(sink.frameCount === 0 && !sink.check ? ['no complete frame came out'] : []),
  ];
}

/** How many things a rule has passed, if any. */
function counted({ checklist }: SinkReport, rule: string, noun: string): string[] {
  const checked = checklist.find((entry) => entry.rule === rule && entry.status === 'passed')?.checked;
  return checked ? [plural(checked, noun).replace(/\B(?=(\d{3})+ )/g, ',')] : [];
}

function receivedOf({ report }: Attempt, sink: SinkReport): string {
  return [
    ...counted(sink, 'loop.audio', 'audio sample').map((samples) => `${samples} played as sent`),
    report.reason,
  ].join(', ');
}

function successOf(sink: SinkReport): string {
  const { frameCount, encrypted } = sink;
  const compared = [...counted(sink, 'loop.pixels', 'pixel'), ...counted(sink, 'loop.audio', 'audio sample')];
  const loop =
    compared.length > 0
      ? `${compared.join(' and ')} came out as they went in`
      : `nothing that went in was compared${encrypted ? ' since the link is encrypted' : ''}`;
  return `${plural(frameCount, 'frame')} decoded, ${loop}, and no rule was broken`;
}

export function reportOf(session: Session, attempt: Attempt): DesignReport {
  const { request, main } = session;
  const { design, name, seed } = request;
  const [judged] = attempt.report.sinks;
  const findings = findingsOf(session, attempt);
  const broken = findings.filter(fails).map(({ rule }) => rule);
  const reasons = reasonsOf(judged, broken);
  const verdict = reasons.length === 0 ? 'pass' : 'fail';
  const outcome = outcomeOf(judged, broken, verdict === 'pass');
  const sink: SinkReport = {
    ...judged,
    verdict,
    reasons,
    findings,
    checklist: checklistOf(session, attempt, findings),
    ...(judged.outcome && { outcome }),
  };
  const { simulator, wiring } = main;
  const { ddc, cec, arc, notes: pinNotes = [] } = attempt.pins ?? {};
  return {
    ...attempt.report,
    ...{ verdict, outcome, seed, sinks: [sink], ...(name !== undefined && { name }) },
    reason:
      verdict === 'fail'
        ? reasons.join('; ')
        : wiring.role === 'receiver'
          ? receivedOf(attempt, sink)
          : successOf(sink),
    notes: [...attempt.report.notes, ...simulator.notes, ...attempt.notes, ...pinNotes],
    ...(attempt.pins && { pins: { ddc, cec, arc } }),
    device: {
      ...{
        hash: design.hash,
        top: design.top,
        role: wiring.role,
        engine: simulator.engine,
        simulator: simulator.version,
      },
      ...{
        changes: [...design.changes, ...(simulator.changes ?? [])],
        standIns: simulator.description.standIns,
        binding: bindingOf(wiring),
      },
      found: Object.values(attempt.settings.reasons),
      waveforms: {},
      ...(ddc && { ddc }),
    },
  };
}
