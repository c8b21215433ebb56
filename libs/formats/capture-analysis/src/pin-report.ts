// Puts what was heard on the slow pins into a report, where it counts as any other finding does.
import { createHash } from 'node:crypto';
import { RULES, type ChecklistEntry, type Finding } from '@hdmi-lab/analyzer';
import { LabError } from '@hdmi-lab/errors';
import { readPins, type PinSignals } from '@hdmi-lab/captures';
import { createAnalysis } from '@hdmi-lab/pipeline';
import type { SinkSetup } from '@hdmi-lab/scenario';
import { TMDS_CONFIG, type HeardPins, type PinFinding } from '@hdmi-lab/sideband';
import { untrueConfigBits } from '@hdmi-lab/sink';
import type { Report, SinkReport } from '@hdmi-lab/verdict';

/** How often each rule had something to judge. */
export function pinCoverageOf({ ddc, cec, hpd, arc }: HeardPins): Record<string, number> {
  const accesses = (kind: string): number =>
    ddc?.accesses.filter(({ meaning }) => meaning.startsWith(kind)).length ?? 0;
  const all = (count: number | undefined, ...rules: string[]): [string, number][] =>
    rules.map((rule) => [rule, count ?? 0]);
  return Object.fromEntries([
    ...all(ddc?.accessCount, 'ddc.timing', 'ddc.protocol', 'ddc.no-answer'),
    ...all(ddc?.edid ? accesses('EDID') : 0, 'ddc.unreadable'),
    ...all(accesses('SCDC'), 'scdc.not-offered', 'scdc.read-only'),
    ...all(accesses('HDCP'), 'hdcp.exchange'),
    ...all(cec?.frameCount, 'cec.bit-timing', 'cec.collision', 'cec.undelivered'),
    ...all(cec && Math.max(0, cec.frameCount - 1), 'cec.signal-free'),
    ...all(hpd?.pulses, 'hpd.too-short', 'hpd.bounce'),
    ...all(arc?.frames, 'arc.coding'),
  ]);
}

function findingOf(
  { rule, severity, count, timeUs, message }: PinFinding,
  clockHz: number,
  waive: readonly string[],
): Finding {
  const { summary, effect, cause: usualCause } = RULES[rule];
  const measured = `${message}, at ${(timeUs / 1000).toFixed(3)} ms`;
  const first = { character: Math.round((timeUs * clockHz) / 1e6), frame: -1, line: 0 };
  return {
    ...{
      rule,
      severity,
      count,
      first,
      message: `${summary}: ${measured}.`,
      measured,
      expected: 'none of this',
      effect,
      usualCause,
    },
    ...(waive.includes(rule) && { waived: true }),
  };
}

/**
 * Holds the last whole frame to the last write of TMDS_Config, if that came first. The lanes' first character is at
 * time zero or later, so a write that seems to come first did.
 */
function judgeTmdsConfig({ frames, scrambled, tmdsClockHz }: SinkReport, { ddc }: HeardPins): PinFinding[] | undefined {
  const [write, frame] = [ddc?.tmdsConfigs.at(-1), frames.at(-1)];
  if (!write || !frame || !tmdsClockHz || write.timeUs > (frame.character * 1e6) / tmdsClockHz) return undefined;
  const untrue = untrueConfigBits(write.value, scrambled, tmdsClockHz);
  const message = `${write.value} was written for a ${scrambled ? 'scrambled' : 'plain'} link of ${Math.round(tmdsClockHz / 1e6)} MHz`;
  const rules = { 'scdc.scrambling': TMDS_CONFIG.scramble, 'scdc.clock-ratio': TMDS_CONFIG.clockRatio40 };
  return Object.entries(rules).flatMap(([rule, bit]) =>
    untrue & bit ? { rule, severity: 'error', timeUs: write.timeUs, message, count: 1 } : [],
  );
}

