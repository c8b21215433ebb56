// The harness's program for a transmitter: pixels and sound in, and the link out.
import { recommendedN, TICKS_PER_SAMPLE } from '@hdmi-lab/audio';
import { ratio } from '@hdmi-lab/ratios';
import { channelsOf, componentsOf, I2S_SLOT_BITS, kindOf } from '@hdmi-lab/binding';
import { type AudioBinding, type Bits, type ClockRate, type DdcBinding, type VideoBinding } from '@hdmi-lab/design';
import { driven, placed, watched, type Program, type Statement } from '@hdmi-lab/harness';
import { SYMBOL_BITS } from '@hdmi-lab/tmds';
import { fieldsOf, hTotalOf, linkModeOf, type VideoMode } from '@hdmi-lab/video';
import { tmdsHzOf } from '../settings';
import { Bench, drivenList, FIRST_RISE_PS, watchedList, type BenchSetup } from './bench';
import { bytesOf, leftJustified, linkFieldsOf, slotOf } from './fields';
import { rasterRuns, runBefore } from './raster-runs';

export interface Sampling {
  readonly periodPs: number;
  readonly originPs: number;
}

export interface TransmitterOptions {
  readonly seed: number;
  /** Characters in a message. */
  readonly blockCharacters: number;
  /** How many characters pass before the link is judged. */
  readonly settlingCharacters: number;
  /** That of an earlier run, to sample at the very same instants. */
  readonly sampling?: Sampling;
  readonly more?: readonly Statement[];
}

/** For a PLL to lock and the lab to see the link start, and then lines for a sink to measure. */
const LEAD = { pixels: 8192, lines: 12 };

function addVideo(bench: Bench, video: VideoBinding, { seed, settlingCharacters }: TransmitterOptions): void {
  const { wiring, settings } = bench.setup;
  const slots = componentsOf(wiring.index, video);
  const clock = bench.clockOf(video.clock, { of: 'pixel', times: 1 / slots.length });
  const pixels = ([0, 1] as const).flatMap((byte) => drivenList(slots.map((components) => bytesOf(components, byte))));
  const kind = kindOf(video);
  if (kind === 'request')
    return bench.add(kind, clock, pixels, seed, settings.latency, watched(bench.bits(video.request)));
  if (kind === 'counters') {
    const counters = [video.x, video.y].map((name) => watched(bench.bits(name).slice(0, 32)));
    return bench.add(
      kind,
      clock,
      pixels,
      seed,
      settings.latency,
      counters,
      settings.origin.map((start) => start >>> 0),
    );
  }
  const mode = linkModeOf(settings.mode as VideoMode, settings.format);
  if (kind === 'stream') {
    const marks = placed(
      ...[video.valid, video.first, video.last, video.lastLine].map(
        (name, place) => [place, bench.bits(name).slice(0, 1)] as const,
      ),
    );
    return bench.add(
      kind,
      clock,
      pixels,
      watched(bench.bits(video.ready)),
      driven(marks),
      seed,
      mode.hActive,
      mode.vActive * fieldsOf(mode),
    );
  }
  const flags = (
    settings.areSyncsSwapped ? [video.de, video.vsync, video.hsync] : [video.de, video.hsync, video.vsync]
  ).map((name) => bench.bits(name));
  const controls = slots.map((_, slot) =>
    placed(...flags.map((bits, place) => [place, bits.length > 1 || slot === 0 ? slotOf(bits, slot) : []] as const)),
  );
  const runs = rasterRuns(mode, settings.syncs);
  let first = runBefore(runs, settlingCharacters + LEAD.pixels + LEAD.lines * hTotalOf(mode));
  // From the start of a line, where a clock's pixels are sure to start too.
  const isInHsync = (at: number): boolean => ((runs[at][1] ^ runs[0][1]) & 2) === 0;
  while (!isInHsync(first)) first--;
  bench.add('set', driven(controls[0]), runs[runs.length - 1][1] & ~1);
  bench.add(kind, clock, pixels, drivenList(controls), seed, mode.repetition, first, runs.length, runs.flat());
}

