// The cores that several vendors' primitives use in the same way.
import { bus, HIGH, is, isOne, LOW, not, pick, type Code } from './code';
import type { CoreUse, Primitive } from './primitive';

/** Gives `ddr_q`, a vector of one bit. */
export function ddrCore(
  { first, second, ...controls }: Readonly<Record<string, Code>>,
  parameters: CoreUse['parameters'],
): CoreUse {
  return {
    core: 'hdmi_lab_ddr',
    parameters,
    inputs: { enable: HIGH, clear: LOW, preset: LOW, ...controls, first: bus(first), second: bus(second) },
    outputs: { q: 'ddr_q' },
    widths: { first: 1, second: 1, q: 1 },
  };
}

/** Gives `divided`. */
export function dividerCore(clock: Code, reset: Code, divide: Code, enable = HIGH): CoreUse {
  return {
    core: 'hdmi_lab_divider',
    parameters: { DIVIDE: divide },
    inputs: { clock, reset, enable },
    outputs: { q: 'divided' },
  };
}

/** Gives `q`, which is high at first if `start` is 1. */
export function flopCore(inputs: Readonly<Record<string, Code>>, start: Code, q = 'flop_q'): CoreUse {
  return {
    core: 'hdmi_lab_flop',
    label: `u_${q}`,
    parameters: { START: start },
    inputs: { enable: HIGH, clear: LOW, preset: LOW, reset: LOW, set: LOW, ...inputs },
    outputs: { q },
  };
}

const FLOP_CONTROLS = { C: 'clear', P: 'preset', R: 'reset', S: 'set' };

/** Xilinx and Gowin both name them by a letter for the control, whose ports are given, and an E for an enable. */
export function flipFlopFamily(
  prefix: string,
  clock: string,
  ports: Readonly<Record<keyof typeof FLOP_CONTROLS, string>>,
): Primitive[] {
  return ([undefined, 'C', 'P', 'R', 'S'] as const).flatMap((letter) =>
    ['', 'E'].map((suffix) => {
      const inputs = { clock, d: 'D', ...(letter && { [FLOP_CONTROLS[letter]]: ports[letter] }) };
      return {
        name: `${prefix}${letter ?? ''}${suffix}`,
        parameters: { bit: `INIT=${Number(letter === 'P' || letter === 'S')}` },
        inputs: `${Object.values(inputs).join(' ')} ${suffix && 'CE=1'}`,
        outputs: 'Q',
        cores: [flopCore({ ...inputs, enable: suffix ? 'CE' : HIGH }, pick(isOne('INIT'), 1, 0))],
        drives: { Q: 'flop_q' },
      };
    }),
  );
}

/** The bits in a period of the fast clock, by a parameter that says SDR or DDR. */
export const rateOf = (parameter: string): Code => pick(is(parameter, 'DDR'), 2, 1);

export const WHOLE_RATIOS: Readonly<Record<string, number>> = Object.fromEntries(
  [1, 2, 3, 4, 5, 6, 7, 8].map((ratio) => [String(ratio), ratio]),
);

export function differentialOutput(name: string, parameters?: Primitive['parameters']): Primitive {
  return { name, parameters, inputs: 'I', outputs: 'O OB', drives: { O: 'I', OB: not('I') } };
}

export function differentialInput(name: string, parameters?: Primitive['parameters']): Primitive {
  return { name, parameters, inputs: 'I IB', outputs: 'O', drives: { O: 'I' } };
}
