// Which signals are the link, and so whether the design is a transmitter or a receiver.
import { LabError } from '@hdmi-lab/errors';
import { split, type Binding, type Bits, type SignalIndex } from '@hdmi-lab/design';
import { bitsIn, defined, isOneBit, portsOf, question, sliceOf, triplesOf, type FreePorts, type Port } from './ports';

export type Role = NonNullable<Binding['role']>;
export type LinkBinding = Binding['link'] & { readonly lanes: string[] };

/** What a lane may hold at once: a few bits on their way to the pins, or 1, 2 or 4 symbols. */
const LANE_WIDTHS = [1, 2, 5, 10, 20, 40];
const SURELY_LINK = /tmds|hdmi|dvi|gpdi/;
const LIKELY_WORDS = /sym|word|enc|lane|char|link|tx|rx|^q|^[rgb]$/;
const LIKELY_PINS = /ser|lane|ch\d|tx|rx|^(data|d|red|blue|r|b)(_?[pns])?$/;
const NEVER_LINK = /led|lvds|ldi|vga|debug|dbg|sw|btn|ctl|ctrl|sync|scl|sda|cec|hpd/;
const CLOCK_PIN = /clk|clock|(^|_)(tx|rx|ch)?c(_?[pn])?(_|$)/;

interface Candidate {
  readonly ports: readonly Port[];
  readonly lanes: string[];
  readonly width: number;
  /** The fourth bit or element. */
  readonly clock?: string;
}

/** Lanes 0, 1 and 2. */
export function lanesOf(index: SignalIndex, references: readonly string[]): Bits[] {
  const parts = references.length === 1 ? index.elements(references[0]) : references.map((name) => index.bits(name));
  const isOneBus = references.length === 1 && parts.length !== 3 && parts.flat().length % 3 === 0;
  const lanes = isOneBus ? split(parts.flat(), 3) : parts;
  if (lanes.length === 3 && lanes.every(({ length }) => length === lanes[0].length && LANE_WIDTHS.includes(length)))
    return lanes;
  throw new LabError(
    'input',
    `the link ${references.join(', ')} has ${parts.map(({ length }) => length).join(', ')} bits. ` +
      `It must be three lanes of ${LANE_WIDTHS.join(', ')} bits, or one bus or array of three such`,
  );
}

function candidatesAmong(ports: readonly Port[]): Candidate[] {
  const triples = triplesOf(ports).map((family) => ({
    ports: family,
    lanes: family.map(({ reference }) => reference),
    width: bitsIn(family[0]),
  }));
  const singles = ports.flatMap((port): Candidate[] => {
    const { reference, elements, width } = port;
    const parts =
      elements.length === 4 ? elements.map(({ name }) => name).sort() : [0, 1, 2, 3].map((bit) => sliceOf(port, bit));
    if (triples.some((triple) => triple.ports.includes(port))) return [];
    if (elements.length === 4 || bitsIn(port) === 4)
      return [{ ports: [port], lanes: parts.slice(0, 3), width: bitsIn(port) / 4, clock: parts[3] }];
    return [1, 3].includes(elements.length)
      ? [{ ports: [port], lanes: [reference], width: (elements.length * width) / 3 }]
      : [];
  });
  return [...triples, ...singles].filter(({ width }) => LANE_WIDTHS.includes(width));
}

/** The name that the other pin of a pair would have, if this is the negative one. */
function positivesOf({ reference }: Port): string[] {
  const name = reference.toLowerCase();
  return [...name.matchAll(/neg|n(?![a-z])|(?<=_|tmds)[mb]$/g)].flatMap(({ 0: tag, index }) => {
    const [before, after] = [name.slice(0, index), name.slice(index + tag.length)];
    return [`${before}${tag === 'neg' ? 'pos' : 'p'}${after}`, before.replace(/_$/, '') + after];
  });
}

export const isNegativeOf = (negative: Port, positive: Port): boolean =>
  bitsIn(negative) === bitsIn(positive) && positivesOf(negative).includes(positive.reference.toLowerCase());

function rankOf({ ports: [{ name }], width }: Candidate): number {
  if (NEVER_LINK.test(name)) return 0;
  // Pins come before words, since they show the serializer too.
  if (SURELY_LINK.test(name)) return width === 1 ? 6 : width >= 10 ? 5 : 4;
  if (width >= 10) return LIKELY_WORDS.test(name) ? 3 : 1;
  return LIKELY_PINS.test(name) && width === 1 ? 2 : 0;
}

