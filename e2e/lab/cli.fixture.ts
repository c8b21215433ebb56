import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { afterAll } from 'vitest';

export const SOON = { timeout: 40_000, interval: 50 };
/** Timeouts that keep tests short, and are still safe on a busy machine. */
export const QUICK = { HDMI_LAB_SILENCE_SECONDS: '3', HDMI_LAB_PATIENCE_SECONDS: '10' };

/** A folder for one spec file, and a function that writes a scenario there and gives its path. */
export function createWorkspace() {
  const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-e2e-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  const scenarioFile = (name, scenario) => {
    writeFileSync(join(folder, `${name}.json`), JSON.stringify(scenario));
    return join(folder, `${name}.json`);
  };
  return { folder, scenarioFile };
}

/** Nothing here talks beyond loopback, and Node reads extra certificates anew in every process. */
const localEnv = () => ({ ...process.env, NODE_EXTRA_CA_CERTS: undefined });

/** Starts the built command line. `enter` is a command that it runs under. */
export function startCli(args, { env = {}, enter = [], script = 'dist/cli.js' } = {}) {
  const [program, ...rest] = [...enter, process.execPath, script, ...args];
  const child = spawn(program, rest, { env: { ...localEnv(), ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  const done = once(child, 'close').then(([status, signal]) => {
    return { status, signal, ...output, json: output.stdout.startsWith('{') ? JSON.parse(output.stdout) : undefined };
  });
  /** The JSON log lines so far. */
  const logs = () =>
    output.stderr
      .split('\n')
      .slice(0, -1)
      .filter((line) => line.startsWith('{'))
      .map((line) => JSON.parse(line));
  return { child, output, logs, done };
}

export const cli = (args, options) => startCli(args, options).done;

export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // An orphan that has ended stays listed until the system's first process collects it.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** The CRC of each picture and sound under a folder. */
export function mediaIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => /\.(png|wav)$/.test(name));
  return Object.fromEntries(names.map((name) => [name, crc32(readFileSync(join(folder, name)))]));
}
