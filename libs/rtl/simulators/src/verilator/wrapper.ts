// The module around a design. Its ports are the harness's pins, so that one C++ program serves every design.
import type { Setting } from '@hdmi-lab/design';
import { PIN_BITS, pinsOf, type SignalUse } from '@hdmi-lab/harness';
import type { Place, PortShape } from './netlist';

export const WRAPPER = 'hdmi_lab_top';

export interface Top {
  readonly name: string;
  readonly parameters: Readonly<Record<string, Setting>>;
}

/** Text that is no number becomes a string, so that a value can never be code. */
function literalOf(value: Setting): string {
  if (typeof value === 'boolean') return String(Number(value));
  const text = String(value).trim();
  if (/^(true|false)$/i.test(text)) return String(Number(/t/i.test(text)));
  if (/^0x[\da-f_]+$/i.test(text)) return `${Math.max(32, 4 * (text.length - 2))}'h${text.slice(2)}`;
  if (/^(-?\d[\d_]*(\.\d+)?(e[+-]?\d+)?|\d*'s?[bodh][\da-fxz_]+|'[01])$/i.test(text)) return text;
  return JSON.stringify(Buffer.from(text.replace(/^"(.*)"$/, '$1')).toString('latin1'));
}

/** Verilator gives an escaped name without its backslash. */
const escaped = (name: string): string => (/^[a-z_][\w$]*$/i.test(name) ? name : `\\${name} `);

function instanceOf({ name, parameters }: Top, ports: readonly string[]): string {
  const settings = Object.entries(parameters).map(([key, value]) => `.${key}(${literalOf(value)})`);
  const connections = ports.map((port) => `.${escaped(port)}(${escaped(`w_${port}`)})`);
  return `  ${name} ${settings.length > 0 ? `#(${settings.join(', ')}) ` : ''}dut (${connections.join(', ')});`;
}

/** Enough for Verilator to elaborate the design. */
export const bareWrapper = (top: Top): string => `module ${WRAPPER};\n${instanceOf(top, [])}\nendmodule\n`;

/** A pin of one bit, and not 32, lets Verilator see a clock as the port itself, and makes each step cheaper. */
export const isBitPin = ({ signal, isDriven }: SignalUse): boolean => isDriven && signal.width === 1;

/** An `inout` pin has a pull-up. The harness drives it as an open drain, and reads it as it is. */
export function wrapperOf(
  top: Top,
  ports: readonly PortShape[],
  uses: readonly (SignalUse & { readonly place: Place })[],
): string {
  const usable = ports.filter(({ width }) => !Number.isNaN(width));
  const body = usable.map(({ name, direction, width, unpacked }) => {
    const dimensions = unpacked.map(([left, right]) => `[${left}:${right}]`).join('');
    return `  ${direction === 'inout' ? 'tri1' : 'wire'} [${width - 1}:0] ${escaped(`w_${name}`)} ${dimensions};`;
  });
  const pins: string[] = [];
  for (const [index, use] of uses.entries()) {
    const { signal, isDriven, place } = use;
    let vector = place.port
      ? escaped(`w_${place.port}`) + place.vector.slice(place.port.length)
      : `dut.${place.vector}`;
    if (!place.port && !isDriven) body.push(`  wire [${place.vectorWidth - 1}:0] tap${index} = ${vector};`);
    if (!place.port && !isDriven) vector = `tap${index}`;
    for (let low = 0; low < pinsOf(signal) * PIN_BITS; low += PIN_BITS) {
      const [pin, width] = [`p${pins.length}`, Math.min(PIN_BITS, signal.width - low)];
      const part = width === place.vectorWidth ? vector : `${vector}[${place.lsb + low}+:${width}]`;
      const value = isBitPin(use) ? pin : `${pin}[${width - 1}:0]`;
      pins.push(`${isDriven ? 'input' : 'output'} wire ${isBitPin(use) ? '' : '[31:0] '}${pin}`);
      if (!isDriven) body.push(`  assign ${pin} = 32'(${part});`);
      else body.push(`  assign ${part} = ${signal.direction === 'inout' ? `&${value} ? 'z : ${value}` : value};`);
    }
  }
  const instance = instanceOf(
    top,
    usable.map(({ name }) => name),
  );
  return [`module ${WRAPPER} (\n  ${pins.join(',\n  ')}\n);`, ...body, instance, 'endmodule\n'].join('\n');
}
