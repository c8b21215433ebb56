// The ports on which sound goes into a transmitter, or comes out of a receiver.
import { LabError } from '@hdmi-lab/errors';
import type { AudioBinding, Bits, SignalIndex } from '@hdmi-lab/design';
import {
  bitsIn,
  defined,
  familiesOf,
  isOneBit,
  plainName,
  question,
  sliceOf,
  type Direction,
  type FreePorts,
  type Port,
} from './ports';

export const IS_AUDIO = /aud|pcm|snd|sound|sample|i2s|dsd|(^|_)(left|right|acr|cts|fs|mclk|bclk|lrclk|lrck)(_|$)/;
const DSD = /dsd/;
const CLOCK = /clk|clock|fs$/;
const STROBE = /(valid|vld|strobe|stb|clk_?en|tick|write|new|push|_(de|we|wr|ce))$/;
const FORMAT_FLAG = /hbr|no[nt]_?pcm|compressed|one_?bit|dsd_en/;
const WORD_SELECT = /lr_?cl?k|(^|_)(ws|wclk|lr|wordsel(ect)?)$/;
const BIT_CLOCK = /(^|_)(b_?cl?k|bit_?clk|s_?cl?k)$/;
const I2S_DATA = /(^|_)(sd|sdi|sdin|sdat|sdata|sdout)_?\d?$|(i2s|aud|audio)_?(d|din|dat|data)?_?\d?$/;
const SAMPLE_WIDTHS = { min: 8, max: 32 };
/** A bus of whole frames, and the channels in it. */
const FRAME_BUSES: Readonly<Record<number, number>> = { 32: 2, 40: 2, 48: 2, 64: 2, 56: 2, 128: 8, 192: 8, 224: 8 };

export function channelsOf(index: SignalIndex, { channels = [] }: AudioBinding): Bits[] {
  const found = channels.flatMap((reference) => index.elements(reference));
  const isSample = ({ length }: Bits): boolean => length >= SAMPLE_WIDTHS.min && length <= SAMPLE_WIDTHS.max;
  if (found.length <= 8 && (found.every(isSample) || found.every(({ length }) => length === 1))) return found;
  throw new LabError(
    'input',
    `audio.channels must be up to 8 signals of ${SAMPLE_WIDTHS.min} to ${SAMPLE_WIDTHS.max} bits, or of one bit for DSD`,
  );
}

function findI2s(free: FreePorts, direction: Direction, stated: AudioBinding): AudioBinding | undefined {
  const either = (key: 'select' | 'clock', name: RegExp): string | undefined =>
    stated[key] ??
    free.takeOne(`audio.${key}`, 'in', name, isOneBit) ??
    free.takeOne(`audio.${key}`, 'out', name, isOneBit);
  const lines =
    stated.data ??
    free
      .find(direction, I2S_DATA, (port) => bitsIn(port) <= 4)
      .map(({ reference }) => reference)
      .sort();
  const select = lines.length > 0 ? either('select', WORD_SELECT) : undefined;
  if (!select) return undefined;
  const clock = either('clock', BIT_CLOCK) ?? either('clock', /(i2s|aud|audio)_?clk/);
  if (!clock)
    throw question("which port is I2S's bit clock?", [], 'Name it as `audio.clock` in a binding: --bind FILE.');
  return { data: free.take(lines), select, clock };
}

/** A line for each channel, or a bus or array of them. */
function findDsdLines(free: FreePorts, direction: Direction): string[] | undefined {
  const isData = ({ name }: Port): boolean => /dsd_?(d|dat|data|din|dout|ch)?_?(l|r|left|right|\d)?$/.test(name);
  const ports = free.find(direction, DSD, (port) => isData(port) && port.width < SAMPLE_WIDTHS.min);
  const lines = ports
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((port) =>
      port.width === 1 ? port.reference : Array.from({ length: port.width }, (_, bit) => sliceOf(port, bit)),
    );
  return ports.reduce((sum, port) => sum + bitsIn(port), 0) >= 2 ? free.take(lines) : undefined;
}

