import { describe, expect, it } from 'vitest';
import { Shortcut } from './shortcut';
import { compareRandomCases, jobOf, skippedShareOf } from './shortcut.fixture';

describe('the shortcut', () => {
  it('gives the report of the whole run whatever the link and the faults', async () => {
    const { cases, someSkipped, mostSkipped } = await compareRandomCases(14, 8, 17);
    expect(someSkipped / cases).toBeGreaterThan(0.5);
    expect(mostSkipped / cases).toBeGreaterThan(0.25);
  });

  it('skips nearly all of a flipped bit in 1080p', async () => {
    const shortcut = new Shortcut();
    for (const seed of [1, 2, 3]) {
      const scenario = { seed, frames: 3, video: { mode: '1920x1080p60' }, faults: [{ type: 'bit-flip' }] };
      expect(await skippedShareOf(shortcut, { scenario, files: new Map() })).toBeGreaterThan(0.95);
    }
  });

  it('keeps nothing of one case for the next, in frames tall enough to make the hashers grow', async () => {
    const shortcut = new Shortcut();
    for (const [seed, frame, line] of [
      [1, 0, 9],
      [2, 1, 400],
      [3, 0, 9],
      [4, 0, 255],
      [5, 0, 9],
    ]) {
      const faults = [
        { type: 'bit-flip', at: { frame, line } },
        { type: 'bit-flip', at: { frame, line: line + 60 }, period: 'packet-body' },
      ];
      await skippedShareOf(shortcut, {
        scenario: { seed, frames: 2, video: { mode: '640x480p60' }, faults },
        files: new Map(),
      });
    }
  });

  it('keeps fewer snapshots where they would pass its limit of memory', async () => {
    const shortcut = new Shortcut();
    const job = {
      ...jobOf({ frames: 1500, audio: false, faults: [{ type: 'bit-flip' }] }),
      batchCharacters: undefined,
    };
    expect(await skippedShareOf(shortcut, job)).toBeGreaterThan(0.9);
    expect(shortcut.bytes).toBeLessThan(50 << 20);
  });
});
