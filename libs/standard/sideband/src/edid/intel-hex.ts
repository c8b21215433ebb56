import { hex } from '@hdmi-lab/phrasing';
import { LabError } from '@hdmi-lab/errors';
import { BLOCK_BYTES, fromHex, MAX_BLOCKS, toHex } from './bytes';

const RECORD = { data: 0, end: 1, segmentAddress: 2, linearAddress: 4 } as const;
/** Length, address, type and checksum. */
const RECORD_OVERHEAD_BYTES = 5;

export function isIntelHex(lines: readonly string[]): boolean {
  return lines.some((line) => /^\s*:[\da-f]{10,}\s*$/i.test(line));
}

/** The memory image from its lowest address on. Bytes that no record sets read as in an erased EEPROM. */
export function readIntelHex(lines: readonly string[]): Uint8Array {
  const records: { address: number; data: number[] }[] = [];
  let base = 0;
  for (const [index, line] of lines.entries()) {
    const text = line.trim();
    if (!text.startsWith(':')) continue;
    const refuse = (cause: string): LabError =>
      new LabError('input', `line ${index + 1}: the Intel HEX record ${cause}`);
    if (!/^:([\da-f]{2})+$/i.test(text)) throw refuse('is not pairs of hex digits');
    const bytes = fromHex(text);
    const [length, high, low, type] = bytes;
    if (bytes.length !== length + RECORD_OVERHEAD_BYTES) throw refuse(`does not hold the ${length} bytes it announces`);
    if (bytes.reduce((sum, byte) => sum + byte) % 256 !== 0) throw refuse('has a wrong checksum');

    const data = bytes.slice(4, -1);
    if (type === RECORD.end) break;
    if (type === RECORD.data && length > 0) records.push({ address: base + high * 256 + low, data });
    if (type === RECORD.segmentAddress) base = parseInt(`0${toHex(data)}`, 16) * 16;
    if (type === RECORD.linearAddress) base = parseInt(`0${toHex(data)}`, 16) * 0x10000;
  }
  if (records.length === 0) throw new LabError('input', 'the Intel HEX file has no data record');

  records.sort((a, b) => a.address - b.address);
  const [first, second] = records;
  // Quartus counts addresses in memory words, one to a record.
  const wordBytes = second?.address === first.address + 1 ? first.data.length : 1;
  const offsetOf = (address: number): number => (address - first.address) * wordBytes;
  const size = records.reduce((end, { address, data }) => Math.max(end, offsetOf(address) + data.length), 0);
  if (size > MAX_BLOCKS * BLOCK_BYTES) {
    throw new LabError('input', `the Intel HEX records span ${size} bytes, more than an EDID can have`);
  }
  const image = new Uint8Array(size).fill(0xff);
  for (const { address, data } of records) image.set(data, offsetOf(address));
  return image;
}

export function writeIntelHex(rows: readonly Uint8Array[]): string {
  const records = rows.map((row, index) => [row.length, ...fromHex(hex(index * row.length, 4)), RECORD.data, ...row]);
  return [...records, [0, 0, 0, RECORD.end]]
    .map((record) => `:${toHex([...record, -record.reduce((sum, byte) => sum + byte) & 0xff]).toUpperCase()}\n`)
    .join('');
}
