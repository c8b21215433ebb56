// node bench/lab-memory.mjs, after a build.
// Runs 32 links of 1080p60 at once on `hdmi-lab up` with one replica of each service, first briefly and then for
// longer, and prints the largest process's peak memory after each. It fails if one comes near the containers' limit.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parallelLinks } from '../e2e/lab/parallel-links.fixture.mjs';
import { show } from './measure.mjs';

const LINKS = 32;
const MAX_PEAK_MEGABYTES = 512;

const data = mkdtempSync(join(tmpdir(), 'hdmi-lab-bench-'));
const up = spawn(process.execPath, ['dist/cli.js', 'up', '--listen', '127.0.0.1:0', '--data', data, '--json'], {
  env: { ...process.env, HDMI_LAB_LOG_LEVEL: 'warn' },
  stdio: ['ignore', 'pipe', 'inherit'],
});
try {
  const { address } = JSON.parse((await once(up.stdout, 'data'))[0]);
  const onLab = (args, input) =>
    JSON.parse(
      execFileSync(process.execPath, ['dist/cli.js', ...args, '--lab', address, '--json'], {
        input,
        maxBuffer: 1 << 28,
        stdio: 'pipe',
      }),
    );
  for (const frames of [3, 12]) {
    onLab(['run', '-'], JSON.stringify(parallelLinks(LINKS, { frames, mode: '1920x1080p60' })));
    const [largest] = onLab(['status']).services.sort((a, b) => b.peakMemoryBytes - a.peakMemoryBytes);
    const megabytes = largest.peakMemoryBytes / 1e6;
    show(
      `${LINKS} links at once, of ${frames} frames`,
      `${megabytes.toFixed(0)} MB in the largest process, ${largest.service}`,
      `under ${MAX_PEAK_MEGABYTES} MB`,
      megabytes < MAX_PEAK_MEGABYTES,
    );
  }
} finally {
  up.kill();
  await once(up, 'exit');
  rmSync(data, { recursive: true });
}
