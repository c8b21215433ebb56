// A report in a screenful, for a terminal.
import { plural } from '@hdmi-lab/phrasing';
import type { Finding } from '@hdmi-lab/analyzer';
import { TRANSFER_FUNCTIONS } from '@hdmi-lab/packets';
import type { FaultReport, Report, SinkReport } from '@hdmi-lab/verdict';
import { describeOutcome, describePlace, grouped } from '@hdmi-lab/wording';
import { pinRows } from './pins-summary';
import { sidebandRows } from './sideband-summary';

const LABEL_COLUMNS = 9;

/** Keeps a user's text from moving the cursor or changing colors. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\ufffd');
}

const row = (label: string, text: string): string => `  ${label.padEnd(LABEL_COLUMNS)}${text}`;

function describeTiming(timing: NonNullable<SinkReport['timing']>): string {
  const vertical = [timing.vActive, timing.vFront, timing.vSync, timing.vBack].map((lines) => lines ?? '?').join(' ');
  return `H ${timing.hActive} ${timing.hFront} ${timing.hSync} ${timing.hBack} ${timing.hSyncPolarity}   V ${vertical} ${timing.vSyncPolarity ?? '?'}${timing.interlaced ? ' interlaced' : ''}`;
}

function* videoRows({
  mode,
  scrambled,
  video,
  tmdsClockHz,
  inferredRate,
  timing,
  announced,
  frameCount,
  frames,
  check,
}: SinkReport): Generator<string> {
  const format = video
    ? `, ${video.format}${video.format === 'ycbcr422' ? '' : ` ${video.packingDepth}-bit`}${video.dualLink ? ', dual link' : ''}`
    : '';
  yield row(
    'link',
    `${mode.toUpperCase()}${format}${scrambled ? ', scrambled' : ''}${tmdsClockHz ? `, ${Number((tmdsClockHz / 1e6).toFixed(3))} MHz${inferredRate ? ' (inferred)' : ''}` : ''}`,
  );
  if (timing) yield row('timing', `${describeTiming(timing)}   (active, front, sync, back, polarity)`);
  if (announced) yield row(`VIC ${announced.vic}`, `${describeTiming(announced)}   (${announced.name})`);
  const last = frames.length > 0 ? `; last CRC-32 ${frames[frames.length - 1].crc32}` : '';
  yield row(
    'frames',
    check ? `${check.frames.matched} of ${check.frames.sent} match${last}` : `${frameCount} complete${last}`,
  );
}

function* hdmi2Rows({ scrambled, encrypted, stereo, scdc, infoFrames: { hdr } }: SinkReport): Generator<string> {
  const { tmdsConfig, characterErrors, channelErrors } = scdc;
  if (stereo) yield row('3D', stereo);
  if (hdr)
    yield row(
      'HDR',
      `${TRANSFER_FUNCTIONS[Number(hdr.eotf)] ?? 'unknown'}, MaxCLL ${hdr.maxCll}, MaxFALL ${hdr.maxFall}`,
    );
  if (encrypted) yield row('HDCP', 'encrypted: the timing is checked, but pixels and packets cannot be read');
  if (!scrambled && tmdsConfig === null) return;
  const made = channelErrors?.some(Boolean) ? ` (the channel made ${channelErrors.map(grouped).join(', ')})` : '';
  yield row(
    'SCDC',
    `${tmdsConfig === null ? '' : `TMDS_Config ${tmdsConfig}; `}character errors ${characterErrors.map(grouped).join(', ')}${made}`,
  );
}

function* audioRows({ audio, acr, check }: SinkReport): Generator<string> {
  if (!audio) return;
  const { channels, samplesPerChannel, channelStatus, clock } = audio;
  const rate = channelStatus?.sampleRateHz ? ` at ${channelStatus.sampleRateHz} Hz` : '';
  yield row(
    'audio',
    `${channels} channels${rate}, ${grouped(samplesPerChannel)} samples${check ? `, ${grouped(check.audio.matched)} match` : ''}`,
  );
  const { bitstream } = audio;
  if (bitstream) {
    const bursts = bitstream.bursts > 0 ? `${plural(bitstream.bursts, 'burst')}, ` : '';
    yield row(
      '',
      `${bitstream.format}${bitstream.hbr ? ' over HBR' : ''}: ${bursts}${grouped(bitstream.bytes)} bytes, CRC-32 ${bitstream.crc32}`,
    );
  }
  if (!acr || !clock) return;
  const recovered = clock.rateHz === null ? '' : `, recovered ${clock.rateHz} Hz (${clock.errorPpm} ppm)`;
  yield row(
    'clock',
    `N ${acr.n}, CTS ${acr.cts}${recovered}, FIFO ${clock.fifo.min} to ${clock.fifo.max} of ${clock.fifo.samples}`,
  );
}

function* findingRows(finding: Finding): Generator<string> {
  const { rule, severity, count, first, message, effect, usualCause, consequenceOf, waived } = finding;
  const [label, heading] = [
    waived ? 'waived' : severity,
    `${rule} ×${grouped(count)}, first at ${describePlace(first)}`,
  ];
  if (consequenceOf) {
    yield row('', `  and so (${label}) ${heading}`);
    return yield row('', `    ${message}`);
  }
  yield row(label, heading);
  yield row('', message);
  yield row('', `What a display would do: ${effect}`);
  if (usualCause) yield row('', `Usual cause: ${usualCause}`);
}

function* checklistRows({ checklist = [] }: Partial<SinkReport>): Generator<string> {
  if (checklist.length === 0) return;
  const counts = new Map(['passed', 'failed', 'warned', 'waived', 'not checked'].map((word) => [word, 0]));
  const unchecked = new Map<string, number>();
  const familyOf = (rule: string): string => rule.split('.')[0];
  for (const { rule, status, severity } of checklist) {
    const word = status === 'failed' && severity === 'warning' ? 'warned' : status.replace('-', ' ');
    counts.set(word, (counts.get(word) ?? 0) + 1);
    if (status === 'not-checked') unchecked.set(familyOf(rule), (unchecked.get(familyOf(rule)) ?? 0) + 1);
  }
  yield row('rules', [...counts].flatMap(([word, count]) => (count > 0 ? `${count} ${word}` : [])).join(', '));
  const families = [...unchecked].map(([family, count]) => {
    const all = checklist.filter(({ rule }) => familyOf(rule) === family).length;
    return count === all ? family : `${family} (${count} of ${all})`;
  });
  if (families.length > 0) yield row('', `not checked: ${families.join(', ')}`);
}

function* ruleRows(sink: SinkReport): Generator<string> {
  yield* checklistRows(sink);
  for (const finding of sink.findings) yield* findingRows(finding);
}

function* sinkRows(sink: SinkReport): Generator<string> {
  const { name, verdict, lock, symbolErrors, packetCounts } = sink;
  const story = describeOutcome(sink);
  yield `${name}: ${verdict}${story ? `, ${story}` : ''}`;
  yield* videoRows(sink);
  yield* hdmi2Rows(sink);
  yield* audioRows(sink);
  const packets = Object.entries(packetCounts).filter(([, count]) => count > 0);
  if (packets.length > 0) yield row('packets', packets.map(([type, count]) => `${grouped(count)} ${type}`).join(', '));
  if (lock.losses > 0 || !lock.aligned)
    yield row('lock', `lost ${plural(lock.losses, 'time')}; ${lock.aligned ? 'locked' : 'not locked'} at the end`);
  if (symbolErrors.some((count) => count > 0))
    yield row('errors', symbolErrors.map((count, lane) => `lane ${lane}: ${grouped(count)}`).join(', '));
  yield* ruleRows(sink);
  for (const { name, expected, measured, met } of sink.expectations)
    yield row(met ? 'met' : 'NOT MET', `${name}: ${expected}; got ${measured}`);
}

function* faultRows(
  { type, link, fired, hits, unit, firstCharacter, effects }: FaultReport,
  isGraph: boolean,
): Generator<string> {
  const name = isGraph ? `${type} on ${link}` : type;
  yield fired
    ? `  ${name}: ${unit} ${grouped(hits)}, from character ${grouped(firstCharacter ?? 0)}`
    : `  ${name}: NEVER FIRED`;
  for (const { sink, effect, detectCharacters, relockCharacters } of effects) {
    const times = Object.entries({ seen: detectCharacters, relocked: relockCharacters }).flatMap(([what, time]) =>
      time === null ? [] : `; ${what} after ${plural(time, 'character')}`,
    );
    yield `    then${isGraph ? ` at ${sink}` : ''}: ${effect}${times.join('')}`;
  }
}

export function summarizeReport(report: Report): string {
  const { sinks, faults, firstError, notes } = report;
  const isGraph = sinks.length > 1;
  const lines = [
    ...(report.name === undefined ? [] : [report.name, '']),
    ...(report.sideband ? sidebandRows(report.sideband) : []),
    ...(report.pins ? pinRows(report.pins) : []),
    ...sinks.flatMap((sink) => [...(report.pins && sink.characters === 0 ? ruleRows(sink) : sinkRows(sink)), '']),
    ...(faults.length > 0 ? ['faults', ...faults.flatMap((fault) => [...faultRows(fault, isGraph)]), ''] : []),
    ...notes.map((note) => `note: ${note}`),
    ...(isGraph && firstError
      ? [`The first error appeared at hop ${firstError.hop}: ${firstError.sink}, on link ${firstError.link}.`]
      : []),
    `${report.verdict.toUpperCase()}: ${report.reason}`,
    `${grouped(report.characters)} characters, digest ${report.digest}`,
  ];
  if (report.verdict === 'pass' && !report.topology && sinks[0].frameCount > 0 && sinks[0].findings.length === 0)
    lines.push(
      'If a display still shows nothing, look at what symbols cannot show: +5 V, the DDC pull-ups, signal integrity.',
    );
  return lines.map(printable).join('\n');
}
