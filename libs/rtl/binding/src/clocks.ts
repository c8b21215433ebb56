// Which input is which clock, and how their rates relate.
import { SAMPLE_RATES_HZ } from '@hdmi-lab/audio';
import { LabError } from '@hdmi-lab/errors';
import {
  CLOCK_OFF,
  parseClockRate,
  type AudioBinding,
  type Binding,
  type ClockBase,
  type ClockRate,
  type Description,
  type VideoBinding,
} from '@hdmi-lab/design';
import { IS_AUDIO } from './audio';
import { isNegativeOf, type LinkBinding } from './link';
import { isOneBit, plainName, question, type FreePorts } from './ports';

export interface BoundClock {
  readonly reference: string;
  readonly rate: ClockRate;
  /** As the user gave it. */
  readonly written?: string | number;
  /** It is a pin of a receiver's clock lane, whose rate falls to a quarter above 340 MHz. */
  readonly isClockLane?: boolean;
  /** For one that has no part in the link: the parameter that gave its rate, or else whether nothing did. */
  readonly parameter?: string;
  readonly isGuessed?: boolean;
}

export interface Clocking {
  readonly clocks: readonly BoundClock[];
  /** The rates that follow from those the user gave. */
  readonly statedHz: Partial<Record<ClockBase, number>>;
  readonly videoClock?: string;
  readonly audioClock?: string;
}

export interface ClockContext {
  readonly link: LinkBinding;
  readonly isReceiver: boolean;
  /** Bits that a lane takes or gives at once. */
  readonly laneBits: number;
  readonly video: VideoBinding | false;
  readonly audio: AudioBinding | false;
  /** Those that may state the rate of a clock which has no part in the link. */
  readonly parameters: Description['parameters'];
}

export const I2S_SLOT_BITS = 32;
const CLOCK = /clk|clock|osc|xtal|(^|_)ck$|(pcm|aud|audio)_?fs$/;
const NOT_A_CLOCK =
  /(en|ena|enable|ce|sel|ratio(_?40)?|ok|good|ready|valid|(^|_)lock|locked|rst|reset|rst_?n|reset_?n)$/;
const SERIAL = /x_?(5|10)|(5|10)_?x|(^|_)p5|ser|shift|bit|fast|(^|_)(hs|io|high|h)($|_)|ddr|sdr|^fclk/;
const PIXEL = /pix|pclk|pxl|(^|_)px|vid|vga|dot|rgb|(^|_)(low|slow|p|1x|x1)($|_)/;
const WORD = /(^|_)(ls|link|char|sym|symbol|word|tx|rx|core|par|parallel)($|_)/;
/** Clocks of other sound than that on the sample ports. */
const SIDE_AUDIO = /dsd|spdif|(^|_)arc(_|$)/;
const SAMPLE_CLOCK_MULTIPLES = [1, 64, 128, 256, 384, 512];

/** The rate in a name such as `clk_25mhz`, `CLK100MHZ`, `clk_74m25` or `clk_400khz`. */
function hzInName(name: string): number | undefined {
  const [, count, unit] = /(?:^|[a-z]_?)(\d+(?=_?khz)|\d(?=_?mhz))_?([km])hz$/.exec(name) ?? [];
  if (count && !/\dm\d/.test(name)) return Number(count) * (unit === 'k' ? 1e3 : 1e6);
  const [, whole, fraction = '0'] = /(?<![\dx])(\d{2,3})(?:[mp_](\d{1,3}))?_?(?:m|mhz)?(?:_[pn])?$/.exec(name) ?? [];
  return whole ? 1e6 * Number(`${whole}.${fraction}`) : undefined;
}

/** The parameter that is named for a clock, as `SYS_CLK_HZ` is for `clk_sys`. */
function rateParameterOf(
  name: string,
  parameters: Description['parameters'],
): { parameter: string; hz: number } | undefined {
  const stemOf = (text: string): string =>
    text
      .split('_')
      .filter((word) => !/^(c|g|clk|clock|freq|frequency|rate|[km]?hz)$/.test(word))
      .join();
  const isFor = (key: string): boolean =>
    /(clk|clock).*(freq|rate|hz)|(freq|hz).*clk/.test(key) && stemOf(key) === stemOf(name);
  const [parameter, value] =
    Object.entries(parameters).find(([key, found]) => isFor(plainName(key)) && Number(found) > 0) ?? [];
  if (parameter === undefined) return undefined;
  return { parameter, hz: Number(value) * (/khz/i.test(parameter) ? 1e3 : Number(value) < 1000 ? 1e6 : 1) };
}

