// Expressions in both languages at once, so that each primitive is described a single time.

export type Language = 'verilog' | 'vhdl';
/** Plain text is the same in both: a name, or arithmetic on whole numbers. */
export type Code = string | number | Readonly<Record<Language, string>>;

export const inLanguage = (code: Code, language: Language): string =>
  typeof code === 'object' ? code[language] : String(code);

function combine(parts: readonly Code[], forms: Record<Language, (parts: string[]) => string>): Code {
  const form = (language: Language): string => forms[language](parts.map((part) => inLanguage(part, language)));
  return { verilog: form('verilog'), vhdl: form('vhdl') };
}

const infix =
  (verilog: string, vhdl: string) =>
  (...parts: Code[]): Code =>
    combine(parts, { verilog: (all) => `(${all.join(verilog)})`, vhdl: (all) => `(${all.join(vhdl)})` });

export const LOW: Code = { verilog: "1'b0", vhdl: "'0'" };
export const HIGH: Code = { verilog: "1'b1", vhdl: "'1'" };

export const and = infix(' & ', ' and ');
export const or = infix(' | ', ' or ');
export const times = infix(' * ', ' * ');
export const not = (bit: Code): Code => combine([bit], { verilog: ([a]) => `(!${a})`, vhdl: ([a]) => `(not ${a})` });

/** Whether a parameter has one of these texts. */
export const is = (parameter: string, ...texts: string[]): Code =>
  or(...texts.map((text) => ({ verilog: `${parameter} == "${text}"`, vhdl: `${parameter} = "${text}"` })));

/** Of a parameter that is a Boolean, which Verilog writes as text, and of one that is a bit. */
export const isTrue = (parameter: string): Code => ({ verilog: `(${parameter} == "TRUE")`, vhdl: parameter });
export const isOne = (parameter: string): Code => ({ verilog: `(${parameter} != 0)`, vhdl: `(${parameter} = '1')` });

export const pick = (condition: Code, ifTrue: Code, ifFalse: Code): Code =>
  combine([condition, ifTrue, ifFalse], {
    verilog: ([a, b, c]) => `(${a} ? ${b} : ${c})`,
    vhdl: (all) => `pick(${all.join(', ')})`,
  });

/** The value that goes with a parameter's text. */
export const lookUp = (parameter: string, values: Readonly<Record<string, Code>>, otherwise: Code): Code =>
  Object.entries(values).reduce((rest, [text, value]) => pick(is(parameter, text), value, rest), otherwise);

/** The first part is the lowest. */
export const bus = (...parts: Code[]): Code =>
  combine(parts.toReversed(), {
    verilog: (all) => `{${all.join(', ')}}`,
    vhdl: (all) => (all.length === 1 ? `(0 => ${all[0]})` : all.join(' & ')),
  });

export const bit = (name: string, index: number): Code => ({ verilog: `${name}[${index}]`, vhdl: `${name}(${index})` });

/** The lowest bits of a signal. */
export const lowBits = (name: string, count: string | number): Code => ({
  verilog: `${name}[${count}-1:0]`,
  vhdl: `${name}(${count} - 1 downto 0)`,
});

export const word = (value: Code): Code =>
  combine([value], { verilog: ([a]) => `32'(${a})`, vhdl: ([a]) => `word(${a})` });

/** A real expression, times a thousand. */
export const thousandths = (real: string): Code => ({
  verilog: `int'(1000.0 * (${real}))`,
  vhdl: `integer(1000.0 * (${real}))`,
});

/** The same of a parameter that holds a number as text. */
export const thousandthsOfText = (parameter: string): Code => ({
  verilog: `hdmi_lab_thousandths(128'(${parameter}))`,
  vhdl: `thousandths(${parameter})`,
});

/** The rate of a period in nanoseconds, or 0 for a period of 0. */
export const khzOfNs = (parameter: string): Code => ({
  verilog: `(${parameter} > 0.0 ? int'(1.0e6 / ${parameter}) : 0)`,
  vhdl: `integer(1.0e6 * ${parameter} / (${parameter} * ${parameter} + 1.0e-9))`,
});
