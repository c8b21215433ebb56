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
  openssl: 'openssl',
});
// The container tests use an engine that is running, or else start one of their own. Only CI installs one for that.
if (process.env.CI && !process.env.DOCKER_HOST && !existsSync('/var/run/docker.sock')) {
  installSystemPackages({
    dockerd: 'docker.io',
    'docker-compose': 'docker-compose',
    ip: 'iproute2',
    iptables: 'iptables',
  });
}
run('npx', 'nx', 'run-many', '--projects', 'hdmi-lab', '--targets', 'bundle,check-types,check-style');
run('npx', 'vitest', 'run', ...process.argv.slice(2));
