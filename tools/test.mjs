import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { installNodePackages, run } from './prerequisites.mjs';

// Side by side with the build, since it mostly waits for the network and the disk.
const toolsInstalled = once(spawn(process.execPath, ['tools/install-test-tools.mjs'], { stdio: 'inherit' }), 'exit');
installNodePackages();
run('npx', 'nx', 'run-many', '--projects', 'hdmi-lab', '--targets', 'bundle,check-types,check-style');
const [status] = await toolsInstalled;
if (status !== 0) process.exit(status ?? 1);
run('npx', 'vitest', 'run', ...process.argv.slice(2));
