// For each character three little-endian uint16: lanes 0, 1 and 2.
import { hex } from '@hdmi-lab/phrasing';
import { inScratch, kernels, scratchWords, withScratch } from '@hdmi-lab/kernels';
import { LANES, SYMBOL_MASK, symbolOf } from '@hdmi-lab/tmds';
import { inputError } from '../byte-source';
import { BATCH_CHARACTERS } from '../capture';
import type { CaptureFormat, Head, ReadContext } from '../format';
import { numberedColumns } from './columns';

const RECORD_BYTES = 6;

async function* readRecords({ source, assume }: ReadContext): AsyncGenerator<Uint32Array> {
  const bytes = new Uint8Array(BATCH_CHARACTERS * RECORD_BYTES);
  const words = new Uint32Array(BATCH_CHARACTERS);

  const pack = (count: number): boolean =>
    withScratch(() => {
      const packed = scratchWords(count);
      const isSound = kernels.packSymbols(inScratch(bytes), packed);
      words.set(packed);
      return isSound;
    });

  for (let position = 0, size = bytes.length; size === bytes.length; position += size) {
    size = await source.fill(bytes);
    const count = Math.floor(size / RECORD_BYTES);
    if (!pack(count)) {
      const symbols = new Uint16Array(bytes.buffer);
      const at = symbols.findIndex((symbol) => symbol > SYMBOL_MASK);
      const value = hex(symbols[at], 4);
      throw inputError(source, `byte ${position + 2 * at}: ${value} is wider than the 10 bits of a raw symbol`);
    }
    if (size % RECORD_BYTES !== 0) assume('The file ends in mid-character; that character is left out.');
    if (count > 0) yield words.subarray(0, count);
  }
}

/** A few bad bytes make a damaged raw capture, to be refused as such, rather than a capture of another format. */
const MAX_WIDE_SHARE = 0.1;

function recognizes({ bytes, text }: Head): boolean {
  const wide = bytes.filter((byte, at) => at % 2 === 1 && byte > SYMBOL_MASK >> 8);
  return text === undefined && wide.length <= (MAX_WIDE_SHARE * bytes.length) / 2;
}

export const raw: CaptureFormat = {
  name: 'raw',
  extensions: ['.tmds', '.raw'],
  options: [],
  recognizes,
  read: async (context) => numberedColumns(context, readRecords(context)),
  createEncoder: (output) => ({
    encode(words) {
      const symbols = new Uint16Array(words.length * LANES);
      for (let index = 0; index < words.length; index++) {
        for (let lane = 0; lane < LANES; lane++) symbols[index * LANES + lane] = symbolOf(words[index], lane);
      }
      output(new Uint8Array(symbols.buffer));
    },
  }),
};
