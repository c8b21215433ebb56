// The ports on which pixels go into a transmitter, or come out of a receiver.
import { LabError } from '@hdmi-lab/errors';
import { COLOR_ORDERS, split, type Bits, type SignalIndex, type VideoBinding } from '@hdmi-lab/design';
import { IS_AUDIO } from './audio';
import {
  bitsIn,
  defined,
  isOneBit,
  question,
  sliceOf,
  triplesOf,
  type Direction,
  type FreePorts,
  type Port,
} from './ports';

/** How a transmitter comes by its timing: it is given it, or asks for pixels in one of three ways. */
export type VideoKind = 'raster' | 'counters' | 'request' | 'stream';

const DE =
  /(^|_|_p)(v?de|den|data_?en(able)?|active(_?(video|area))?|vid(eo)?_?(on|en|enable|valid)|visible|draw_?area|disp(lay)?_?(en|ena|enable|on)|pix(el)?_?(valid|en)|dv)$/;
const BLANK = /(^|_)n?blank(ing)?(_?[nb])?$/;
const syncOf = (axis: string): RegExp => new RegExp(`(${axis}_?syn(c|ch)?|(^|_)${axis}s)(_?[npb])?$`);
const counterOf = (axis: string, side: string, word: string): RegExp =>
  new RegExp(
    `(^|_)([csp]?${axis}|${axis}_?(pos|cnt|count|coord|addr)|(pix|pixel|pos|cnt|counter|coord)${axis}|${side}_?(pos|cnt|count|counter)|${word})$`,
  );
const REQUEST = /req|fetch|rd_?en|(^|_)(rd|re|read|ready|rdy|next|pop|ack)$/;
/** Of a line's or a frame's first or last pixel. */
const MARK = /(^|_)([se]o[fl]|first|last|start|end|line|frame)(_|$)/;
const PIXEL_ENABLE = /(pix(el)?|vid(eo)?)_?(ce|clk_?en|stb|strobe)$|(^|_)ce_pix(el)?$/;
const SURELY_PIXELS = /rgb|bgr|rbg|pix|vid|colou?r|ycbcr|yuv|ycc/;
const PIXEL_BUS = new RegExp(`${SURELY_PIXELS.source}|data|dat$|^d(in|out)?$`);
const COMPONENT_WIDTHS = [4, 5, 6, 8, 10, 12, 16];

export function kindOf(video: VideoBinding): VideoKind {
  return video.de ? 'raster' : video.ready ? 'stream' : video.x ? 'counters' : 'request';
}

/** For each pixel of a clock, what lanes 0, 1 and 2 should carry. In 4:2:2 those are nothing, luma and chroma. */
export function componentsOf(index: SignalIndex, video: VideoBinding): Bits[][] {
  const { pixels, order = 'rgb', perClock = 1 } = video;
  const slotsOf = (reference: string | undefined, parts = 1): Bits[] => {
    const bits = reference ? index.bits(reference) : [];
    if (bits.length % (perClock * parts) === 0 && bits.length <= 16 * perClock * parts) return split(bits, perClock);
    throw new LabError(
      'input',
      `${reference} has ${bits.length} bits, which are not ${perClock * parts} equal components of up to 16`,
    );
  };
  if (pixels)
    return slotsOf(pixels, 3).map((pixel) => [...'bgr'].map((color) => split(pixel, 3)[2 - order.indexOf(color)]));
  const lanes = (video.luma ? [undefined, video.luma, video.chroma] : [video.blue, video.green, video.red]).map(
    (name) => slotsOf(name),
  );
  return Array.from({ length: perClock }, (_, slot) => lanes.map((slots) => slots[slot]));
}

