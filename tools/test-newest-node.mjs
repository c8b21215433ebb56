// Runs the model's tests, the examples and the services on the newest Node LTS. After a build.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { hasProgram, run } from './prerequisites.mjs';

const NEWEST_LTS = 26;
const CORE_SUITE = [
  ...['tmds', 'kernels', 'packets', 'video', 'audio', 'ports', 'scenario'].map((lib) => `/${lib}/src/`),
  ...['wire', 'faults', 'rules', 'topology'].map((name) => `/pipeline/src/${name}.spec.ts`),
  'e2e/examples.spec.ts',
];

const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-node-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

if (!hasProgram('micromamba')) {
  console.error('The newest Node comes from conda-forge, so this needs micromamba.');
  process.exit(1);
}
const installed = join(folder, 'conda');
const onlyCondaForge = ['--override-channels', '--channel', 'conda-forge'];
run('micromamba', 'create', '--yes', '--quiet', '--prefix', installed, ...onlyCondaForge, `nodejs=${NEWEST_LTS}`);
process.env.PATH = join(installed, 'bin') + delimiter + process.env.PATH;
run('node', '--version');
run('node', 'node_modules/vitest/vitest.mjs', 'run', '--project', 'quick', ...CORE_SUITE);
run('node', 'dist/cli.js', 'testbench', '--transport', 'nats');
