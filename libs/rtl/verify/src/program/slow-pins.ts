// The part of a harness's program for DDC, hot plug, CEC and the audio return channel.
import type { Bits, WireBinding } from '@hdmi-lab/design';
import { driven, watched, type Statement } from '@hdmi-lab/harness';
import { drawTransaction, SCDC, SCDC_ADDRESS, TMDS_CONFIG } from '@hdmi-lab/sideband';
import { hasClockRatio40, isScrambled } from '../settings';
import type { Bench } from './bench';

/** It times HPD and samples CEC, whose tolerances are twenty of its periods. */
const SLOW_CLOCK_HZ = 100e3;
/** Before the first write to SCDC, and after the last. */
const SCDC_PAUSE_US = 100;

/** What the design does to an open-drain wire, and where it reads it. The lab drives an `inout` pin if it `pulls` too. */
function wireOf(bench: Bench, { pin, out, enable, in: input }: WireBinding, pulls: boolean): Statement {
  if (!pin) return [watched(bench.bits(out)), watched(bench.bits(enable)), driven(bench.bits(input)), 0];
  // A pin's level is another signal to the harness than what it drives onto the pin.
  const level: Bits = bench.bits(pin).map((bit) => ({ ...bit, signal: { ...bit.signal } }));
  return [watched(level), watched(), driven(pulls ? bench.bits(pin) : []), 1];
}

/** Tells a receiver of a link of HDMI 2.0, as a source does before it starts one. Any other finds the bus idle. */
function writeScdc(bench: Bench, scl: WireBinding, sda: WireBinding): void {
  const { settings } = bench.setup;
  const wires = [scl, sda].flatMap((wire) => bench.bits(wire.pin ?? wire.in));
  bench.add('set', driven(wires), 0b11);
  const config =
    (isScrambled(settings) ? TMDS_CONFIG.scramble : 0) | (hasClockRatio40(settings) ? TMDS_CONFIG.clockRatio40 : 0);
  if (config === 0) return;
  const changes = [{ timeUs: 0, levels: 0b11 }];
  let freeUs = SCDC_PAUSE_US;
  for (const write of [
    [SCDC.sourceVersion, 1],
    [SCDC.tmdsConfig, config],
  ])
    freeUs = drawTransaction(
      { messages: [{ address: SCDC_ADDRESS, write }], nakAddress: null, data: new Uint8Array(0) },
      freeUs,
      (timeUs, clock, data) => changes.push({ timeUs, levels: clock | (data << 1) }),
    );
  changes.forEach(({ timeUs, levels }, at) =>
    bench.prepare(wires, levels, (changes.at(at + 1)?.timeUs ?? freeUs + SCDC_PAUSE_US) - timeUs),
  );
}

export function addSlowPins(bench: Bench): void {
  const { wiring } = bench.setup;
  const { role, cec, arc } = wiring;
  const { scl, sda, hpd, hotPlug } = wiring.ddc || {};
  const slowClock = (): number => bench.clockAt({ of: 'hz', times: SLOW_CLOCK_HZ });
  if (hpd) bench.release(bench.bits(hpd), 1);
  if (hotPlug) {
    const clocks = [hotPlug.atMs, hotPlug.atMs + hotPlug.lowMs].map((ms) => Math.floor((ms * SLOW_CLOCK_HZ) / 1000));
    bench.add('plug', slowClock(), driven(bench.bits(hpd)), clocks);
  }
  if (scl && sda && role === 'receiver') writeScdc(bench, scl, sda);
  else if (scl && sda) bench.add('ddc', ...wireOf(bench, scl, false), ...wireOf(bench, sda, true));
  if (cec) bench.add('cec', slowClock(), ...wireOf(bench, cec, true), 1e6 / SLOW_CLOCK_HZ);
  if (arc) bench.add('edges', watched(bench.bits(arc).slice(0, 1)));
}