function addAudio(bench: Bench, audio: AudioBinding, seed: number): void {
  const { wiring, settings } = bench.setup;
  const { sampleRateHz } = settings;
  const tmdsHz = tmdsHzOf(settings);
  const n =
    recommendedN(ratio(Math.round(tmdsHz)), sampleRateHz) || Math.round((TICKS_PER_SAMPLE * sampleRateHz) / 1000);
  bench.add('set', driven(bench.bits(audio.n)), n);
  bench.add('set', driven(bench.bits(audio.cts)), Math.round((tmdsHz * n) / (TICKS_PER_SAMPLE * sampleRateHz)));

  const onPixelClock: ClockRate = { of: 'pixel', times: 1 / ((wiring.video && wiring.video.perClock) || 1) };
  const otherwise = (audio.strobe ?? audio.request) ? onPixelClock : ({ of: 'audio', times: 1 } as const);
  const clock = bench.clockOf(audio.clock, otherwise);
  const share = sampleRateHz / bench.hzOf(bench.rateOf(audio.clock) ?? otherwise);
  if (audio.acr) bench.add('pulse', clock, driven(bench.bits(audio.acr)), (share * TICKS_PER_SAMPLE) / n);
  if (audio.data) {
    const select = bench.bits(audio.select);
    const isOurs = select[0].signal.direction === 'in';
    const lines = audio.data.flatMap((name) => bench.bits(name)).map((bit) => [bit]);
    const slotBits = bench.rateOf(audio.clock) ? Math.round(0.5 / share) : I2S_SLOT_BITS;
    bench.add('i2s', clock, drivenList(lines), seed, (isOurs ? driven : watched)(select), isOurs ? slotBits : 0);
  } else if (audio.channels) {
    const channels = channelsOf(wiring.index, audio).map((bits) => leftJustified(bits, 24));
    bench.add(
      'samples',
      clock,
      drivenList(channels),
      seed,
      watched(bench.bits(audio.request)),
      driven(bench.bits(audio.strobe)),
      share,
    );
  }
}

function addDdc(bench: Bench, { scl, sda, hpd }: DdcBinding): void {
  bench.release(bench.bits(hpd), 1);
  if (!scl || !sda) return;
  // A pin's level is another signal to the harness than what it drives onto the pin.
  const levelOf = (pin: string): Bits => bench.bits(pin).map((bit) => ({ ...bit, signal: { ...bit.signal } }));
  const wires = [scl, sda].flatMap((wire) =>
    wire.pin
      ? [watched(levelOf(wire.pin)), watched(), wire === sda ? driven(bench.bits(wire.pin)) : driven()]
      : [watched(bench.bits(wire.out)), watched(bench.bits(wire.enable)), driven(bench.bits(wire.in))],
  );
  bench.add('ddc', wires, Number(sda.pin !== undefined));
}

/** Words are sampled by their clock where the lab drives it. Otherwise their own changes show the rate. */
function samplingOf({ wiring, settings, description }: BenchSetup): Sampling {
  const isOnOurClock =
    wiring.laneBits >= SYMBOL_BITS &&
    description.plls.length === 0 &&
    !wiring.clocks.some(({ rate }) => rate.of === 'board');
  const periodPs = isOnOurClock ? (1e12 * wiring.laneBits) / SYMBOL_BITS / tmdsHzOf(settings) : 0;
  return { periodPs, originPs: FIRST_RISE_PS + 0.75 * periodPs };
}

export function transmitterProgram(setup: BenchSetup, options: TransmitterOptions): Program {
  const bench = new Bench(setup);
  const { wiring } = setup;
  const { link, video, audio, ddc, laneBits } = wiring;
  if (video) addVideo(bench, video, options);
  if (audio) addAudio(bench, audio, options.seed);
  if (ddc) addDdc(bench, ddc);
  const { periodPs, originPs } = options.sampling ?? samplingOf(setup);
  const isSerial = laneBits === 1;
  bench.add(
    'link',
    watchedList(linkFieldsOf(wiring, link.lanes)),
    watched(isSerial && link.negatives ? linkFieldsOf(wiring, link.negatives)[0] : []),
    watched(isSerial ? bench.bits(link.clock) : []),
    ...[Math.min(laneBits, SYMBOL_BITS), periodPs, originPs, options.blockCharacters],
  );
  for (const statement of options.more ?? []) bench.add(...statement);
  return bench.finish();
}
