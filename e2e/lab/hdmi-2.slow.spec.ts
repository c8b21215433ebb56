import { expect, it } from 'vitest';
import { cli, createWorkspace } from './cli.fixture';

const { scenarioFile } = createWorkspace();
const RGB = { frames: 1, video: { mode: '3840x2160p60' }, audio: { channels: 8 }, sink: { edid: 'tv-4k60' } };

it.each([
  ['4:2:0 of 10 bits', () => 'examples/4k60.yaml', 371.25e6],
  ['RGB of 8 bits', () => scenarioFile('rgb', RGB), 594e6],
])('gives 4K60 in %s one digest in one process and over the six services', async (_, scenario, tmdsClockHz) => {
  const run = async (...options) => (await cli(['run', scenario(), '--json', ...options])).json;
  const [local, onTheBus] = [await run(), await run('--transport', 'nats')];
  expect(local).toMatchObject({ verdict: 'pass', sinks: [{ scrambled: true, tmdsClockHz, audio: { channels: 8 } }] });
  expect(onTheBus).toMatchObject({ verdict: 'pass', digest: local.digest, sinks: [{ scdc: local.sinks[0].scdc }] });
});
