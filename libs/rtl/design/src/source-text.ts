import { decodeText, sniffEncoding } from '@hdmi-lab/text';

export const isVhdl = (name: string): boolean => /\.vh(d|dl|o)$/i.test(name);
export const isVerilog = (name: string): boolean => /\.(s?v|vlg|verilog|vo)$/i.test(name);
export const isHeader = (name: string): boolean => /\.(s?vh|svi|h|inc)$/i.test(name);

/**
 * A source as a simulator can take it, with one letter for each byte: comments come in every encoding there is, and
 * are best left alone. Write it back as `latin1`.
 */
export function sourceText(bytes: Uint8Array): string {
  const plain = sniffEncoding(bytes) === 'utf-8' ? Buffer.from(bytes) : Buffer.from(decodeText(bytes));
  return plain
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .replace(/\r\n?/g, '\n');
}

/** With spaces in place of the comments, so that every position stays. */
export function withoutComments(name: string, text: string): string {
  const tokens = isVhdl(name) ? /'.'|"[^"\n]*"|--.*|\/\*[^]*?\*\//g : /"(?:\\.|[^"\\\n])*"|\/\/.*|\/\*[^]*?\*\//g;
  return text.replace(tokens, (token) => (/^["']/.test(token) ? token : token.replace(/[^\n]/g, ' ')));
}