function withFindings(sink: SinkReport, pins: HeardPins, waive: readonly string[]): SinkReport {
  // A sink that was told of each write as it came has judged them already.
  const ofConfig = sink.scdc.tmdsConfig === null ? judgeTmdsConfig(sink, pins) : undefined;
  const found = [...pins.findings, ...(ofConfig ?? [])].map((finding) =>
    findingOf(finding, sink.tmdsClockHz ?? 0, waive),
  );
  const coverage: Record<string, number> = {
    ...pinCoverageOf(pins),
    ...(ofConfig && { 'scdc.scrambling': 1, 'scdc.clock-ratio': 1 }),
  };
  const checklist = sink.checklist.map((entry): ChecklistEntry => {
    const { rule } = entry;
    const finding = found.find((candidate) => candidate.rule === rule);
    const checked = Math.max(coverage[rule] ?? 0, finding?.count ?? 0);
    if (finding) return { rule, status: finding.waived ? 'waived' : 'failed', checked, severity: finding.severity };
    return checked > 0 ? { rule, status: 'passed', checked } : entry;
  });
  const broken = found.filter(({ severity, waived }) => severity === 'error' && !waived).map(({ rule }) => rule);
  const reasons = [...sink.reasons, ...(broken.length > 0 ? [`broken on the pins: ${broken.join(', ')}`] : [])];
  const scdc = { ...sink.scdc, tmdsConfig: sink.scdc.tmdsConfig ?? pins.ddc?.tmdsConfigs.at(-1)?.value ?? null };
  return {
    ...sink,
    scdc,
    findings: [...sink.findings, ...found],
    checklist,
    reasons,
    verdict: reasons.length > 0 ? 'fail' : 'pass',
  };
}

/** Adds the pins to the report of the lanes that were recorded with them. */
export function withPins<Of extends Report>(report: Of, pins: HeardPins, waive: readonly string[]): Of {
  const [first, ...others] = report.sinks;
  const sink = withFindings(first, pins, waive);
  const failure = sink.verdict === 'fail' && { verdict: sink.verdict, reason: sink.reasons.join('; ') };
  return { ...report, ...failure, sinks: [sink, ...others], pins: { ...pins, findings: undefined } };
}

/** The report of a recording without lanes is that of an analysis that was given no characters. */
function ofPinsAlone(pins: HeardPins, setup: SinkSetup): Report {
  const empty = createAnalysis({ sink: setup }).finish();
  const wasHeard = Object.values(pinCoverageOf(pins)).some(Boolean) || pins.findings.length > 0;
  const checklist = Object.keys(RULES).map(
    (rule) => ({ rule, status: 'not-checked', checked: 0, reason: `it needs ${RULES[rule].needs}` }) as const,
  );
  const sink = {
    ...empty.sinks[0],
    findings: [],
    checklist,
    reasons: wasHeard ? [] : ['nothing happened on the pins'],
  };
  const digest = createHash('sha256')
    .update(JSON.stringify([pins.ddc, pins.cec, pins.hpd, pins.arc]))
    .digest('hex')
    .slice(0, empty.digest.length);
  const reason = 'the pins were decoded, and no rule was broken';
  return withPins(
    {
      ...empty,
      verdict: 'pass',
      reason,
      digest,
      sinks: [sink],
      notes: ['Only the pins were read, and no TMDS lanes.'],
    },
    pins,
    setup.waive,
  );
}

export interface PinOptions {
  readonly pins?: PinSignals;
  readonly pinsOnly?: boolean;
}

/** Analyzes a file's pins, if it has any, and its lanes by `analyzeLanes`, unless it has only pins. */
export async function analyzeWithPins(
  path: string,
  { pins: stated, pinsOnly = false }: PinOptions,
  sink: SinkSetup,
  analyzeLanes: () => Promise<Report>,
): Promise<Report> {
  const recorded = await readPins(path, stated ?? {}, pinsOnly || stated !== undefined);
  if (!recorded) return analyzeLanes();
  const { isAll, ...pins } = recorded;
  if (isAll || pinsOnly) return ofPinsAlone(pins, sink);
  try {
    return withPins(await analyzeLanes(), pins, sink.waive);
  } catch (error) {
    if (!(error instanceof LabError) || error.code !== 'input') throw error;
    const names = Object.values(pins.signals).filter(Boolean).join(', ');
    throw names
      ? new LabError('input', `${error.message}\nTo analyze only ${names}, add --pins-only.`, { cause: error })
      : error;
  }
}