function roleOf(name: string, { laneBits, audio }: ClockContext): ClockRate | undefined {
  const tmds = (times: number): ClockRate => ({ of: 'tmds', times });
  if (/cec|ddc|i2c|scdc/.test(name)) return undefined;
  if (SIDE_AUDIO.test(name))
    return { of: 'audio', times: Number(/64|128|256|384|512/.exec(name) ?? (/dsd/.test(name) ? 64 : 128)) };
  if (IS_AUDIO.test(name)) {
    const [, multiple] = /(64|128|256|384|512)/.exec(name) ?? [];
    const isDivided = audio && (audio.strobe ?? audio.request ?? audio.data);
    return { of: 'audio', times: Number(multiple ?? (/mclk/.test(name) ? 256 : isDivided ? 128 : 1)) };
  }
  if (/x_?10|10_?x|sdr/.test(name)) return tmds(10);
  if (/x_?5|5_?x|ddr/.test(name)) return tmds(5);
  if (/(?<!pi|[prt])x_?2(?!\d)|(?<!\d)2_?x/.test(name)) return tmds(2);
  if (SERIAL.test(name) || (/tmds|hdmi|dvi/.test(name) && laneBits < 10 && !PIXEL.test(name)))
    return { of: 'serial', times: 1 };
  if (PIXEL.test(name.replace(/(clk|clock)_p$/, '$1'))) return { of: 'pixel', times: 1 };
  return WORD.test(name) || /tmds|hdmi|dvi/.test(name) ? tmds(Math.min(1, 10 / laneBits)) : undefined;
}

/** Takes a rate in hertz for the base that the clock's role implies, so that related clocks stay in step with it. */
function relate(role: ClockRate, hz: number, statedHz: Clocking['statedHz']): ClockRate {
  const absolute: ClockRate = { of: 'hz', times: hz };
  if (role.of === 'audio') {
    const multiples = [role.times, ...SAMPLE_CLOCK_MULTIPLES];
    const times = multiples.find((multiple) =>
      SAMPLE_RATES_HZ.some((rate) => Math.abs(hz / multiple / rate - 1) < 0.005),
    );
    if (!times || statedHz.audio) return absolute;
    statedHz.audio = hz / times;
    return { of: 'audio', times };
  }
  if (role.of === 'hz' || role.of === 'serial' || role.times > 1 || statedHz[role.of]) return absolute;
  statedHz[role.of] = hz / role.times;
  return role;
}