/** Signals inside the design that may hold its words, as --lanes takes them. The likeliest come first. */
export function innerLinksOf({ signals }: SignalIndex): string[] {
  const inner = portsOf(signals.filter(({ direction, width }) => direction === 'inner' && width % 10 === 0));
  const scoreOf = ({ lanes: [name] }: Candidate): number =>
    name.split('.').length - 3 * Number(/tmds|sym|word|enc|raw|dout|(^|\.)q/i.test(name.replace(/.*\./, '')));
  return candidatesAmong(inner)
    .filter(({ width, clock }) => width >= 10 && !clock)
    .sort((a, b) => scoreOf(a) - scoreOf(b))
    .slice(0, 6)
    .map(({ lanes }) => lanes.join(','));
}

function chooseLink(free: FreePorts, role: Role | undefined): Candidate {
  const direction = role && (role === 'receiver' ? 'in' : 'out');
  const ports = free.find(direction, /./, (port) => port.direction !== 'inout');
  const isNegative = (port: Port): boolean => ports.some((other) => isNegativeOf(port, other));
  const all = candidatesAmong(ports).filter((candidate) => rankOf(candidate) > 0 && !isNegative(candidate.ports[0]));
  // A design that is given syncs is a transmitter, whatever else is ten bits wide.
  const isGivenSyncs = free.find('in', /sync|(^|_)(de|hs|vs)$/).length > 0;
  const scoreOf = (candidate: Candidate): number =>
    rankOf(candidate) - 9 * Number(isGivenSyncs && candidate.ports[0].direction === 'in');
  const best = all.filter((candidate) => scoreOf(candidate) === Math.max(...all.map(scoreOf)));
  if (best.length === 1) return best[0];
  const listed = best.map(({ lanes, ports: [{ direction }] }) => `${lanes.join(',')}  (${direction}put)`);
  throw question(
    best.length === 0
      ? 'no port looks like a link. Which signals are lanes 0, 1 and 2?'
      : 'which of these is the link?',
    best.length === 0 ? innerLinksOf(free.index) : listed,
    'Name it with --lanes.',
  );
}

export function bindLink(free: FreePorts, { link, role: statedRole }: Binding): { role: Role; link: LinkBinding } {
  const everyPort = free.find(undefined);
  const chosen = link.lanes ? undefined : chooseLink(free, statedRole);
  const lanes = free.take(link.lanes ?? (chosen as Candidate).lanes);
  const [[{ signal }, ...more]] = lanesOf(free.index, lanes);
  const { direction } = signal;
  const role = statedRole ?? (direction === 'in' ? 'receiver' : 'transmitter');
  if (role === 'receiver' && direction !== 'in')
    throw new LabError(
      'input',
      `a receiver's link must be inputs of the top, and ${signal.name} is not. \`replace\` can bring an inner one out`,
    );
  free.take([...(link.negatives ?? []), link.clock || undefined]);
  if (direction === 'inner' || (more.length > 0 && role === 'receiver')) return { role, link: { ...link, lanes } };
  if (more.length > 0) {
    const isClockWord = (port: Port): boolean =>
      bitsIn(port) === more.length + 1 &&
      /tmds|hdmi|tx|out|word|lane/i.test(port.reference) &&
      !/div|cnt|count/.test(port.name);
    const [word, other] = free.find('out', CLOCK_PIN, isClockWord);
    const clock = more.length + 1 >= 10 ? (chosen?.clock ?? (other ? undefined : word?.reference)) : undefined;
    return { role, link: { ...defined({ lanes, clock }), ...link, lanes } };
  }

  const negativeOf = (reference: string): string[] => {
    const port = everyPort.find((candidate) => candidate.reference === reference.replace(/\[.*/, ''));
    const [negative] = port ? free.find(direction, /./, (other) => isNegativeOf(other, port)) : [];
    return negative ? [negative.reference + reference.slice(port?.reference.length)] : [];
  };
  const negatives = lanes.flatMap(negativeOf);
  const pins = free.find(
    direction,
    CLOCK_PIN,
    (port) => isOneBit(port) && !NEVER_LINK.test(port.name) && !/pix|x\d|\dx|sys|ref/.test(port.name),
  );
  const positives = pins.filter((pin) => !pins.some((other) => isNegativeOf(pin, other)));
  const named = positives.filter(({ name }) => SURELY_LINK.test(name) || /tx|rx|ser/.test(name));
  const [pin, ...others] = named.length > 0 || role === 'receiver' ? named : positives;
  const clock = link.clock ?? chosen?.clock ?? (others.length === 0 ? pin?.reference : undefined);
  const found = {
    lanes,
    negatives: link.negatives ?? (negatives.length === lanes.length ? negatives : undefined),
    clock,
  };
  free.take(found.negatives ?? []);
  return { role, link: { ...link, ...defined(found) } };
}
