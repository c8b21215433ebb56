import { Frame } from '@hdmi-lab/proto';
import type { Message } from '@hdmi-lab/streams';
import { describe, expect, it } from 'vitest';
import { decodeBatch, encodeBatch } from './batch-codec';
import { FrameBuilder } from './frames';

const clockHz = { numerator: 148_500_000_000, denominator: 1001 };
const late = 2 ** 45 + 1;
const audio = { characters: Float64Array.of(late, late + 3093), words: Uint32Array.from({ length: 16 }, (_, i) => ~i) };
const silence = { characters: new Float64Array(), words: new Uint32Array() };
const packet = (first) => Uint8Array.from({ length: 36 }, (_, index) => first + index);
const encoding = { format: 'ycbcr444', colorimetry: 'bt709', range: 'limited', repetition: 2 };
const frame = { index: 3, startCharacter: late, endCharacter: late + 9, width: 3, height: 1, crc32: 0xfedcba98 };
const summary = {
  startCharacter: late,
  closedCharacter: late + 20,
  width: 3,
  height: 1,
  crc32: 0xfedcba98,
  lineHashes: Uint32Array.of(1, 2, 3),
  isInterlaced: true,
  isMuted: true,
};

const MESSAGES: Message[] = [
  {
    kind: 'symbols',
    startCharacter: late,
    clockHz,
    links: [Uint32Array.of(0, 1, 2, 3).subarray(1), Uint32Array.of(4, 5, 6)],
    lostLanes: 5,
    periods: Float64Array.of(late, 0x8205),
  },
  {
    kind: 'symbols',
    startCharacter: 0,
    clockHz: { numerator: 0, denominator: 1 },
    links: [new Uint32Array()],
    lostLanes: 0,
    periods: new Float64Array(),
  },
  {
    kind: 'format',
    startCharacter: late,
    clockHz,
    mode: 'dvi',
    dualLink: true,
    packingDepth: 12,
    packingPhase: 2,
    encoding,
  },
  {
    kind: 'media',
    endCharacter: late,
    runs: Float64Array.of(late - 1, 1, 4),
    pixels: Uint8Array.of(1, 2, 3),
    audio,
    packets: [1, 100].map((first) => ({ character: late - first, packet: packet(first) })),
  },
  { kind: 'media', endCharacter: 0, runs: new Float64Array(), pixels: new Uint8Array(), audio: silence, packets: [] },
  {
    kind: 'media',
    endCharacter: late,
    runs: new Float64Array(),
    pixels: new Uint8Array(),
    audio: silence,
    packets: [],
    summary: { frames: [summary], openCharacter: 0 },
  },
  { kind: 'audio', endCharacter: late, clockHz, audio, acr: [{ character: late, n: 6144, cts: 148_500 }] },
  { kind: 'sent', endCharacter: Infinity, frames: [{ ...frame, lineHashes: Uint32Array.of(7, 8, 9) }], audio },
];

function framesOf(messages) {
  const frames = [];
  const builder = new FrameBuilder((bytes) => frames.push(bytes));
  for (const message of messages) builder.add({ $case: 'batch', value: encodeBatch(message, builder.put) });
  builder.flush();
  return frames;
}

describe('the batch codec', () => {
  it('carries every kind of message in one frame that the generated decoder reads', () => {
    const [bytes, ...others] = framesOf(MESSAGES);
    const { records, bulk } = Frame.decode(bytes);
    expect(others).toEqual([]);
    expect(records.map(({ body }) => decodeBatch(body.value, bulk))).toEqual(MESSAGES);
  });

  it('adds under 100 bytes to a batch of symbols, and reads them where they lie', () => {
    const [bytes] = framesOf([{ ...MESSAGES[0], links: [new Uint32Array(8000).fill(0x04030201)] }]);
    expect(bytes.length - 4 * 8000).toBeLessThan(100);
    expect([...bytes.subarray(16, 20)]).toEqual([1, 2, 3, 4]);
    const { records, bulk } = Frame.decode(bytes);
    expect(decodeBatch(records[0].body.value, bulk).links[0].buffer).toBe(bytes.buffer);
  });

  it('refuses a span that reaches past the bulk bytes', () => {
    const { records, bulk } = Frame.decode(framesOf([MESSAGES[0]])[0]);
    expect(() => decodeBatch(records[0].body.value, bulk.subarray(0, 20))).toThrow('a span ends at 28 of 20 bytes');
  });
});