/** `free` must not have lost the clocks that the binding names under `clocks`. */
export function bindClocks(free: FreePorts, binding: Binding, context: ClockContext): Clocking {
  const { link, isReceiver, laneBits, video, audio } = context;
  const keyOf = (reference: string): string =>
    free.index
      .bits(reference)
      .map(({ signal, position }) => `${signal.name} ${position}`)
      .join();
  const isInput = (reference: string | undefined | false): reference is string =>
    !!reference && free.index.bits(reference)[0].signal.direction === 'in';
  const written = new Map(Object.entries(binding.clocks).map(([reference, rate]) => [keyOf(reference), rate]));
  const ports = free.find('in', CLOCK, (port) => isOneBit(port) && !NOT_A_CLOCK.test(port.name));
  const pairs = ports.flatMap((negative) => {
    const positive = [...ports, ...free.find('in')].find((other) => isNegativeOf(negative, other));
    return positive ? [[negative.reference, positive.reference]] : [];
  });

  // With an enable, what a receiver calls its pixel clock is that of the link's words.
  const pixelRate: ClockRate =
    video && video.enable
      ? { of: 'tmds', times: Math.min(1, 10 / laneBits) }
      : { of: 'pixel', times: 1 / ((video && video.perClock) || 1) };
  const roles = new Map<string, { reference: string; role?: ClockRate }>();
  const add = (reference: string, role = roleOf(plainName(reference), context)): void => {
    if (!isInput(reference) || free.index.bits(reference).length !== 1)
      throw new LabError('input', `the clock ${reference} is not an input of one bit`);
    if (!roles.has(keyOf(reference))) roles.set(keyOf(reference), { reference: free.take(reference), role });
  };
  if (video && isInput(video.clock)) add(video.clock, { of: 'pixel', times: 1 });
  if (audio && isInput(audio.clock))
    add(audio.clock, { of: 'audio', times: audio.data ? 2 * I2S_SLOT_BITS : audio.strobe ? 128 : 1 });
  if (isReceiver && isInput(link.clock)) add(link.clock, { of: 'tmds', times: 1 });
  for (const reference of [...Object.keys(binding.clocks), ...ports.map((port) => port.reference)])
    if (!pairs.some(([negative]) => negative === reference)) add(reference);

  const all = [...roles].map(([key, clock]) => {
    const rate = written.has(key) ? parseClockRate(written.get(key) as string) : undefined;
    const hz = rate?.of === 'hz' ? rate.times : hzInName(plainName(clock.reference));
    return {
      ...clock,
      role: rate && rate.of !== 'hz' ? rate : hz === 0 ? CLOCK_OFF : clock.role,
      hz,
      isStated: rate?.of === 'hz',
      written: written.get(key),
    };
  });
  const has = (...bases: string[]): boolean => all.some(({ role }) => bases.includes(role?.of ?? ''));
  const generic = all.filter(({ role }) => !role).sort((a, b) => (a.hz ?? 0) - (b.hz ?? 0));
  const [slow, fast] = generic;
  const ratio = generic.length === 2 && slow.hz && fast.hz ? Math.round(fast.hz / slow.hz) : 0;
  if (!has('pixel', 'serial') && (ratio === 5 || ratio === 10)) {
    [slow.role, fast.role] = [
      { of: 'pixel', times: 1 },
      { of: 'tmds', times: ratio },
    ];
  } else if (!has('pixel') && !(isReceiver && has('tmds')) && generic.length > 0) {
    const [main, ...others] =
      generic.length === 1 ? generic : generic.filter(({ reference }) => /^(clk|clock)$/.test(plainName(reference)));
    if (!main || others.length > 0)
      throw question(
        'which of these is the pixel clock?',
        generic.map(({ reference }) => reference),
        "Say it with --clock NAME=pixel, or --clock NAME=board for a PLL's input.",
      );
    const makesPixelClock = video && !video.clock && free.find('out', CLOCK, ({ name }) => PIXEL.test(name)).length > 0;
    main.role = {
      of: !isReceiver && (makesPixelClock || (!video && !has('serial', 'tmds'))) ? 'board' : 'pixel',
      times: 1,
    };
  }
  if (all.length === 0)
    throw question(
      'which input is the clock?',
      free.find('in', /./, isOneBit).map(({ reference }) => reference),
      'Say it with --clock NAME=pixel.',
    );

  const statedHz: Clocking['statedHz'] = {};
  const hasWordClock = all.some(({ role }) => role?.of === 'pixel' || (role?.of === 'tmds' && role.times <= 1));
  const clocks = all.map(({ reference, role, hz, isStated, written }): BoundClock => {
    const isFast = role?.of === 'serial' || (role?.of === 'tmds' && role.times > 1);
    // Nothing that is watched needs the serializer, unless the word clock is divided from its clock.
    if (isFast && laneBits >= 10 && hasWordClock && written === undefined) return { reference, rate: CLOCK_OFF };
    const rate = role?.of === 'pixel' && (written === undefined || isStated) ? pixelRate : role;
    if (!rate) {
      const named = hz ? { hz, parameter: undefined } : rateParameterOf(plainName(reference), context.parameters);
      if (named) return { reference, written, rate: { of: 'hz', times: named.hz }, parameter: named.parameter };
      return { reference, written, rate: { of: has('board') ? 'board' : 'pixel', times: 1 }, isGuessed: true };
    }
    if (isReceiver && laneBits < 10 && reference === link.clock && rate.of === 'tmds' && rate.times === 1 && !isStated)
      return { reference, written, rate, isClockLane: true };
    return { reference, written, rate: hz && (isStated || rate.of === 'board') ? relate(rate, hz, statedHz) : rate };
  });
  const inverse = [...pairs, ...(isReceiver ? ports.map((port) => [port.reference, link.clock]) : [])].flatMap(
    ([negative, positive]) => {
      const clock =
        pairs.some(([other]) => other === negative) && clocks.find(({ reference }) => reference === positive);
      return clock ? [[negative, { ...clock, reference: `~${free.take(negative as string)}` }] as const] : [];
    },
  );

  const drivenAt = (of: ClockBase): BoundClock[] => clocks.filter(({ rate }) => rate.of === of);
  const takesMadeClock = video && !isReceiver && drivenAt('pixel').length === 0 && has('board');
  const [audioClock] = all.filter(
    ({ role, reference }) =>
      role?.of === 'audio' &&
      !SIDE_AUDIO.test(plainName(reference)) &&
      (!/mclk/i.test(reference) || (audio && audio.strobe)),
  );
  return {
    clocks: [...clocks, ...new Map(inverse).values()],
    statedHz,
    videoClock: takesMadeClock
      ? free.takeOne('video.clock', 'out', CLOCK, ({ name }) => PIXEL.test(name) && !SERIAL.test(name))
      : undefined,
    audioClock: audioClock?.reference,
  };
}
