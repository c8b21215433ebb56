// At a fast clock, a sample that waits for three more to fill its packet waits for many lines.
import { expect, it } from 'vitest';
import { simulate, TINY } from './simulate.fixture';

const FAST = { video: { mode: { ...TINY, pixelClockHz: 297e6 } }, audio: { samplesPerPacket: 4 } };

it.each([3, 4, 5, 6])('a run of %i frames lasts until its last sample has come', (frames) => {
  const { verdict, sinks } = simulate({ ...FAST, frames });
  // A frame has 12,000 characters, and a sample is taken every 6,187.5.
  expect([verdict, sinks[0].check.audio.matched]).toEqual(['pass', Math.ceil((frames * 12_000) / 6187.5)]);
});

it.each([2, 3, 4, 5])('samples that wait while AVMUTE is set in frame %i are not held against the sink', (frame) => {
  const { reason, sinks } = simulate({ ...FAST, frames: 16, source: { avmute: [{ frame, frames: 5 }] } });
  expect(sinks[0].check.audio, reason).toMatchObject({ wrong: 0, lost: 0, extra: 0 });
  expect(sinks[0].check.audio.matched).toBeGreaterThan(16);
});
