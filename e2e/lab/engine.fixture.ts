// A container engine for the tests: the machine's own if one runs, or else a private one with stand-in base images.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { vi } from 'vitest';

const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;
const which = (program) =>
  PATH.split(':')
    .map((folder) => join(folder, program))
    .find(existsSync);

export async function exec(program, args, options = {}) {
  return (await promisify(execFile)(program, args, { maxBuffer: 1 << 26, ...options })).stdout.trim();
}

export const hasEngine =
  (process.env.DOCKER_HOST !== undefined || existsSync('/var/run/docker.sock')) &&
  spawnSync('docker', ['info']).status === 0;
export const canStartEngine = process.getuid?.() === 0 && which('dockerd') !== undefined;

/** `env` is for Docker and Compose; `enter` goes before a command that must reach a published port. */
export async function openEngine() {
  if (hasEngine) return { env: {}, enter: [], stop: async () => undefined };
  if (!canStartEngine) throw new Error('The container tests need a running Docker engine, or root and dockerd.');

  const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-engine-'));
  const DOCKER_HOST = `unix://${folder}/docker.sock`;
  const env = { ...process.env, PATH, DOCKER_HOST };
  const log = openSync(join(folder, 'log'), 'w');
  // Its networks and mounts live in namespaces that end with it, so the host's stay as they are.
  const script =
    'ip link set lo up && exec dockerd --data-root "$0/data" --exec-root "$0/run" --pidfile "$0/pid" -H "$1"';
  const engine = spawn('unshare', ['--net', '--mount', 'sh', '-c', script, folder, DOCKER_HOST], {
    env,
    stdio: ['ignore', log, log],
  });
  const ended = once(engine, 'exit');
  const kill = () => engine.kill();
  process.once('exit', kill);
  const stop = async () => {
    process.off('exit', kill);
    kill();
    await ended;
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    await vi
      .waitFor(() => exec('docker', ['info'], { env }), { timeout: 60_000, interval: 250 })
      .catch(() => {
        throw new Error(`dockerd did not start:\n${readFileSync(join(folder, 'log'), 'utf8').slice(-2000)}`);
      });
    const [HDMI_LAB_NODE_IMAGE, HDMI_LAB_NATS_IMAGE] = await Promise.all([
      importNode(folder, env),
      importNats(folder, env),
    ]);
    return {
      env: {
        DOCKER_HOST,
        DOCKER_BUILDKIT: '0',
        COMPOSE_DOCKER_CLI_BUILD: '0',
        HDMI_LAB_NODE_IMAGE,
        HDMI_LAB_NATS_IMAGE,
      },
      enter: ['nsenter', '--net', '--target', String(engine.pid)],
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** A root folder with the programs in /bin, and the libraries that they and native addons need. */
function createRoot(root, programs) {
  for (const folder of ['bin', 'usr/bin', 'tmp', 'etc']) mkdirSync(join(root, folder), { recursive: true });
  for (const program of programs) {
    const path = program === 'node' ? process.execPath : which(program);
    cpSync(realpathSync(path), join(root, 'bin', program));
    const libraries = String(spawnSync('ldd', [path]).stdout).match(/\/\S+/g) ?? [];
    const libc = libraries.find((library) => library.endsWith('/libc.so.6'));
    const folded = libc
      ? ['libdl.so.2', 'libpthread.so.0', 'librt.so.1', 'libutil.so.1'].map((name) => join(dirname(libc), name))
      : [];
    for (const library of [...libraries, ...folded].filter(existsSync))
      cpSync(realpathSync(library), join(root, library));
  }
  return root;
}

async function importImage(name, root, variables, env) {
  const changes = Object.entries({ PATH: '/bin', HOME: '/tmp', ...variables }).flatMap(([key, value]) => [
    '-c',
    `ENV ${key}=${value}`,
  ]);
  await exec('sh', ['-c', 'tar -C "$0" -c . | docker import "$@"', root, ...changes, '-', name], { env });
  return name;
}

function importNats(folder, env) {
  return importImage('stand-in-nats', createRoot(join(folder, 'nats'), ['nats-server', 'wget']), {}, env);
}

/** The engine has no route out, so the image brings a cache from which the Dockerfile's own `npm ci` installs. */
async function importNode(folder, env) {
  const root = createRoot(join(folder, 'node'), ['node', 'sh', 'env']);
  cpSync(join(realpathSync(which('npm')), '../..'), join(root, 'npm'), { recursive: true });
  symlinkSync('/npm/bin/npm-cli.js', join(root, 'bin/npm'));
  symlinkSync('/bin/env', join(root, 'usr/bin/env'));
  const cwd = join(folder, 'install');
  for (const file of ['package.json', 'package-lock.json', '.npmrc']) cpSync(file, join(cwd, file));
  await exec(
    'npm',
    ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--cache', join(root, 'cache')],
    { cwd },
  );
  const registry = await exec('npm', ['config', 'get', 'registry']);
  return importImage(
    'stand-in-node',
    root,
    { npm_config_cache: '/cache', npm_config_offline: true, npm_config_registry: registry },
    env,
  );
}
