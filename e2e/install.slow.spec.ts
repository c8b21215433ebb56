// Installs the package as users do, each way in an empty folder, and uses it there.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { cli, createWorkspace } from './lab/cli.fixture';

const { folder } = createWorkspace();
const INSTALL_MS = 600_000;
// Settings that npm and Nx give this run would follow into the installs.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|NX_|NODE_ENV|VITEST)/i.test(name),
  ),
);
const exec = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

const CONSUMER = `
import { analyzeFile, findMode, HdmiSource, packets, runScenario, type Report } from 'hdmi-lab';
const report: Report = await runScenario({ frames: 1, video: { mode: 1 } });
const capture = await analyzeFile('wire.tmds', { tmdsClockHz: 74.25e6 });
const clockLane: number = new HdmiSource().clock({ mode: 1 }).out_c;
console.log(report.verdict, capture.sinks[0].timing?.hActive, findMode('720p60')?.vic, packets.avi.build({ VIC: 4 })[0], clockLane);
`;

/** The working tree as a repository of its own, so that building it leaves this checkout's dist alone. */
function commitCopy() {
  const copy = join(folder, 'repository');
  for (const file of exec('.', 'git', 'ls-files', '-co', '--exclude-standard').trim().split('\n'))
    if (existsSync(file)) cpSync(file, join(copy, file));
  exec(copy, 'git', 'init', '-q');
  exec(copy, 'git', 'add', '-A');
  exec(copy, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'Test');
  return copy;
}

const install = (project, what) => {
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  exec(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', what);
};

beforeAll(() => {
  const copy = commitCopy();
  install(join(folder, 'git'), `git+file://${copy}`);
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
  exec(copy, 'npm', 'pack', '--pack-destination', folder);
  install(
    join(folder, 'tarball'),
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.tgz')),
    ),
  );
}, INSTALL_MS);

it('starts from a checkout, and links the command, as the README says', async () => {
  const [copy, prefix] = ['repository', 'prefix'].map((name) => join(folder, name));
  // The copy borrows our node_modules, which a lock file that looks newer would have installed again.
  utimesSync(join(copy, 'package-lock.json'), 0, 0);
  mkdirSync(join(prefix, 'lib'), { recursive: true });
  const options = { cwd: copy, env: { ...env, npm_config_prefix: prefix }, encoding: 'utf8', stdio: 'pipe' };
  expect(execFileSync('sh', ['-c', 'npm start && npm link'], options)).toContain('PASS');
  expect(await cli(['testbench'], { script: join(prefix, 'bin/hdmi-lab') })).toMatchObject({ status: 0 });
});

const labIn = (project, ...args) => cli(args, { script: join(project, 'node_modules/.bin/hdmi-lab') });

describe.each(['git', 'tarball'])('the package installed from %s', (way) => {
  const project = join(folder, way);

  it('has no compiler or other development tool', () => {
    const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
    expect(
      Object.keys(devDependencies).filter(
        (name) => !name.startsWith('@types/') && existsSync(join(project, 'node_modules', name)),
      ),
    ).toEqual([]);
    expect(
      ['proto/hdmilab/v1/lab.proto', 'dist/schemas/scenario.json'].map((name) =>
        existsSync(join(project, 'node_modules/hdmi-lab', name)),
      ),
    ).toEqual([true, true]);
  });

  it('runs the demo', async () => expect(await labIn(project, 'run')).toMatchObject({ status: 0 }));
});

describe('the installed package', () => {
  const project = join(folder, 'tarball');
  const lab = (...args) => labIn(project, ...args);

  it('has the same files either way', () => {
    const [git, tarball] = ['git', 'tarball'].map((way) =>
      readdirSync(join(folder, way, 'node_modules/hdmi-lab'), { recursive: true })
        .map((path) => path.replace(/-[\w-]{8}\.(js|css)$/, ''))
        .sort(),
    );
    expect(git).toEqual(tarball);
  });

  it('runs the testbench, and a starter project in process, over NATS and as a campaign', async () => {
    const [scenario, campaign, out] = ['scenario.yaml', 'campaign.yaml', 'out'].map((name) => join(project, name));
    const commands = [
      ['testbench'],
      ['init', project],
      ['run', scenario, '--transport', 'nats', '--out', out],
      ['campaign', campaign, '--workers', '2'],
    ];
    for (const args of commands) expect(await lab(...args), args.join(' ')).toMatchObject({ status: 0 });
    expect(readdirSync(out)).toContain('report.html');
    expect((await lab('init', project)).status).toBe(2);
  });

  it('has a library with types', async () => {
    await lab('generate', 'examples/three-faults.yaml', '--frames', '1', '-o', join(project, 'wire.tmds'));
    writeFileSync(join(project, 'use.ts'), CONSUMER);
    exec(project, resolve('node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', '--target', 'es2023', 'use.ts');
    expect(exec(project, 'node', 'use.js').trim()).toBe('pass 1280 4 130 1023');
  });
});
