import { runJob } from '@hdmi-lab/pipeline';
import { describe, expect, it, vi } from 'vitest';
import { Shortcut } from './shortcut';
import { chainThrough, jobOf, skippedShareOf } from './shortcut.fixture';

const flip = (frame, more = {}) => ({ type: 'bit-flip', at: { frame, line: 12, pixel: 50 }, ...more });

/** The share skipped of the second of two cases. */
async function shareOf(first, second = { ...first, seed: 2 }) {
  const shortcut = new Shortcut();
  await shortcut.run(jobOf(first));
  return skippedShareOf(shortcut, jobOf(second));
}

describe('the shortcut', () => {
  it.each([
    ['a pixel of color bars', { video: { pattern: 'bars' }, faults: [flip(0)] }],
    ['a pixel of noise', { faults: [flip(0)] }],
    ['a control character', { faults: [flip(0, { period: 'control' })] }],
    ['a guard band', { faults: [flip(0, { period: 'guard' })] }],
    ['scrambled deep color', { video: { depth: 10 }, source: { scrambling: 'on' }, faults: [flip(0)] }],
    ['a source that reads an EDID', { video: { pattern: 'bars' }, sink: { edid: 'tv-720p' }, faults: [flip(0)] }],
    ['two frames', { faults: [flip(0), flip(3)] }],
  ])('rejoins the clean run after a flip in %s, with any seed', async (_, scenario) => {
    expect(await shareOf(scenario)).toBeGreaterThan(scenario.faults.length === 1 ? 0.8 : 0.6);
  });

  it('skips the times between random bit errors', async () => {
    const shortcut = new Shortcut();
    const job = jobOf({ frames: 8, audio: false, faults: [{ type: 'bit-errors', ber: 2e-6 }] });
    expect((await shortcut.run(job)).faults[0].hits).toBeGreaterThan(1);
    expect(await skippedShareOf(shortcut, job)).toBeGreaterThan(0.5);
  });

  it('runs on to the end after a fault with lasting effects', async () => {
    const share = await shareOf({ faults: [{ type: 'bit-slip', at: { frame: 2 } }] });
    expect(share).toBeGreaterThan(0.4);
    expect(share).toBeLessThan(0.6);
  });

  it.each([
    ['a fault that acts from the start', { faults: [{ type: 'skew', bits: 3 }, flip(3)] }],
    ['a fault in the source', { faults: [{ type: 'drop-packet', at: { frame: 3 } }] }],
    ['other noise, where a rule judges the picture', { video: { format: 'ycbcr444' }, faults: [flip(3)] }],
    ['other noise, of which some is muted', { source: { avmute: [{ frame: 3, frames: 1 }] }, faults: [flip(1)] }],
    ['a pass-through', { video: { pattern: 'bars' }, ...chainThrough('pass-through', [], [flip(2)]) }],
  ])('runs a case whole that has %s', async (_, scenario) => {
    expect(await shareOf(scenario)).toBe(0);
  });

  it('takes no clean link for that of another scenario', async () => {
    expect(await shareOf({ faults: [flip(1)] }, { audio: { sampleRate: 44_100 }, faults: [flip(1)] })).toBe(0);
  });

  it('runs a case whole if skipping fails', async () => {
    const [failures, job] = [[] as unknown[], jobOf({ faults: [flip(1)] })];
    const shortcut = new Shortcut((error) => void failures.push(error));
    const failOnce = vi.fn().mockImplementationOnce(() => {
      throw new Error('broken');
    });
    expect(await shortcut.run(job, failOnce)).toEqual(await runJob(job));
    expect(failures).toEqual([new Error('broken')]);
  });

  it('leaves a report as it was when the next case runs', async () => {
    const shortcut = new Shortcut();
    const report = await shortcut.run(jobOf({ faults: [flip(1)] }));
    const copy = structuredClone(report);
    await shortcut.run(jobOf({ faults: [{ type: 'lock-loss' }] }));
    expect(report).toEqual(copy);
  });
});