function findChannels(free: FreePorts, direction: Direction, fits: (port: Port) => boolean): string[] | undefined {
  const isSample = ({ name, width }: Port): boolean =>
    width >= SAMPLE_WIDTHS.min && !/(^|_)(n|cts|rate|freq|status|info\w*|ai)$/.test(name);
  const ports = free.find(direction, /./, (port) => isSample(port) && fits(port));
  const isNamed = ({ name }: Port): boolean => IS_AUDIO.test(name);
  const numbered = [8, 6, 4, 2]
    .map((count) => familiesOf(ports.filter(isNamed), [...'01234567'.slice(0, count)]))
    .find(({ length }) => length > 0);
  const families = [
    ...familiesOf(ports, ['left', 'right']),
    ...familiesOf(ports.filter(isNamed), ['l', 'r']),
    ...(numbered ?? []),
  ];
  const singles = ports.filter((port) => isNamed(port) && !families.flat().includes(port));
  const found = [
    ...families.map((family) => family.map(({ reference }) => reference)),
    ...singles.flatMap((port) => {
      const count = port.elements.length === 1 && FRAME_BUSES[port.width];
      if (!count) return port.width <= SAMPLE_WIDTHS.max ? [[port.reference]] : [];
      return [
        Array.from({ length: count }, (_, channel) =>
          sliceOf(port, (channel * port.width) / count, port.width / count),
        ),
      ];
    }),
  ];
  if (found.length > 1)
    throw question(
      'which ports have the sound?',
      found.map(String),
      'Name them as `audio.channels` in a binding: --bind FILE.',
    );
  return free.take(found.at(0));
}

/** `direction` is that of the samples. The audio clock is left to be bound with the other clocks. */
export function bindAudio(
  free: FreePorts,
  direction: Direction,
  stated: AudioBinding,
  isOneBitAudio: boolean,
): AudioBinding | false {
  const take = (
    key: keyof AudioBinding,
    from: Direction,
    name: RegExp,
    fits: (port: Port) => boolean,
  ): string | undefined => (stated[key] as string | undefined) ?? free.takeOne(`audio.${key}`, from, name, fits);
  const isAcrValue = (port: Port): boolean => bitsIn(port) >= 12 && bitsIn(port) <= 32;
  const acr = {
    n: take('n', direction, /(^|_)n(_val(ue)?)?$/, isAcrValue),
    cts: take('cts', direction, /(^|_)cts(_val(ue)?)?$/, isAcrValue),
    acr: direction === 'in' ? take('acr', 'in', /acr(_(stb|strobe|req|valid|send))?$/, isOneBit) : undefined,
  };
  const isOfDsd = ({ name }: Port): boolean => DSD.test(name);
  const findDsd = (): string[] | undefined => findDsdLines(free, direction) ?? findChannels(free, direction, isOfDsd);
  const chosen = stated.channels ?? (isOneBitAudio && !stated.data ? findDsd() : undefined);
  const findPcm = (): string[] | undefined => findChannels(free, direction, (port) => !isOfDsd(port));
  // A receiver that has both shows more of each sample on its parallel ports.
  const parallel = chosen ?? (direction === 'out' && !stated.data ? findPcm() : undefined);
  const i2s = parallel ? undefined : findI2s(free, direction, stated);
  if (i2s) return { ...defined({ ...i2s, ...acr }), ...stated };

  const channels = parallel ?? findPcm() ?? findDsd();
  if (!channels) return acr.n ? defined(acr) : false;
  // A design that has ports for PCM and for DSD has a clock or a strobe for each.
  const isDsd = DSD.test(plainName(channels[0]));
  const hasOwnFlags = free.find(undefined, DSD, ({ name }) => CLOCK.test(name) || STROBE.test(name)).length > 0;
  const isFlag = (port: Port): boolean =>
    isOneBit(port) &&
    IS_AUDIO.test(port.name) &&
    !FORMAT_FLAG.test(port.name) &&
    isOfDsd(port) === (isDsd && hasOwnFlags);
  const hasClock = free.find('in', CLOCK, isFlag).length > 0;
  const strobe =
    take('strobe', direction, STROBE, isFlag) ??
    (hasClock ? undefined : take('strobe', direction, /_en(able)?$/, isFlag));
  const isWordClock = (port: Port): boolean => isFlag(port) && !/mclk/.test(port.name);
  const needsClock = direction === 'in' ? isDsd && hasOwnFlags : !strobe;
  const found = {
    channels,
    clock: needsClock
      ? (take('clock', 'in', CLOCK, isWordClock) ?? take('clock', 'out', CLOCK, isWordClock))
      : undefined,
    strobe,
    request:
      direction === 'in' && !strobe && !hasClock
        ? take('request', 'out', /req|ready|next|rd|read|ack/, isFlag)
        : undefined,
    channel:
      direction === 'out'
        ? take('channel', 'out', /ch(an|annel)?$/, (port) => IS_AUDIO.test(port.name) && bitsIn(port) <= 3)
        : undefined,
  };
  if (direction === 'out' && !strobe && !found.clock)
    throw question(
      'which output is high for one clock with each audio sample?',
      [],
      "Name it as `audio.strobe` in a binding, or name the samples' own `audio.clock`, or say `audio: false`.",
    );
  return { ...defined({ ...found, ...acr }), ...stated };
}
