// The harness's program for a transmitter: pixels and sound in, and the link out.
import { componentsOf, kindOf } from '@hdmi-lab/binding';
import type { VideoBinding } from '@hdmi-lab/design';
import { driven, placed, watched, type Program, type Statement } from '@hdmi-lab/harness';
import { SYMBOL_BITS } from '@hdmi-lab/tmds';
import { fieldsOf, hTotalOf, type VideoMode } from '@hdmi-lab/video';
import { rasterOf, tmdsHzOf } from '../settings';
import { Bench, drivenList, FIRST_RISE_PS, watchedList, type BenchSetup } from './bench';
import { bytesOf, clockFieldsOf, linkFieldsOf, slotOf } from './fields';
import { rasterRuns, runBefore } from './raster-runs';
import { addSlowPins } from './slow-pins';
import { addSound } from './sound';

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
  const mode = rasterOf(settings) as VideoMode;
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
  const { link, video, audio, laneBits } = wiring;
  if (video) addVideo(bench, video, options);
  if (audio) addSound(bench, audio, options.seed);
  addSlowPins(bench);
  const { periodPs, originPs } = options.sampling ?? samplingOf(setup);
  const isSerial = laneBits === 1;
  bench.add(
    'link',
    watchedList(linkFieldsOf(wiring, link.lanes)),
    watched(isSerial && link.negatives ? linkFieldsOf(wiring, link.negatives)[0] : []),
    watchedList(clockFieldsOf(wiring)),
    ...[Math.min(laneBits, SYMBOL_BITS), periodPs, originPs, options.blockCharacters],
  );
  for (const statement of options.more ?? []) bench.add(...statement);
  return bench.finish();
}
