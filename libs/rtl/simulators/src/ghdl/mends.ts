// GHDL 2.0 evaluates an expression only once if it is given to a part of a port, as in `d(1 downto 0) => a & b`.
import { lineAt, mendOf, search, type Found, type Mend, type Texts } from '../mend';

const PORT_MAP = /\bport\s+map\s*\([^;]*;/gi;
const PART = /(?<=[(,]\s*)(\w+)(\s*\((?:[^()]|\([^()]*\))*\))\s*=>((?:[^(),]|\((?:[^()]|\([^()]*\))*\))*)/g;
const OPERATOR = /&|\b(n?and|x?n?or|not)\b/i;

export interface PortParts {
  readonly mends: Mend[];
  /** On those that cannot be mended. */
  readonly notes: string[];
}

/** A slice that is the only part of its port is the whole of it, so its range can go. */
export function findPortParts(texts: Texts): PortParts {
  const found: PortParts = { mends: [], notes: [] };
  for (const map of [...texts.keys()].flatMap((file) => [...search(texts, file, PORT_MAP)])) {
    const parts = [...map.text.matchAll(PART)];
    for (const { 1: port, 2: range, 3: actual, index } of parts) {
      if (!OPERATOR.test(actual) || !/[a-z]/i.test(actual.replace(/\w?"[^"]*"|'.'|\bnot\b/gi, ''))) continue;
      const line = map.line + lineAt(map.text, index) - 1;
      const place: Found = { file: map.file, line, at: map.at + index + port.length, text: range };
      const isAlone = parts.filter(([, other]) => other.toLowerCase() === port.toLowerCase()).length === 1;
      if (isAlone && /\b(down)?to\b/i.test(range))
        found.mends.push(
          mendOf(place, '', `the range of ${port} is left out, or GHDL would not follow its expression.`),
        );
      else
        found.notes.push(
          `GHDL may evaluate only once what ${map.file}:${line} gives to a part of ${port}. If that has signals in it, patch it to pass through one.`,
        );
    }
  }
  return found;
}
