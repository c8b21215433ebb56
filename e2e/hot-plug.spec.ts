import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, createWorkspace } from './lab/cli.fixture';

const { folder, scenarioFile } = createWorkspace();

describe('the five-mode demonstration', () => {
  it('shows only frames that the PC sent, in every mode and after the hot plug', async () => {
    const { status, json } = await cli(['run', 'examples/pass-through.yaml', '--json']);
    const [board, monitor] = json.sinks;
    const sent = board.frames.map(({ sentCrc32 }) => sentCrc32);
    expect([status, monitor.frames.filter(({ crc32 }) => !sent.includes(crc32))]).toEqual([0, []]);
    expect([...new Set(monitor.frames.map(({ width }) => width))]).toEqual([640, 720, 1280, 1920, 3840]);
    for (const { sinks } of json.sideband.events) {
      expect(sinks[1]).toEqual({ name: 'monitor', pictureMs: expect.any(Number), soundMs: expect.any(Number) });
    }
  });
});

describe('an EDID', () => {
  it('judges a capture, with or without its clock rate', async () => {
    const capture = join(folder, '720p.tmds');
    await cli(['generate', scenarioFile('720p', { frames: 2, video: { mode: '720p60' } }), '-o', capture]);
    const rulesWith = async (...flags) =>
      (await cli(['analyze', capture, '--json', ...flags])).json.sinks[0].findings.map(({ rule }) => rule);
    expect(await rulesWith('--edid', 'tv-720p', '--tmds-clock', '74250000')).toEqual([]);
    expect(await rulesWith('--edid', 'tv-480p')).toEqual(['edid.mode']);
  });

  async function sweep(edids: string) {
    const campaign = { base: { frames: 1, video: { mode: 'auto' } }, matrix: { 'sink.edid': edids } };
    const { status, json } = await cli(['campaign', scenarioFile('sweep', campaign), '--json']);
    return [status, json.cases];
  }

  it('is swept over a folder', async () => {
    await cli(['edid', 'tv-480p', '-o', join(folder, 'edids/a.hex')]);
    await cli(['edid', 'tv-720p', '-o', join(folder, 'edids/b.bin')]);
    expect(await sweep('edids')).toEqual([0, 2]);
  });

  const corpus = resolve('../shared/corpus/edid');
  if (existsSync(corpus))
    it('of each real device gets a stream within its limits', async () => expect(await sweep(corpus)).toEqual([0, 61]));
});
