// Real workers with a real device, which is rebuilt, and with two builds of the lab.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { connectToLab } from '@hdmi-lab/grpc';
import { startLocalLab } from '@hdmi-lab/local-lab';
import { CampaignState, FarmServiceDefinition, LabServiceDefinition } from '@hdmi-lab/proto';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { cli, createWorkspace, SOON, startCli } from '../lab/cli.fixture';
import { recordsIn, TINY } from './workers.fixture';

const { folder, scenarioFile } = createWorkspace();
const design = join(folder, 'design.sh');
/** A device that ends at once. Its exit code shows in each case's reason, and so tells its builds apart. */
const buildDesign = (code) => writeFileSync(design, `exit ${code}\n`);
const DEVICE = ['--device', `dut=sh ${design}`];
const codesIn = (out) => [...new Set(recordsIn(out).map(({ reason }) => /code (\d+)/.exec(reason)[1]))];
let local, address, connection, otherBuild;

const campaigns = async () => (await connection.client(FarmServiceDefinition).listCampaigns({})).campaigns;
const workers = async () =>
  (await connection.client(LabServiceDefinition).listServices({})).services.filter(
    ({ service, draining }) => service === 'worker' && !draining,
  );
const command = (name, repeats, ...flags) => [
  'campaign',
  scenarioFile(name, { name, base: { ...TINY, sink: { device: 'dut' } }, repeats }),
  '--json',
  '--no-shrink',
  '--lab',
  address,
  ...flags,
];

async function startWorker(flags, script = 'dist/cli.js') {
  const worker = startCli(['worker', ...flags], { env: local.env, script });
  onTestFinished(() => (worker.child.kill(), worker.done));
  await vi.waitFor(async () => expect((await workers()).map(({ pid }) => pid)).toContain(worker.child.pid), SOON);
  return worker;
}

async function rebuild(scripts) {
  const { build } = await connection.client(LabServiceDefinition).listServices({});
  for (const name of readdirSync('dist').filter((file) => file.endsWith('.js')))
    writeFileSync(join(scripts, name), readFileSync(join('dist', name), 'utf8').replaceAll(build, 'another'));
}

function copyBuild() {
  mkdirSync('node_modules/.cache', { recursive: true });
  const scripts = mkdtempSync(resolve('node_modules/.cache/build-'));
  cpSync('dist', scripts, { recursive: true });
  writeFileSync(join(scripts, 'package.json'), '{ "type": "module" }');
  return scripts;
}

beforeAll(async () => {
  const env = () => ({ ...process.env, HDMI_LAB_LISTEN: '127.0.0.1:0' });
  local = await startLocalLab({
    apps: ['controller'],
    env,
    showLogs: false,
    dataDirectory: folder,
    scripts: pathToFileURL('dist/'),
  });
  address = local.details.get('controller').address;
  connection = connectToLab(address);
  await rebuild((otherBuild = copyBuild()));
});

afterAll(async () => {
  connection?.close();
  await local?.stop({ drain: false });
  rmSync(otherBuild, { recursive: true });
});

/** The client is lost before any worker is there, and the farm then runs the whole campaign. */
async function leaveOnFarm(args) {
  const client = startCli(args);
  await vi.waitFor(() => expect(client.output.stderr).toContain('submitted as'), SOON);
  client.child.kill('SIGKILL');
  await client.done;
  await startWorker(DEVICE);
  await vi.waitFor(async () => expect((await campaigns())[0].state).toBe(CampaignState.COMPLETED), SOON);
}

describe('the same command, after its client was lost', () => {
  it('joins the results while nothing has changed, and says how many, unless it is --fresh', async () => {
    buildDesign(7);
    await leaveOnFarm(command('same', 4));
    expect(await cli(command('same', 4))).toMatchObject({
      json: { reused: 4 },
      stderr: expect.stringContaining('joined'),
    });
    await leaveOnFarm(command('fresh', 4));
    expect((await cli(command('fresh', 4, '--fresh'))).json).toMatchObject({ cases: 4, reused: 0 });
  });

  it('runs every case again once the design has changed, with no restart of the worker', async () => {
    const out = join(folder, 'changed');
    buildDesign(7);
    await leaveOnFarm(command('changed', 4, '--out', out));
    buildDesign(8);
    expect((await cli(command('changed', 4, '--out', out))).json.reused).toBe(0);
    expect(codesIn(out)).toEqual(['8']);

    // The folder of a stopped campaign is held to the same rule, on the farm and here.
    const stop = () => {
      rmSync(join(out, 'summary.json'));
      writeFileSync(
        join(out, 'cases.jsonl'),
        recordsIn(out)
          .slice(0, 2)
          .map((record) => `${JSON.stringify(record)}\n`)
          .join(''),
      );
    };
    stop();
    expect((await cli([...command('changed', 4).slice(0, 4), '--out', out, ...DEVICE])).json.reused).toBe(2);
    stop();
    buildDesign(9);
    expect(await cli(command('changed', 4, '--out', out))).toMatchObject({
      json: { reused: 0 },
      stderr: expect.stringContaining('the device dut has changed'),
    });
    expect(codesIn(out)).toEqual(['9']);
  });
});

describe('a worker', () => {
  it('of another build takes no case of a campaign, and exits when it has been idle', async () => {
    buildDesign(7);
    await startWorker(DEVICE);
    const other = await startWorker([...DEVICE, '--exit-when-idle', '8'], join(otherBuild, 'cli.js'));
    expect(await cli(command('builds', 8))).toMatchObject({
      json: { cases: 8 },
      stderr: expect.stringMatching(/1 worker left out: .* differs in the build/),
    });
    expect((await workers()).filter(({ build, characters }) => build === 'another' && characters > 0)).toEqual([]);
    expect((await other.done).status).toBe(0);
  });

  it('ends, and runs no case, once its own program has been rebuilt on the disk', async () => {
    const scripts = copyBuild();
    onTestFinished(() => rmSync(scripts, { recursive: true }));
    const worker = await startWorker(DEVICE, join(scripts, 'cli.js'));
    await rebuild(scripts);
    const client = cli(command('rebuilt', 4));
    expect(await worker.done).toMatchObject({ status: 3, stderr: expect.stringContaining('was rebuilt while it ran') });
    expect((await campaigns())[0]).toMatchObject({ name: 'rebuilt', doneCases: 0 });
    await startWorker(DEVICE);
    expect((await client).json.outcomes).toMatchObject({ 'device-crash': 4, 'set-aside': 0 });
  });
});
