// What Verilator says of an elaborated design, whichever form it said it in, and the signals that follow from that.
import { MAX_ARRAY_ELEMENTS, type PllInstance, type Signal } from '@hdmi-lab/design';

export type Range = readonly [left: number, right: number];

export type Shape =
  | { readonly kind: 'bits'; readonly range: Range; readonly isSigned: boolean }
  | { readonly kind: 'array'; readonly isPacked: boolean; readonly range: Range; readonly element: Shape }
  | { readonly kind: 'struct'; readonly members: readonly { readonly name: string; readonly shape: Shape }[] }
  | { readonly kind: 'other' };

export interface Module {
  /** Without what Verilator adds for its parameters. */
  readonly name: string;
  /** Names within generate blocks have the blocks' names before them. */
  readonly variables: { name: string; direction: Signal['direction']; shape: Shape }[];
  readonly parameters: Record<string, string>;
  readonly instances: { name: string; module: string; range?: Range; connected: string[] }[];
}

export type Netlist = ReadonlyMap<string, Module>;

/** A port of the top as the wrapper declares it: one vector, or an unpacked array of them. */
export interface PortShape {
  readonly name: string;
  readonly direction: Signal['direction'];
  readonly width: number;
  readonly unpacked: readonly Range[];
}

/** Where a signal lies: in a vector of a port, or in one that a path from the top names. */
export interface Place {
  readonly port?: string;
  readonly vector: string;
  readonly vectorWidth: number;
  readonly lsb: number;
}

/** Keeps the description of a whole system on a chip within a few megabytes. */
const MAX_SIGNALS = 50_000;

const sizeOf = ([left, right]: Range): number => Math.abs(left - right) + 1;
/** From the right, which in a packed array is the lowest. */
const indexesOf = (range: Range): number[] =>
  Array.from({ length: sizeOf(range) }, (_, step) => range[1] + step * Math.sign(range[0] - range[1]));

function widthOf(shape: Shape): number {
  if (shape.kind === 'bits') return sizeOf(shape.range);
  if (shape.kind === 'struct') return shape.members.reduce((sum, member) => sum + widthOf(member.shape), 0);
  return shape.kind === 'array' ? sizeOf(shape.range) * widthOf(shape.element) : NaN;
}

type Leaf = Omit<Signal, 'direction'> & { readonly place: Place };

function* leavesOf(name: string, shape: Shape, place?: Place): Generator<Leaf> {
  if (Number.isNaN(widthOf(shape))) return;
  if (shape.kind === 'array' && !shape.isPacked) {
    if (sizeOf(shape.range) <= MAX_ARRAY_ELEMENTS)
      for (const index of indexesOf(shape.range)) yield* leavesOf(`${name}[${index}]`, shape.element);
    return;
  }
  const whole = place ?? { vector: name, vectorWidth: widthOf(shape), lsb: 0 };
  if (shape.kind === 'bits')
    yield { name, width: widthOf(shape), range: shape.range, isSigned: shape.isSigned, place: whole };
  const parts =
    shape.kind === 'struct'
      ? shape.members.toReversed().map((member) => ({ name: `${name}.${member.name}`, shape: member.shape }))
      : shape.kind === 'array' && sizeOf(shape.range) <= MAX_ARRAY_ELEMENTS
        ? indexesOf(shape.range).map((index) => ({ name: `${name}[${index}]`, shape: shape.element }))
        : [];
  let { lsb } = whole;
  for (const part of parts) {
    yield* leavesOf(part.name, part.shape, { ...whole, lsb });
    lsb += widthOf(part.shape);
  }
}

function portShapeOf(name: string, direction: Signal['direction'], shape: Shape, unpacked: Range[] = []): PortShape {
  if (shape.kind !== 'array' || shape.isPacked) return { name, direction, width: widthOf(shape), unpacked };
  return portShapeOf(name, direction, shape.element, [...unpacked, shape.range]);
}

export interface Elaboration {
  readonly signals: (Signal & { readonly place: Place })[];
  readonly ports: PortShape[];
  readonly plls: PllInstance[];
  readonly modules: string[];
}

/** `pllPorts` has, for each stand-in, the ports that show each output of its oscillator. */
export function elaborate(
  netlist: Netlist,
  top: Module,
  pllPorts: ReadonlyMap<string, readonly (readonly string[])[] | undefined>,
): Elaboration {
  const found: Elaboration = { signals: [], ports: [], plls: [], modules: [] };
  const queue = [{ module: top, path: '', isUsed: [] as boolean[], isHidden: false }];
  for (const { module, path, isUsed, isHidden } of queue) {
    const isPll = module.name === 'hdmi_lab_pll';
    if (isPll) found.plls.push({ path: path.slice(0, -1), isUsed });
    if (!isHidden && !found.modules.includes(module.name)) found.modules.push(module.name);
    const isStandIn = isHidden || pllPorts.has(module.name);
    for (const { name, direction, shape } of module.variables) {
      // Verilator makes this of a comma after the last port, which Yosys lets pass.
      if (name.startsWith('__pinNumber')) continue;
      const isPort = path === '' && direction !== 'inner';
      if (isPort) found.ports.push(portShapeOf(name, direction, shape));
      if (!isPll && (isStandIn || found.signals.length > MAX_SIGNALS)) continue;
      for (const { place, ...leaf } of leavesOf(path + name, shape))
        found.signals.push({
          ...leaf,
          direction: isPort ? direction : 'inner',
          place: isPort ? { ...place, port: name } : place,
        });
    }
    for (const { name, module: key, range, connected } of module.instances) {
      const inner = netlist.get(key);
      const used = pllPorts.get(inner?.name ?? '')?.map((ports) => ports.some((port) => connected.includes(port)));
      for (const suffix of range ? indexesOf(range).map((index) => `[${index}]`) : [''])
        if (inner)
          queue.push({ module: inner, path: `${path}${name}${suffix}.`, isUsed: used ?? isUsed, isHidden: isStandIn });
    }
  }
  return found;
}

/** Reads a constant as Verilator prints it. A wide one that spells something is text. */
export function constantOf(printed: string): number | string {
  const [, bits, isSigned, digits] = /^(\d+)'(s?)h([\da-f]+)$/.exec(printed) ?? [];
  if (!digits) return Number.isNaN(Number(printed)) ? printed.replace(/^\\?"|\\?"$/g, '') : Number(printed);
  const value = BigInt(`0x${digits}`);
  if (Number(bits) <= 64) return Number(isSigned ? BigInt.asIntN(Number(bits), value) : value);
  return Buffer.from(digits.padStart(digits.length + (digits.length % 2), '0'), 'hex').toString('latin1');
}