function findPixels(free: FreePorts, direction: Direction, perClock: number): VideoBinding | undefined {
  const ports = free.find(
    direction,
    /./,
    ({ name }) => !IS_AUDIO.test(name) && !/addr|reg|cfg|debug|sync|ctl|ctrl|aux|pkt|packet|sub|sym/.test(name),
  );
  const isComponent = (bits: number): boolean => COMPONENT_WIDTHS.includes(bits / perClock);
  const named = (name: RegExp): Port | undefined =>
    ports.find((port) => name.test(port.name) && isComponent(bitsIn(port)));
  const triples = triplesOf(ports).filter(([port]) => isComponent(bitsIn(port)));
  const unequal = [/(^|_)(b|blue)(_data)?$/, /(^|_)(g|green)(_data)?$/, /(^|_)(r|red)(_data)?$/].flatMap(
    (name) => named(name) ?? [],
  );
  const [luma, chroma] = [named(/(^|_)(y|luma)(_data)?$/), named(/(^|_)(c|cb_?cr|chroma|uv)(_data)?$/)];
  const hasColors = triples.some(([blue]) => /blue/.test(blue.name));
  const found: VideoBinding[] = [
    ...(triples.length === 0 && unequal.length === 3 ? [unequal] : triples).map((lanes) => {
      const [blue, green, red] = lanes.map(({ reference }) => reference);
      return { red, green, blue };
    }),
    ...(luma && chroma ? [{ luma: luma.reference, chroma: chroma.reference }] : []),
    ...ports.flatMap((port): VideoBinding[] => {
      if (/rgb/.test(port.name) && bitsIn(port) === 16)
        return [{ red: sliceOf(port, 11, 5), green: sliceOf(port, 5, 6), blue: sliceOf(port, 0, 5) }];
      if (!PIXEL_BUS.test(port.name) || !isComponent(bitsIn(port) / 3) || triples.flat().includes(port)) return [];
      if (hasColors && !SURELY_PIXELS.test(port.name)) return [];
      return [defined({ pixels: port.reference, order: COLOR_ORDERS.find((order) => port.name.includes(order)) })];
    }),
  ];
  const listed = found.map(({ pixels, red, green, blue, luma, chroma }) =>
    [pixels, red, green, blue, luma, chroma].filter((name) => name !== undefined),
  );
  if (found.length > 1)
    throw question(
      'which ports have the pixels?',
      listed.map(String),
      'Say it under `video` in a binding: --bind FILE.',
    );
  free.take(listed.flat());
  return found.at(0);
}

function findRaster(free: FreePorts, direction: Direction, stated: VideoBinding, perClock: number): VideoBinding {
  const fits = (port: Port): boolean =>
    [1, perClock].includes(bitsIn(port)) && !IS_AUDIO.test(port.name) && !/pol|aux|packet/.test(port.name);
  const take = (key: 'de' | 'hsync' | 'vsync', name: RegExp): string | undefined =>
    stated[key] ?? free.takeOne(`video.${key}`, direction, name, fits);
  const isStream =
    direction === 'in' && free.find('out', /^ready$/).length > 0 && free.find('in', syncOf('h')).length === 0;
  const enable = take('de', DE) ?? (isStream ? undefined : take('de', /^valid$/));
  const blank = enable ? undefined : take('de', BLANK);
  const de = enable ?? (blank && (/(^|_)nblank|blank(ing)?_?[nb](_[io])?$/i.test(blank) ? blank : `~${blank}`));
  const [hsync, vsync] = [take('hsync', syncOf('h')), take('vsync', syncOf('v'))];
  if (!de || hsync || vsync) return { de, hsync, vsync };

  // TMDS calls a lane's two control bits D0 and D1, and those of lane 0 are the syncs.
  const controls = free.find(direction, /ctl|ctrl|control|^cd?\d?$|sync/, (port) => [2, 6].includes(bitsIn(port)));
  const [[control] = controls, ...others] = triplesOf(controls);
  if (!control || others.length > 0) return { de };
  free.take(controls.map(({ reference }) => reference));
  const first = { ...control, reference: control.elements.map(({ name }) => name).sort()[0] };
  return { de, hsync: sliceOf(first, 0), vsync: sliceOf(first, 1) };
}

