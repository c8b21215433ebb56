import { bus, word, type Code } from './code';

export type ParameterType = 'integer' | 'real' | 'string' | 'boolean' | 'bit' | 'std_logic';

/** One of the cores of hdl/, with the width of each port that is a vector. Its outputs get the names given. */
export interface CoreUse {
  readonly core: string;
  /** Of its instance, where a primitive has several of one core. */
  readonly label?: string;
  readonly parameters?: Readonly<Record<string, Code>>;
  readonly inputs: Readonly<Record<string, Code>>;
  readonly outputs: Readonly<Record<string, string>>;
  readonly widths?: Readonly<Record<string, string | number>>;
}

/** A vendor's primitive, with the vendor's names. Every parameter and port is declared, so that any instance builds. */
export interface Primitive {
  readonly name: string;
  /** Where two vendors use one name: what the sources hold if they mean this one. */
  readonly onlyIf?: RegExp;
  /** For each type, `NAME=default` with spaces between. Without a default, a parameter is zero or false. */
  readonly parameters?: Partial<Record<ParameterType, string>>;
  /** `NAME` or `NAME:width` with spaces between. Left open, an input is low, or high with `NAME=1`. */
  readonly inputs: string;
  readonly outputs: string;
  /** Pins that go both ways, which only Verilog has here. */
  readonly pads?: string;
  readonly isVerilogOnly?: boolean;
  readonly cores?: readonly CoreUse[];
  /** An output that is not here is low. Without this it has no model, and may stand only in a branch that is not used. */
  readonly drives?: Readonly<Record<string, Code>>;
  /** For each output of its PLL core, the ports that show it. One with none connected need not run. */
  readonly pllPorts?: readonly (readonly string[])[];
}

export const labelOf = ({ core, label }: CoreUse): string => label ?? core.replace('hdmi_lab', 'u');

export interface Port {
  readonly name: string;
  readonly width?: string;
  readonly idlesHigh: boolean;
}

const wordsOf = (list: string): string[] => list.split(/\s+/).filter(Boolean);

export function portsOf(list: string): Port[] {
  return wordsOf(list).map((port) => {
    const [name, width] = port.replace('=1', '').split(':');
    return { name, width, idlesHigh: port.endsWith('=1') };
  });
}

const ZEROS = { integer: '0', real: '0.0', string: 'UNUSED', boolean: 'FALSE', bit: '0', std_logic: '0' };

export function parametersOf({ parameters = {} }: Primitive): { name: string; type: ParameterType; value: string }[] {
  return (Object.entries(parameters) as [ParameterType, string][]).flatMap(([type, list]) =>
    wordsOf(list).map((parameter) => {
      const [name, value = ZEROS[type]] = parameter.split('=');
      return { name, type, value };
    }),
  );
}

/** `numbered('D#', 1, 3)` is `D1 D2 D3`. */
export function numbered(list: string, first: number, last: number): string {
  return Array.from({ length: last - first + 1 }, (_, index) => list.replaceAll('#', String(first + index))).join(' ');
}

export const PLL_OUTPUTS = 8;

export interface PllOutput {
  readonly multiply: Code;
  readonly divide: Code;
  readonly phaseMillidegrees?: Code;
}

/** Gives `pll_ticks` and `pll_locked`. */
export function pllCore(reference: Code, enable: Code, statedKhz: Code, outputs: readonly PllOutput[]): CoreUse {
  const setting = (key: keyof PllOutput): Code =>
    bus(...Array.from({ length: PLL_OUTPUTS }, (_, index) => word(outputs[index]?.[key] ?? 0)));
  const [multiply, divide, phase] = (['multiply', 'divide', 'phaseMillidegrees'] as const).map(setting);
  return {
    core: 'hdmi_lab_pll',
    inputs: { reference, enable, reference_khz: word(statedKhz), multiply, divide, phase },
    outputs: { ticks: 'pll_ticks', locked: 'pll_locked' },
    widths: { reference_khz: 32, multiply: 256, divide: 256, phase: 256, ticks: PLL_OUTPUTS },
  };
}
