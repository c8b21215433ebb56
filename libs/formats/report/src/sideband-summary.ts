import { plural } from '@hdmi-lab/phrasing';
import type { SidebandReport } from '@hdmi-lab/verdict';

/** The rest of a long conversation is in the JSON. */
const MAX_CEC_FRAMES = 24;

const at = (ms: number): string => `${ms.toFixed(1).padStart(9)} ms  `;
const INDENT = ' '.repeat(at(0).length);

function* senderRows({ name, outputs }: SidebandReport['senders'][number]): Generator<string> {
  yield `${name} sends`;
  for (const [index, { startMs, mode, linkMode, format, depth, audio, frames, reasons }] of outputs.entries()) {
    const sound = audio ? `${audio.channels} channels at ${audio.sampleRate} Hz` : 'no audio';
    yield `${at(startMs)}${mode}, ${linkMode.toUpperCase()}, ${format} ${depth}-bit, ${sound}, ${plural(frames, 'frame')}`;
    if (String(reasons) !== String(outputs[index - 1]?.reasons)) yield* reasons.map((reason) => `${INDENT}  ${reason}`);
  }
}

function* eventRows({ type, node, timeMs, interrupted, sinks }: SidebandReport['events'][number]): Generator<string> {
  const after = (what: string, ms: number | null): string =>
    ms === null ? `no ${what}` : `${what} after ${ms.toFixed(1)} ms`;
  const results = sinks.map(
    ({ name, pictureMs, soundMs }) => `${name}: ${after('picture', pictureMs)}, ${after('sound', soundMs)}`,
  );
  yield `${at(timeMs)}${`${type} ${node}`.padEnd(20)} ${interrupted ? results.join('; ') : 'the source did not notice'}`;
}

function* passThroughRows({
  name,
  frames,
  reconfigurations,
  leds,
}: SidebandReport['passThroughs'][number]): Generator<string> {
  const led = (isOn: boolean): string => (isOn ? 'on' : 'off');
  const rates = reconfigurations.map(
    ({ tmdsClockHz, oversampling }) =>
      `${Number((tmdsClockHz / 1e6).toFixed(3))}${oversampling > 1 ? ` (oversampled ×${oversampling})` : ''}`,
  );
  yield `${name} passes through`;
  yield `  frames   ${Object.entries(frames)
    .map(([what, count]) => `${count} ${what}`)
    .join(', ')}`;
  yield `  clocks   ${rates.join(', ')} MHz`;
  yield `  LEDs     RX lock ${leds.rxLocked.map(led).join(' ')}; RX oversampling ${led(leds.rxOversampling)}; TX oversampling ${led(leds.txOversampling)}`;
}

function* cecRows({
  devices,
  frames,
  settledUs,
  activeSource,
  onScreen,
}: NonNullable<SidebandReport['cec']>): Generator<string> {
  yield `CEC: active source ${activeSource ?? 'none'}; on screen ${onScreen ?? 'nothing'}`;
  for (const { name, physicalAddress, logicalAddress, power } of devices) {
    yield `  ${physicalAddress}  address ${String(logicalAddress).padEnd(4)}${power.padEnd(9)}${name}`;
  }
  const later = frames.filter(({ startUs }) => startUs >= settledUs);
  for (const { startUs, device, bytes, message, outcome } of later.slice(0, MAX_CEC_FRAMES)) {
    yield `${at((startUs - settledUs) / 1000)}${device}: ${message} (${bytes})${outcome === 'ok' ? '' : `, ${outcome}`}`;
  }
  if (later.length > MAX_CEC_FRAMES) yield `${INDENT}and ${later.length - MAX_CEC_FRAMES} more`;
}

function* heacRows({ arc, hecActive }: NonNullable<SidebandReport['heac']>, settledUs: number): Generator<string> {
  yield `HEAC: Ethernet channel ${hecActive.length > 0 ? `active on ${hecActive.join(', ')}` : 'not active'}`;
  for (const { from, to, startUs, endUs, framesSent, framesMatched } of arc) {
    const length = endUs === null ? 'to the end' : `for ${((endUs - startUs) / 1000).toFixed(1)} ms`;
    yield `${at((startUs - settledUs) / 1000)}ARC from ${from} to ${to} ${length}; ${framesMatched} of its first ${framesSent} frames match`;
  }
}

export function sidebandRows({ senders, events, passThroughs, cec, heac }: SidebandReport): string[] {
  return [
    ...senders.map((sender) => [...senderRows(sender)]),
    ['events', ...events.flatMap((event) => [...eventRows(event)])],
    ...passThroughs.map((passThrough) => [...passThroughRows(passThrough)]),
    ...(cec ? [[...cecRows(cec)]] : []),
    ...(cec && heac ? [[...heacRows(heac, cec.settledUs)]] : []),
  ].flatMap((section) => [...section, '']);
}
