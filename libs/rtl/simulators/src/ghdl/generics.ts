// GHDL's -g cannot set a real, and a top whose generic has no default cannot be elaborated. So values go in as the
// defaults of a copy of the entity.
import { LabError } from '@hdmi-lab/errors';
import { suggest } from '@hdmi-lab/phrasing';
import { parseValue, withoutComments, type Setting } from '@hdmi-lab/design';
import { entityText } from './entity-text';

function literalOf(name: string, type: string, value: Setting): string {
  const text = String(value).trim();
  const whole = parseValue(value);
  const refuse = (expected: string): never => {
    throw new LabError('input', `the generic ${name} takes ${expected}, not "${text}"`);
  };
  if (/^string/i.test(type))
    return `"${text
      .replace(/^"(.*)"$/, '$1')
      .replaceAll('"', '""')
      .replace(/\s/g, ' ')}"`;
  if (/^real/i.test(type))
    return text !== '' && Number.isFinite(Number(text)) ? Number(text).toExponential(15) : refuse('a number');
  if (/^boolean/i.test(type)) return whole === 0n || whole === 1n ? String(whole === 1n) : refuse('true or false');
  if (/^(std_u?logic|bit)$/i.test(type)) return whole === 0n || whole === 1n ? `'${whole}'` : refuse('0 or 1');
  if (/^(integer|natural|positive)/i.test(type)) return String(whole ?? refuse('a whole number'));
  const [, left, right] = /\(\s*(\d+)\s+(?:down)?to\s+(\d+)\s*\)/i.exec(type) ?? [];
  if (left && whole !== undefined && whole >= 0n)
    return `"${whole.toString(2).padStart(Math.abs(Number(left) - Number(right)) + 1, '0')}"`;
  return /^(-?[\w.#]+( [a-z]+)?|[box]?"\w*"|'.')$/i.test(text) ? text : refuse('a literal of its type');
}

/** Every line keeps its number. */
export function withGenerics(
  name: string,
  text: string,
  top: string,
  values: Readonly<Record<string, Setting>>,
): string {
  const { generics } = entityText(withoutComments(name, text), top);
  const left = new Map(Object.entries(values).map(([key, value]) => [key.toLowerCase(), { key, value }]));
  const known: string[] = [];
  let result = text;
  for (const { start, end, names, type, initial } of generics.toReversed()) {
    known.push(...names);
    if (!names.some((one) => left.has(one.toLowerCase()))) continue;
    const declarations = names.map((one) => {
      const given = left.get(one.toLowerCase());
      left.delete(one.toLowerCase());
      return `${one} : ${type} ${given ? `:= ${literalOf(one, type.trim(), given.value)}` : initial}`.replaceAll(
        '\n',
        ' ',
      );
    });
    result =
      result.slice(0, start) +
      text.slice(start, end).replace(/[^\n]/g, '') +
      declarations.join('; ') +
      result.slice(end);
  }
  for (const { key } of left.values())
    throw new LabError('input', `${top} has no generic ${key}.${suggest(key, known)}`);
  return result;
}
