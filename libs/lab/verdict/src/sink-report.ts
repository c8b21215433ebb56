import { createHash } from 'node:crypto';
import { arrangeByCause, checklistOf, RULES } from '@hdmi-lab/analyzer';
import { plural } from '@hdmi-lab/phrasing';
import type { Outcome } from '@hdmi-lab/scenario';
import type { AudioClockResult, CheckResult } from '@hdmi-lab/stages';
import type { ExpectationReport, SinkReport } from './report';
import type { SinkResults } from './sink-results';

export function badFramesOf({ check }: CheckResult): number {
  return check ? check.frames.mismatched + check.frames.lost + check.frames.extra : 0;
}

export function badSamplesOf({ check }: CheckResult): number {
  return check ? check.audio.wrong + check.audio.lost + check.audio.extra : 0;
}

export function fifoSlipsOf(clock: AudioClockResult): number {
  return clock ? clock.underruns + clock.overruns : 0;
}

/** What is wrong at a sink, the most telling first. */
export function problemsOf({ rx, clock, checker }: SinkResults): string[] {
  const problems: string[] = [];
  const { frames, audio } = checker.check ?? {};
  if (frames?.mismatched) {
    const [{ frame, firstBadLine, lanes }] = frames.mismatches;
    problems.push(
      `${frames.mismatched} of ${plural(frames.sent, 'frame')} wrong, first frame ${frame} from line ${firstBadLine} on ${lanes.length === 1 ? 'lane' : 'lanes'} ${lanes.join(', ')}`,
    );
  }
  if (frames?.lost)
    problems.push(`${frames.lost} of ${plural(frames.sent, 'frame')} lost, first frame ${frames.lostFrames[0]}`);
  if (frames?.extra) problems.push(`${plural(frames.extra, 'frame')} that nobody sent`);
  if (audio && badSamplesOf(checker) > 0)
    problems.push(`audio samples: ${audio.wrong} wrong, ${audio.lost} lost, ${audio.extra} extra`);
  if (clock && fifoSlipsOf(clock) > 0)
    problems.push(`audio FIFO: ${plural(clock.underruns, 'underrun')}, ${plural(clock.overruns, 'overrun')}`);
  const broken = arrangeByCause(rx.findings)
    .filter(({ severity, waived }) => severity === 'error' && !waived)
    .map(({ rule }) => rule);
  if (broken.length > 0) problems.push(`${broken.length === 1 ? 'rule' : 'rules'} broken: ${broken.join(', ')}`);
  return problems;
}

export function outcomeOf({ rx, clock, checker }: SinkResults, hadFault: boolean): Outcome | null {
  const { check } = checker;
  if (!check) return null;
  if (rx.deviceFailure) return `device-${rx.deviceFailure.kind}`;
  // What our listener saw on the wire is no sign from a device.
  const showedSign =
    (rx.device ? rx.symptoms.length > 0 || !rx.lock.aligned : rx.findings.some(({ rule }) => !RULES[rule].isAdvice)) ||
    fifoSlipsOf(clock) > 0;
  if (badFramesOf(checker) + badSamplesOf(checker) + fifoSlipsOf(clock) === 0) {
    if (rx.findings.some(({ rule }) => rule === 'packet.corrected')) return 'corrected';
    return showedSign ? 'recovered' : hadFault ? 'masked' : 'clean';
  }
  if (!showedSign) return 'silent-corruption';
  const isAudioRight = (check.audio.lastBadCharacter ?? -1) < (checker.frames.at(-1)?.character ?? 0);
  return check.frames.isLastMatched && rx.lock.aligned && isAudioRight ? 'recovered' : 'not-recovered';
}

/** Why a capture without a complete frame cannot pass, unless it can. */
function shortfallOf({ coverage }: SinkResults['rx'], isPartial: boolean): string[] {
  // Any bits at all, at a stated rate, say something of the link's speed and of its lanes' order.
  const wasChecked = Object.entries(coverage).some(
    ([rule, count]) => Number(count) > 0 && !/^(link|lane|edid)\./.test(rule),
  );
  if (!wasChecked) return ['no complete frame was found, and nothing else that a rule could check'];
  return isPartial ? [] : ['no complete frame was found (--partial judges a short window by what it holds)'];
}

/**
 * Expectations, if there are any, decide the verdict alone. Even so, nothing passes without a frame to show, except a
 * capture that the user says `isPartial`.
 */
export function sinkReportOf(
  results: SinkResults,
  outcome: Outcome | null,
  expectations: readonly ExpectationReport[],
  isPartial = false,
): SinkReport {
  const { name, rx, clock, checker } = results;
  const { frames, frameCount, check } = checker;
  const unmet = expectations
    .filter(({ met }) => !met)
    .map(({ name, expected, measured }) => `expected ${name} ${expected}, but got ${measured}`);
  const reasons = expectations.length > 0 ? unmet : problemsOf(results);
  if (check && check.frames.matched + check.frames.mismatched === 0) reasons.push('no frame was compared');
  if (!check && frameCount === 0) reasons.push(...shortfallOf(rx, isPartial));

  const {
    mode,
    tmdsClockHz,
    timing,
    announced,
    video,
    lock,
    symbolErrors,
    packetCounts,
    infoFrames,
    acr,
    channelStatus,
    findings,
  } = rx;
  const { device, deviceFailure: failure } = rx;
  if (failure) reasons.unshift(`device ${failure.device} failed at character ${failure.character}: ${failure.detail}`);
  const audio = checker.audio && { ...checker.audio, channelStatus, clock };
  const verdict = reasons.length === 0 ? 'pass' : 'fail';
  return {
    name,
    verdict,
    reasons,
    outcome,
    characters: rx.characters,
    mode,
    tmdsClockHz,
    ...(rx.inferredRate && { inferredRate: rx.inferredRate }),
    scrambled: rx.scrambled,
    encrypted: rx.encrypted,
    stereo: rx.stereo,
    scdc: rx.scdc,
    timing,
    announced,
    video,
    lock,
    symbolErrors,
    frames,
    frameCount,
    packetCounts,
    infoFrames,
    acr,
    audio,
    check,
    findings: arrangeByCause(findings),
    checklist: checklistOf(rx.coverage, findings),
    expectations,
    ...(device && { device }),
    ...(failure && { deviceFailure: failure }),
  };
}

/** Of observations only: verdicts and findings are judgments, and a new rule must not change a digest. */
export function digestOf(sinks: readonly SinkResults[]): string {
  const observed = sinks.map(({ rx, clock, checker, cecFrames = [] }) => [
    [
      rx.characters,
      rx.mode,
      rx.timing,
      rx.lock.losses,
      rx.lock.events,
      rx.symbolErrors,
      rx.packetCounts,
      rx.packetHash,
    ],
    [checker.frameCount, checker.framesCrc32, checker.audio?.samplesPerChannel, checker.audio?.pcm24Crc32],
    [clock?.fifo.min, clock?.fifo.max, clock?.underruns, clock?.overruns],
    ...cecFrames,
  ]);
  return createHash('sha256').update(JSON.stringify(observed)).digest('hex').slice(0, 32);
}
