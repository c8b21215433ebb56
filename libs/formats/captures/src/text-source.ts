import { sniffEncoding } from '@hdmi-lab/text';
import { chunksOf, deriveSource, type ByteSource } from './byte-source';

/** Names and comments may hold a few letters beyond ASCII. */
const MIN_ASCII_SHARE = 0.8;

/** The text of a file's first bytes, or undefined if they are binary. */
export function textOf(head: Uint8Array): string | undefined {
  const text = new TextDecoder(sniffEncoding(head)).decode(head);
  const ascii = text.replace(/[^\t\n\r -~]/g, '').length;
  return ascii >= MIN_ASCII_SHARE * text.length && /\s/.test(text) ? text : undefined;
}

/** `source` as UTF-8 without a byte order mark. */
export async function asUtf8(source: ByteSource): Promise<ByteSource> {
  const encoding = sniffEncoding(source.head);
  if (encoding === 'utf-8' && source.head[0] !== 0xef) return source;
  async function* recode(): AsyncGenerator<Uint8Array> {
    const decoder = new TextDecoder(encoding);
    for await (const chunk of chunksOf(source)) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  }
  return deriveSource(source, recode());
}
