// The harness's program for a receiver: the link in, and pixels, sound and packets out.
import { LabError } from '@hdmi-lab/errors';
import { componentsOf } from '@hdmi-lab/binding';
import { split, type Bits, type VideoBinding } from '@hdmi-lab/design';
import { PIXEL_DE, PIXEL_HSYNC, PIXEL_LOCKED, PIXEL_VSYNC } from '@hdmi-lab/device-protocol';
import { placed, watched, type Field, type Program, type Statement } from '@hdmi-lab/harness';
import { SYMBOL_BITS } from '@hdmi-lab/tmds';
import { playsOnOwnClock } from '../audio-format';
import { linkDepthOf } from '../settings';
import { Bench, drivenList, watchedList, type BenchSetup } from './bench';
import { bytesOf, leftJustified, linkFieldsOf, slotOf } from './fields';
import { addSlowPins } from './slow-pins';
import { addPlayback, channelFieldsOf } from './sound';

/** The kinds of event, by their numbers. */
export const EVENTS = ['audio', 'packet', 'fields'] as const;
/** What an event of the kind `fields` holds. */
export const SHOWN_FIELDS = ['vic', 'format', 'n', 'cts'] as const;

/** In 4:2:2, lane 0 has what luma and chroma have below their top eight bits. */
function lanesOfPixel([blue, green, red]: Bits[], video: VideoBinding): Field {
  const nibbles = video.luma
    ? [green, red].map((bits, place) => [4 * place, leftJustified(bits, 12).slice(0, 4)] as const)
    : [];
  return placed([0, bytesOf([blue, green, red], 0)], ...nibbles);
}

/** What a receiver's components have below the depth on the link is its own business. */
const lowBytesOf = (components: readonly Bits[], depth: number): Field =>
  bytesOf(components, 1).map((bit, place) => (place % 8 < 16 - depth ? undefined : bit));

function checkDepth({ wiring, settings, description }: BenchSetup, components: readonly Bits[]): void {
  const { depth } = settings;
  const { clocks, video } = wiring;
  const bits = Math.min(...components.map(({ length }) => length || Infinity));
  if (bits < depth)
    throw new LabError('input', `a receiver is sent ${depth} bits a component, and its ports have only ${bits}`);
  const hasBoth = ['pixel', 'tmds'].every((base) => clocks.some(({ rate }) => rate.of === base && rate.times <= 1));
  if (linkDepthOf(settings) > 8 && !hasBoth && description.plls.length === 0 && !(video && video.enable))
    throw new LabError(
      'input',
      'in deep color, pixels are slower than characters. Say which clock is which, as in --clock clk_link=tmds ' +
        '--clock clk_video=pixel, or name the output that marks the clocks with a pixel as `video.enable` in a binding',
    );
}

/** In deep color each pixel is recorded as two words: its top bytes with the flags, and then its low bytes. */
export function receiverProgram(setup: BenchSetup, more: readonly Statement[] = []): Program {
  const bench = new Bench(setup);
  const { wiring, settings } = setup;
  const depth = linkDepthOf(settings);
  const { index, link, laneBits } = wiring;
  const video = wiring.video as VideoBinding;
  const [audio, packets] = [wiring.audio || {}, wiring.packets || {}];
  const flags = [
    [PIXEL_DE, video.de],
    [PIXEL_HSYNC, video.hsync],
    [PIXEL_VSYNC, video.vsync],
    [PIXEL_LOCKED, video.locked],
  ] as const;
  const pixels = componentsOf(index, video);
  checkDepth(setup, pixels[0]);
  const slots = pixels.flatMap((components, slot) => [
    placed(
      [0, lanesOfPixel(components, video)],
      ...flags.map(([flag, name]) => [Math.log2(flag), slotOf(bench.bits(name), slot)] as const),
    ),
    ...(depth > 8 ? [lowBytesOf(components, depth)] : []),
  ]);
  const symbols = depth > 8 || video.enable ? Math.ceil(laneBits / SYMBOL_BITS) : pixels.length;
  const wordClock = bench.clockAt({ of: 'tmds', times: 1 / symbols });
  const pixelClock = video.enable ? wordClock : bench.clockAt({ of: 'pixel', times: 1 / pixels.length });
  bench.add('record', pixelClock, watched(bench.bits(video.enable)), watchedList(slots));

  const bodies = (packets.subpackets ?? []).flatMap((name) => bench.bits(name));
  const subpackets =
    bodies.length === 0 ? [] : split(bodies, 4).flatMap((bits) => [bits.slice(0, 32), bits.slice(32, 56)]);
  const strobe = playsOnOwnClock(wiring) ? undefined : audio.strobe;
  if (playsOnOwnClock(wiring)) addPlayback(bench, audio);
  const events: Record<(typeof EVENTS)[number], [strobe: string | undefined, fields: Field[]]> = {
    audio: [strobe, strobe ? [bench.bits(audio.channel), ...channelFieldsOf(bench)] : []],
    packet: [packets.valid, packets.valid ? [bench.bits(packets.header).slice(0, 24), ...subpackets] : []],
    fields: [undefined, SHOWN_FIELDS.map((key) => bench.bits({ ...audio, ...packets }[key]))],
  };
  const recorded = EVENTS.flatMap((kind) => [watched(bench.bits(events[kind][0])), ...watchedList(events[kind][1])]);
  bench.add('events', wordClock, symbols, EVENTS.length, recorded);

  const negatives = link.negatives ? linkFieldsOf(wiring, link.negatives, true) : [];
  const lanes = linkFieldsOf(wiring, link.lanes).map((field, slot) =>
    Array.from(field, (bit, place) => [bit ?? [], negatives[slot]?.[place] ?? []].flat()),
  );
  bench.add(
    'feed',
    bench.clockAt({ of: 'tmds', times: SYMBOL_BITS / laneBits }),
    drivenList(lanes),
    Math.min(laneBits, SYMBOL_BITS),
  );
  addSlowPins(bench);
  for (const statement of more) bench.add(...statement);
  return bench.finish();
}
