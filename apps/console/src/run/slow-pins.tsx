import type { Report } from '@hdmi-lab/verdict';
import type { VNode } from 'preact';
import { grouped } from '../ui/format';
import { Card, Facts, Table } from '../ui/parts';

const MAX_SHOWN_DIGITS = 32;
const ms = (timeUs: number): string => `${(timeUs / 1000).toFixed(3)} ms`;

/** What a recording or a design had on DDC, CEC, HPD and ARC, or what a scenario's devices said over CEC. */
export function SlowPins({ report: { pins, sideband } }: { report: Report }): VNode | null {
  const { ddc, hpd, arc } = pins ?? {};
  const cec = pins?.cec ?? sideband?.cec;
  if (!pins && !cec) return null;
  const sessions = sideband?.heac?.arc.map(
    ({ from, to, framesSent, framesMatched }) => `${from} to ${to}: ${framesMatched} of ${framesSent} frames match`,
  );
  const facts = {
    'DDC reads and writes': ddc && grouped(ddc.accessCount),
    'HDCP authentication': ddc?.hdcp,
    'HPD pulses': hpd?.pulses,
    'Audio return channel': arc
      ? `${grouped(arc.frames)} frames${arc.sampleRateHz ? ` at ${arc.sampleRateHz} Hz` : ''}`
      : sessions?.join('; ') || undefined,
    'Ethernet channel': sideband?.heac?.hecActive.join(', ') || undefined,
  };
  const accesses = ddc?.accesses.map(({ timeUs, direction, meaning, data }) => [
    ms(timeUs),
    direction,
    meaning,
    data.length > MAX_SHOWN_DIGITS ? `${data.length / 2} bytes` : <code>{data}</code>,
  ]);
  const frames = cec?.frames.map(({ startUs, message, bytes, outcome }) => [
    ms(startUs),
    message,
    <code>{bytes}</code>,
    outcome,
  ]);
  return (
    <Card title="DDC, CEC and HEAC">
      <Facts facts={facts} />
      {!!accesses?.length && <Table head={['At', 'DDC', 'Of', 'Data']} rows={accesses} />}
      {!!frames?.length && <Table head={['At', 'CEC message', 'Bytes', 'Outcome']} rows={frames} />}
    </Card>
  );
}
