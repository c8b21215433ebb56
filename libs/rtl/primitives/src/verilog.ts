import { inLanguage, type Code } from './code';
import { FILES } from './generated/files';
import {
  labelOf,
  parametersOf,
  portsOf,
  type CoreUse,
  type ParameterType,
  type Port,
  type Primitive,
} from './primitive';

const verilog = (code: Code): string => inLanguage(code, 'verilog');
const range = (width: string | number | undefined): string => (width === undefined ? '' : `[${width}-1:0] `);

const THOUSANDTHS = `  function automatic integer hdmi_lab_thousandths(input [127:0] text);
    integer value = 0, scale = 1000, is_fraction = 0;
    for (integer at = 15; at >= 0; at--)
      if (text[8*at+:8] == ".") is_fraction = 1;
      else if (text[8*at+:8] >= "0" && text[8*at+:8] <= "9" && scale > 1) begin
        value = 10 * value + text[8*at+:8] - 48;
        if (is_fraction) scale = scale / 10;
      end
    return value * scale;
  endfunction`;

function declare(type: ParameterType, name: string, value: string): string {
  if (type === 'real' || type === 'integer') return `parameter ${type} ${name} = ${value}`;
  return `parameter ${name} = ${type === 'string' || type === 'boolean' ? `"${value}"` : `1'b${value}`}`;
}

function instantiate(use: CoreUse): string[] {
  const { core, parameters = {}, inputs, outputs, widths = {} } = use;
  const list = (values: Readonly<Record<string, Code>>): string =>
    Object.entries(values)
      .map(([name, value]) => `.${name}(${verilog(value)})`)
      .join(', ');
  const settings = Object.keys(parameters).length > 0 ? `#(${list(parameters)}) ` : '';
  return [
    ...Object.entries(outputs).map(([port, name]) => `  wire ${range(widths[port])}${name};`),
    `  ${core} ${settings}${labelOf(use)} (${list({ ...inputs, ...outputs })});`,
  ];
}

function moduleOf(primitive: Primitive, code: string): string {
  const { name, cores = [], drives = {} } = primitive;
  const [outputs, pads] = [primitive.outputs, primitive.pads ?? ''].map(portsOf);
  // An input that is left open is a pulled net, or it would count as an unknown value. The others are plain, since
  // Verilator refuses to connect a pulled net to anything of another width, such as an unsized 0.
  const instances = code.match(new RegExp(`\\b${name}\\b[^;]*;`, 'g')) ?? [''];
  const mayBeOpen = (port: string): boolean =>
    instances.some((text) => /`ifn?def/.test(text) || !new RegExp(`\\.\\s*${port}\\s*\\(\\s*[^\\s)]`).test(text));
  const input = ({ name, width, idlesHigh }: Port): string =>
    `input ${mayBeOpen(name) ? `tri${Number(idlesHigh)}` : 'wire'} ${range(width)}${name}`;
  const ports = [
    ...portsOf(primitive.inputs).map(input),
    ...outputs.map((port) => `output wire ${range(port.width)}${port.name}`),
    ...pads.map((port) => `inout wire ${port.name}`),
  ];
  const parameters = parametersOf(primitive).map(({ type, name, value }) => declare(type, name, value));
  const body = [
    ...cores.flatMap(instantiate),
    ...[...outputs, ...pads].map((port) => `  assign ${port.name} = ${verilog(drives[port.name] ?? "'0")};`),
  ].join('\n');
  return [
    `module ${name} ${parameters.length > 0 ? `#(\n  ${parameters.join(',\n  ')}\n) ` : ''}(\n  ${ports.join(',\n  ')}\n);`,
    ...(body.includes('hdmi_lab_thousandths') ? [THOUSANDTHS] : []),
    body,
    'endmodule',
  ].join('\n');
}

/** A library file with the stand-ins for these primitives. `code` is that of their users, without comments. */
export function verilogStandIns(primitives: readonly Primitive[], code: string): string {
  return ['`default_nettype wire', FILES['cores.sv'], ...primitives.map((one) => moduleOf(one, code)), ''].join('\n\n');
}
