import { existsSync } from 'node:fs';
import { installNodePackages, installSystemPackages, run } from './prerequisites.mjs';

installNodePackages();
installSystemPackages({
  'edid-decode': 'edid-decode',
  'nats-server': 'nats-server',
  fst2vcd: 'gtkwave',
  verilator: 'verilator',
  'g++': 'g++',
  make: 'make',
  chromium: 'chromium',
});
for (const script of ['build', 'typecheck', 'lint']) run('npm', 'run', '--silent', script);
run('npx', 'vitest', 'run', ...process.argv.slice(2));
