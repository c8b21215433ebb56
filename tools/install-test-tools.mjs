// Installs the system packages that the tests need, or names them.
import { existsSync } from 'node:fs';
import { installSystemPackages } from './prerequisites.mjs';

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