function findAsking(free: FreePorts, stated: VideoBinding): VideoBinding {
  const isVideo = (port: Port): boolean => isOneBit(port) && !IS_AUDIO.test(port.name);
  const take = (key: keyof VideoBinding, direction: Direction, name: RegExp, fits = isVideo): string | undefined =>
    (stated[key] as string | undefined) ?? free.takeOne(`video.${key}`, direction, name, fits);
  if (stated.request) return {};
  if (!stated.x && (stated.ready ?? free.find('in', /(t_?|^)valid$/, isVideo).at(0))) {
    const ready = take('ready', 'out', /ready$/);
    return {
      ready,
      valid: take('valid', 'in', /valid$/),
      first: take('first', 'in', /user$|sof/),
      lastLine: take('lastLine', 'in', /v_?last$|eof/),
      last: take('last', 'in', /last$|eol/),
    };
  }
  const isCounter = (port: Port): boolean => bitsIn(port) >= 4;
  const x = take('x', 'out', counterOf('x', 'h', 'col|column'), isCounter);
  const y = take('y', 'out', counterOf('y', 'v', 'row|line'), isCounter);
  const isOfEach = (port: Port): boolean => isVideo(port) && !MARK.test(port.name);
  return x && y ? { x, y } : { request: take('request', 'out', REQUEST, isOfEach) ?? take('request', 'out', DE) };
}

/** A PLL has lock long before the lanes have. */
function findStatus(free: FreePorts, stated: VideoBinding): VideoBinding {
  const isOfLanes = (port: Port): boolean => isOneBit(port) && !/pll|mmcm|dcm|clk|clock/.test(port.name);
  return {
    locked: free.find('out', /(^|_)(locked|aligned|lock)$/, isOfLanes).at(-1)?.reference,
    enable: stated.enable ?? free.takeOne('video.enable', 'out', PIXEL_ENABLE, isOneBit),
  };
}

const ANSWER =
  'Say it under `video` in a binding (--bind FILE), or `video: false` if the design makes its own picture.';

/** `direction` is that of the pixels. `symbols` is how many the link takes in a clock. */
export function bindVideo(
  free: FreePorts,
  direction: Direction,
  stated: VideoBinding,
  symbols: number,
): VideoBinding | false {
  const ask = (what: string, from: Direction, fits: (port: Port) => boolean): LabError =>
    question(
      what,
      free.find(from, /./, fits).map(({ reference }) => reference),
      ANSWER,
    );
  const hasPixels = (stated.pixels ?? stated.green ?? stated.luma) !== undefined;
  let perClock: number = stated.perClock ?? symbols;
  let pixels = hasPixels ? {} : findPixels(free, direction, perClock);
  if (!pixels && !stated.perClock) pixels = findPixels(free, direction, (perClock = 1));

  const isAsking = direction === 'in' && (stated.x ?? stated.request ?? stated.ready) !== undefined;
  const raster = isAsking ? {} : findRaster(free, direction, stated, perClock);
  const isWide = (port: Port): boolean => bitsIn(port) >= 8;
  if (!pixels && direction === 'in' && !raster.de && !isAsking) return false;
  if (!pixels) throw ask('which ports have the pixels?', direction, isWide);
  const timing = raster.de || direction === 'out' ? raster : findAsking(free, stated);
  const status = direction === 'out' && findStatus(free, stated);
  const video = {
    ...defined({ ...pixels, ...timing, ...status, perClock: perClock > 1 ? (perClock as 2 | 4) : undefined }),
    ...stated,
  };

  if (video.repeats && !video.request)
    throw new LabError('input', '`video.repeats` is for a design that asks for each pixel, with `video.request`');
  if (direction === 'out' || raster.de || raster.hsync) {
    const missing = (['de', 'hsync', 'vsync'] as const).find((key) => !video[key]);
    if (missing) throw ask(`which port is \`video.${missing}\`?`, direction, (port) => bitsIn(port) <= 6);
  } else if (!(video.x && video.y) && !video.request && !video.ready) {
    throw ask(
      'the design takes pixels and no DE. Which output says what pixel it wants (`x` and `y`, or `request`)?',
      'out',
      () => true,
    );
  }
  return video;
}
