import { inLanguage, type Code } from './code';
import { FILES } from './generated/files';
import { labelOf, parametersOf, portsOf, type CoreUse, type ParameterType, type Primitive } from './primitive';

/** The library that holds the cores. */
export const CORE_LIBRARY = 'hdmi_lab';
const IEEE = 'library ieee;\nuse ieee.std_logic_1164.all;';

const vhdl = (code: Code): string => inLanguage(code, 'vhdl');
const typeOf = (width: string | number | undefined): string =>
  width === undefined ? 'std_logic' : `std_logic_vector(${width} - 1 downto 0)`;
const level = (width: string | undefined, isHigh = false): string =>
  width === undefined ? `'${Number(isHigh)}'` : `(others => '${Number(isHigh)}')`;

function literal(type: ParameterType, value: string): string {
  return type === 'string' ? `"${value}"` : type === 'bit' || type === 'std_logic' ? `'${value}'` : value;
}

function interfaceOf(primitive: Primitive): string {
  const generics = parametersOf(primitive).map(
    ({ name, type, value }) => `${name} : ${type} := ${literal(type, value)}`,
  );
  const ports = [
    ...portsOf(primitive.inputs).map(
      ({ name, width, idlesHigh }) => `${name} : in ${typeOf(width)} := ${level(width, idlesHigh)}`,
    ),
    ...portsOf(primitive.outputs).map(({ name, width }) => `${name} : out ${typeOf(width)}`),
  ];
  const clause = (word: string, items: string[]): string =>
    items.length > 0 ? `  ${word} (\n    ${items.join(';\n    ')});\n` : '';
  return clause('generic', generics) + clause('port', ports);
}

/** VHDL-93 takes no expression as a port's actual, so each gets a signal. A plain name is kept, and costs no delta. */
function instantiate(use: CoreUse): [string[], string[]] {
  const { core, parameters = {}, inputs, outputs, widths = {} } = use;
  const label = labelOf(use);
  const computed = Object.entries(inputs).filter(([, value]) => !/^\w+$/.test(vhdl(value)));
  const signals = { ...Object.fromEntries(computed.map(([port]) => [port, `${label}_${port}`])), ...outputs };
  const map = (word: string, values: Readonly<Record<string, Code>>): string => {
    const pairs = Object.entries(values).map(([name, value]) => `${name} => ${vhdl(value)}`);
    return pairs.length > 0 ? ` ${word} map (${pairs.join(', ')})` : '';
  };
  const unit = core === 'hdmi_lab_pll' ? core : `entity ${CORE_LIBRARY}.${core}`;
  return [
    Object.entries(signals).map(([port, name]) => `  signal ${name} : ${typeOf(widths[port])};`),
    [
      ...computed.map(([port, value]) => `  ${signals[port]} <= ${vhdl(value)};`),
      `  ${label} : ${unit}${map('generic', parameters)}${map('port', { ...inputs, ...signals })};`,
    ],
  ];
}

function entityOf(primitive: Primitive): string {
  const { name, cores = [], drives = {} } = primitive;
  const parts = cores.map(instantiate);
  return [
    `${IEEE}\nlibrary ${CORE_LIBRARY};\nuse ${CORE_LIBRARY}.hdmi_lab_support.all;`,
    `entity ${name} is\n${interfaceOf(primitive)}end entity;`,
    `architecture stand_in of ${name} is`,
    ...parts.flatMap(([signals]) => signals),
    'begin',
    ...parts.flatMap(([, statements]) => statements),
    ...portsOf(primitive.outputs).map((port) => `  ${port.name} <= ${vhdl(drives[port.name] ?? level(port.width))};`),
    'end architecture;\n',
  ].join('\n');
}

/** For `CORE_LIBRARY`. For synthesis the PLL's entity is left out, so that its component stays unbound. */
export function vhdlCores({ forSynthesis }: { readonly forSynthesis: boolean }): string {
  const cores = FILES['cores.vhd'];
  return forSynthesis ? cores.replace(/entity hdmi_lab_pll is[^]*?end architecture;/, '') : cores;
}

export function vhdlStandIns(primitives: readonly Primitive[]): string {
  return primitives
    .filter(({ drives }) => drives)
    .map(entityOf)
    .join('\n');
}

export function vhdlComponents(name: string, primitives: readonly Primitive[]): string {
  const components = primitives.map(
    (primitive) => `component ${primitive.name} is\n${interfaceOf(primitive)}end component;`,
  );
  return [IEEE, `package ${name} is`, ...components, 'end package;\n'].join('\n');
}
