import { decodeText } from '@hdmi-lab/text';
import { LabError } from '@hdmi-lab/errors';
import { BLOCK_BYTES, headerMatches, MAX_BLOCKS, MIN_HEADER_MATCHES, piecesOf, toHex } from './bytes';
import { readHexDumps } from './hex-dump';
import { isIntelHex, readIntelHex, writeIntelHex } from './intel-hex';
import { parseEdid } from './parse-edid';

/** Room for a long X server log around the dump. */
export const MAX_EDID_FILE_BYTES = 1 << 20;
const ROW_BYTES = 16;
// eslint-disable-next-line no-control-regex -- xxd and hexyl color their output
const COLOR_CODE = /\x1b\[[\d;]*m/g;

function edidsIn(content: Uint8Array): Uint8Array[] {
  if (content.length === 0) throw new LabError('input', 'the file is empty');
  if (headerMatches(content) >= MIN_HEADER_MATCHES) return [Uint8Array.from(content)];
  const lines = decodeText(content).replace(COLOR_CODE, '').split('\n');
  return isIntelHex(lines) ? [readIntelHex(lines)] : readHexDumps(lines);
}

/** The bytes of each EDID in a binary or text file: at least one, and each fit for `parseEdid`. */
export function readEdidFile(content: Uint8Array, fileName: string): Uint8Array[] {
  try {
    const edids = edidsIn(content);
    for (const edid of edids) {
      if (edid.length > MAX_BLOCKS * BLOCK_BYTES) {
        throw new LabError(
          'input',
          `${edid.length} bytes are more than the ${MAX_BLOCKS} blocks that an EDID can have`,
        );
      }
      parseEdid(edid);
    }
    return edids;
  } catch (error) {
    throw error instanceof LabError ? new LabError('input', `${fileName}: ${error.message}`, { cause: error }) : error;
  }
}

/** An EDID in the form that the file's name asks for: Intel HEX, a byte a line for `$readmemh`, a hex dump, or binary. */
export function formatEdidFile(edid: Uint8Array, fileName: string): string | Uint8Array {
  const rows = piecesOf(edid, ROW_BYTES);
  if (/\.i?hex$/i.test(fileName)) return writeIntelHex(rows);
  if (/\.mem$/i.test(fileName)) return `${toHex(edid, '\n')}\n`;
  return /\.txt$/i.test(fileName) ? rows.map((row) => `${toHex(row, ' ')}\n`).join('') : edid;
}
