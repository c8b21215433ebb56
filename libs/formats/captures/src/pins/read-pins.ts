// Reads a cable's slow pins from a waveform. It is a pass of its own over the file, since they need no clock.
import { statSync } from 'node:fs';
import { suggest } from '@hdmi-lab/phrasing';
import { isDdcAddress, PIN_NAMES, PinDecoder, type HeardPins, type PinLevels, type PinName } from '@hdmi-lab/sideband';
import { deriveSource, inputError, openByteSource, type ByteSource } from '../byte-source';
import { convertFst, fst } from '../formats/fst';
import { vcd } from '../formats/vcd';
import { UNKNOWN, type Variable, type Waveform } from '../signals/waveform';
import { asUtf8, textOf } from '../text-source';
import { readVcd } from '../vcd/scanner';

/** The signal of each pin that the user has named. */
export type PinSignals = Partial<Record<PinName, string>>;

export interface RecordedPins extends HeardPins {
  readonly signals: PinSignals;
  /** Whether the file has too little else to hold TMDS lanes. */
  readonly isAll: boolean;
}

const leafOf = ({ name }: Variable): string => name.slice(name.lastIndexOf('.') + 1);

/** A name such as `scl`, `HDMI_TX_SCL` or `ddc_scl_io`: one that says HDMI or DDC, and then the nearest to the top. */
function guess(pin: PinName, lines: readonly Variable[]): Variable | undefined {
  const pattern = new RegExp(`(^|[^a-z])(ddc|hdmi)?${pin}(_?(io|pin|line))?$`, 'i');
  const rank = (line: Variable): number => (/hdmi|ddc/i.test(leafOf(line)) ? 0 : 1000) + line.name.split('.').length;
  return lines.filter((line) => pattern.test(leafOf(line))).sort((a, b) => rank(a) - rank(b))[0];
}

function choose(source: ByteSource, { variables }: Waveform, stated: PinSignals): Map<PinName, Variable> {
  const lines = variables.filter(({ width }) => width === 1);
  const named = (name: string): Variable => {
    const found =
      lines.find((line) => line.name === name) ??
      lines.find((line) => `.${line.name}`.toLowerCase().endsWith(`.${name.toLowerCase()}`));
    if (!found) throw inputError(source, `it has no signal "${name}" of one bit.${suggest(name, lines.map(leafOf))}`);
    return found;
  };
  const chosen = new Map<PinName, Variable>();
  for (const pin of PIN_NAMES) {
    const line = stated[pin] === undefined ? guess(pin, lines) : named(stated[pin]);
    if (line) chosen.set(pin, line);
  }
  if (chosen.has('scl') !== chosen.has('sda')) {
    if (stated.scl ?? stated.sda) throw inputError(source, 'DDC needs both scl and sda; name the other with --pins');
    for (const pin of ['scl', 'sda'] as const) chosen.delete(pin);
  }
  return chosen;
}

async function decode(waveform: Waveform, chosen: ReadonlyMap<PinName, Variable>, tickUs: number): Promise<HeardPins> {
  const pinsBySlot = new Map([...chosen].map(([pin, { slots }]) => [slots[0], pin]));
  const decoder = new PinDecoder([...chosen.keys()]);
  // A line that nothing drives is pulled up, but HPD is pulled down.
  const resting: PinLevels = { scl: 1, sda: 1, cec: 1, hpd: 0, arc: 0 };
  const levels = { ...resting };
  let [now, endTime] = [NaN, 0];
  waveform.keepOnly(new Set(pinsBySlot.keys()));
  for await (const changes of waveform.changes) {
    for (let index = 0; index < changes.count; index++) {
      const pin = pinsBySlot.get(changes.slots[index]);
      if (pin === undefined) continue;
      if (changes.times[index] > now) decoder.change(now * tickUs, levels);
      now = changes.times[index];
      levels[pin] = changes.values[index] === UNKNOWN ? resting[pin] : changes.values[index];
    }
    endTime = changes.endTime;
  }
  decoder.change(now * tickUs, levels);
  return decoder.finish(endTime * tickUs);
}

async function readFrom(source: ByteSource, stated: PinSignals, isAsked: boolean): Promise<RecordedPins | undefined> {
  const giveUp = (reason: string): undefined => {
    if (isAsked) throw inputError(source, reason);
    return undefined;
  };
  const head = { bytes: source.head, text: textOf(source.head) };
  if (!vcd.recognizes(head) && !fst.recognizes(head)) return giveUp('the pins are read only from VCD and FST files');
  const waveform = await readVcd(
    await (vcd.recognizes(head) ? asUtf8(source) : deriveSource(source, convertFst(source))),
  );
  const chosen = choose(source, waveform, stated);
  if (chosen.size === 0)
    return giveUp(`no signal is named like ${PIN_NAMES.join(', ')}; name them with --pins, as in scl=D0,sda=D1`);
  if (waveform.secondsPerTick === undefined)
    return giveUp('it has no $timescale, and the pins cannot be read without time');

  const { ddc, findings, ...rest } = await decode(waveform, chosen, waveform.secondsPerTick * 1e6);
  const others = waveform.variables.filter(
    ({ slots }) => ![...chosen.values()].some((line) => line.slots[0] === slots[0]),
  );
  const isAll = others.reduce((bits, { width }) => bits + width, 0) < 3;
  // A design may have another I²C bus of the same names, as for an audio codec.
  const isOtherBus = !isAsked && !isAll && !ddc?.accesses.some(({ address }) => isDdcAddress(address));
  const signals = Object.fromEntries([...chosen].map(([pin, { name }]) => [pin, name]));
  if (!isOtherBus) return { ...rest, ddc, findings, signals, isAll };
  return {
    ...rest,
    findings: findings.filter(({ rule }) => !rule.startsWith('ddc.')),
    signals: { ...signals, scl: undefined, sda: undefined },
    isAll,
  };
}

/** Undefined if the file has none. With `isAsked`, that is an error. */
export async function readPins(path: string, stated: PinSignals, isAsked: boolean): Promise<RecordedPins | undefined> {
  // A pipe can be read only once, and then its lanes come first.
  if (!isAsked && !statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const source = await openByteSource(path);
  try {
    return await readFrom(source, stated, isAsked);
  } finally {
    source.close();
  }
}
