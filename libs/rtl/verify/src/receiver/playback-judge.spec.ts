import { expect, it } from 'vitest';
import { LoopLog } from '../loop-log';
import { PlaybackJudge } from './playback-judge';
import { SampleGatherer } from './sample-gatherer';

const WORDS = 2000;
const wordOf = (index, side) => Math.imul(2 * index + side + 1, 0x9e3779b1) >>> 4;
const LINES = { count: 2, channels: [[{}], [{}]], wordsPerSample: 64, framesPerWord: 1 };
const bitsOf = (side) =>
  Array.from({ length: WORDS }, (_, index) => wordOf(index, side).toString(2).padStart(28, '0')).join('');

/** What comes of a receiver that plays two streams of DSD, with `edit` done to each after an odd time of silence. */
function judged(edit, words = WORDS) {
  const log = new LoopLog();
  const judge = new PlaybackJudge(LINES, { audioFormat: 'one-bit', sampleRateHz: 44_100 }, log);
  for (let index = 0; index < words; index++) {
    const [a, b] = [wordOf(index, 0), wordOf(index, 1)];
    const packet = new Uint8Array(36);
    packet.set([0x07, 0x01]);
    packet.set([a, a >> 8, a >> 16, b, b >> 8, b >> 16, (a >> 24) | ((b >> 24) << 4)], 4);
    judge.onSent(index, packet);
  }
  const [left, right] = [0, 1].map((side) => `${'01101001'.repeat(40)}011${edit(bitsOf(side))}`);
  const recording = Uint32Array.from([...left].flatMap((bit, at) => [0, Number(bit), Number(right[at])]));
  judge.finish(new SampleGatherer('one-bit', LINES, 2, false).takeRecording(recording));
  const { status, checked } = log.checklist([]).find(({ rule }) => rule === 'loop.audio');
  return { status, checked, measured: log.findings(() => ({}), []).at(0)?.measured };
}

it('follows a stream that starts late, at any bit, and is cut short', () => {
  const { status, checked } = judged((bits) => bits.slice(28 * 200 + 5, -28 * 100));
  expect([status, checked > 1690]).toEqual(['passed', true]);
});

it('finds one bit that is lost, however early', () => {
  expect(judged((bits) => bits.slice(0, 28 * 10) + bits.slice(28 * 10 + 1)).status).toBe('failed');
});

it('fails a design that stays silent, unless it had no time to start', () => {
  expect(judged(() => '').measured).toMatch(/it played 0 of 2000 samples/);
  expect(judged(() => '', 50).status).toBe('not-checked');
});

it('takes the eight ports of HBR for four frames in turn', () => {
  const gatherer = new SampleGatherer('hbr', { count: 8, channels: [], wordsPerSample: 1, framesPerWord: 4 }, 2, false);
  const frames = gatherer.take(0, [1, 2, 3, 4, 5, 6, 7, 8]);
  expect(frames.map((slots) => slots.map((word) => word & 15).join(''))).toEqual([
    '12000000',
    '34000000',
    '56000000',
    '78000000',
  ]);
});

it("reads I2S's words from one clock after word select changes", () => {
  const gatherer = new SampleGatherer('pcm', { count: 2, channels: [], wordsPerSample: 1, framesPerWord: 1 }, 2, false);
  const selects = `1${'0'.repeat(16)}${'1'.repeat(16)}0`;
  const data = `00${(0xa5c3).toString(2)}${(0x8001).toString(2)}`;
  const recording = Uint32Array.from(selects, (select, at) => Number(select) | (Number(data[at]) << 1));
  expect(
    gatherer
      .takeRecording(recording)
      .at(-1)
      .slice(0, 2)
      .map((word) => word & 0xffffff),
  ).toEqual([0xa5c300, 0x800100]);
});
