// A lab of real processes with the real model, and what can go wrong with it.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectToLab } from '@hdmi-lab/grpc';
import { LabServiceDefinition, RunState } from '@hdmi-lab/proto';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { cli, createWorkspace, isAlive, mediaIn, QUICK, SOON, startCli } from './cli.fixture';

const { folder, scenarioFile } = createWorkspace();
const env = { ...QUICK, HDMI_LAB_TOKEN: 'of-this-test' };
const UP = ['up', '--listen', '127.0.0.1:0', '--data', join(folder, 'data'), '--json'];
const scenario = scenarioFile('link', { frames: 60, video: { mode: '720p60', pattern: 'noise' } });
const frozen = new Set<number>();
let up, address, connection, api, digest;

const onLab = (...args) => cli([...args, '--lab', address], { env });
const replicas = async () => (await api.listServices({})).services;
const brokerPid = () => up.logs().findLast((line) => line.brokerPid).brokerPid;
const freeze = (pid) => frozen.add(pid) && process.kill(pid, 'SIGSTOP');
const thaw = () => frozen.forEach((pid) => frozen.delete(pid) && process.kill(pid, 'SIGCONT'));
const untilIdle = () =>
  vi.waitFor(async () => expect((await replicas()).map(({ nodes }) => nodes)).toEqual(Array(9).fill(0)), SOON);

beforeAll(async () => {
  up = startCli([...UP, '--scale', 'rx=2'], { env });
  digest = (await cli(['run', scenario, '--json'])).json.digest;
  address = await vi.waitFor(() => JSON.parse(up.output.stdout).address, SOON);
  connection = connectToLab(address, { token: env.HDMI_LAB_TOKEN });
  api = connection.client(LabServiceDefinition);
  await untilIdle();
});

afterEach(thaw);

afterAll(() => {
  connection?.close();
  up.child.kill('SIGKILL');
  return up.done;
});

/** Runs a scenario through the command line, and calls `act` with the pids at work once it is under way. */
async function runWith(act, file = scenario) {
  await untilIdle();
  const result = onLab('run', file, '--json');
  const { id, pids } = await vi.waitFor(async () => {
    const [run] = (await api.listRuns({ pageSize: 1 })).runs;
    expect([run.state, run.progress > 0]).toEqual([RunState.RUNNING, true]);
    const [placed] = run.events.filter(({ type }) => type === 'placed');
    const working = (await replicas()).filter(
      ({ instanceId, service }) => service === 'controller' || placed.message.includes(instanceId),
    );
    return { id: run.id, pids: Object.fromEntries(working.map(({ service, pid }) => [service, pid])) };
  }, SOON);
  await act(pids, id);
  const ended = await result;
  const { events } = (await connection.insist(() => api.listRuns({ pageSize: 1 }))).runs[0];
  const faults = events.filter(({ type }) => type === 'retry' || type === 'interrupted').map(({ message }) => message);
  return { ...ended, faults };
}

const rightAfter = (fault) => ({
  status: 0,
  json: { verdict: 'pass', digest },
  faults: expect.arrayContaining([expect.stringMatching(fault)]),
});

describe('hdmi-lab up', () => {
  it('shows its services, and only to those with the token', async () => {
    expect((await onLab('status')).stdout).toMatch(/is ready\.[^]*\nrx-\w+ .* idle\nrx-\w+ .* idle\n/);
    const refused = await cli(['status'], { env: { HDMI_LAB_ADDRESS: address } });
    expect(refused).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('needs its token') });
  });

  it('runs a scenario with an uploaded picture, and keeps the result', async () => {
    const [here, there, later] = ['here', 'there', 'later'].map((name) => join(folder, name));
    await cli([
      'run',
      scenarioFile('noise', { frames: 2, video: { mode: '640x480p60', pattern: 'noise' } }),
      '--out',
      join(folder, 'first'),
    ]);
    const image = join(
      'first',
      Object.keys(mediaIn(join(folder, 'first'))).find((name) => name.endsWith('.png')),
    );
    const picture = scenarioFile('picture', { frames: 2, video: { mode: '640x480p60', pattern: image } });
    const expected = await cli(['run', picture, '--json', '--out', here]);
    expect(await onLab('run', picture, '--json', '--out', there)).toMatchObject({
      status: 0,
      json: { digest: expected.json.digest },
    });
    const [run] = (await onLab('runs', '--json')).json.runs;
    expect(run).toMatchObject({ state: 'completed', verdict: 'pass', label: 'picture.json' });
    expect((await onLab('runs', run.id, '--out', later)).stdout).toContain(`Digest: ${expected.json.digest}`);
    expect([mediaIn(there), mediaIn(later)]).toEqual([mediaIn(here), mediaIn(here)]);

    // The lab runs on this very machine, and still does not read the file unless it is uploaded.
    const scenarioJson = JSON.stringify({ video: { mode: '640x480p60', pattern: join(folder, image) } });
    await expect(api.submitRun({ job: { scenarioJson } })).rejects.toMatchObject({ code: 'input' });
  });

  it('cancels a run', async () => {
    const long = scenarioFile('long', { frames: 50_000, video: { mode: '1080p60' } });
    const cancel = async (_pids, id) => expect((await onLab('cancel', id)).stdout).toBe(`Run ${id} is canceled.\n`);
    expect(await runWith(cancel, long)).toMatchObject({
      status: 3,
      stdout: '',
      stderr: expect.stringContaining('was canceled'),
    });
    expect(await onLab('cancel', 'nothing')).toMatchObject({
      status: 2,
      stderr: 'hdmi-lab: the lab has no run "nothing"\n',
    });
  });

  it.each([
    [['--listen', '0.0.0.0:0'], 'HDMI_LAB_TOKEN must be set'],
    [['--scale', 'rz=2'], 'Did you mean "rx"?'],
    [[], 'has a lab on it'],
  ])('refuses a second lab with %j', async (flags, message) => {
    expect(await cli([...UP, ...flags])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});

describe('a fault of the lab', () => {
  it('gives the right report after a service is killed', async () => {
    expect(await runWith(({ tx }) => process.kill(tx, 'SIGKILL'))).toMatchObject(rightAfter(/^the tx service/));
  });

  it('gives the right report from another replica after one freezes', async () => {
    expect(await runWith(({ rx }) => freeze(rx))).toMatchObject(rightAfter(/^the rx service/));
  });

  it('is exit 3, naming the service, when its only replica stays frozen', async () => {
    const stderr = expect.stringContaining('no live replica of the channel service');
    expect(await runWith(({ channel }) => freeze(channel))).toMatchObject({ status: 3, stdout: '', stderr });
    expect(await onLab('status', '--json')).toMatchObject({ status: 3, json: { ready: false, missing: ['channel'] } });
  });

  it('holds everything back for a slow consumer, with no retry', async () => {
    const slowDown = async (pids, id) => {
      freeze(pids['crc-check']);
      await sleep(1200);
      const { progress } = (await api.getRun({ id })).run;
      thaw();
      expect(progress).toBeLessThan(0.8);
    };
    expect(await runWith(slowDown)).toMatchObject({ status: 0, json: { digest }, faults: [] });
  });

  it('gives the right report after the broker restarts', async () => {
    expect(await runWith(() => process.kill(brokerPid(), 'SIGKILL'))).toMatchObject(rightAfter(/broker/));
  });

  it('gives the right report after the controller restarts', async () => {
    expect(await runWith(({ controller }) => process.kill(controller, 'SIGKILL'))).toMatchObject(
      rightAfter(/controller/),
    );
  });

  it('is exit 3, naming the broker, when that stays frozen', async () => {
    expect(await runWith(() => freeze(brokerPid()))).toMatchObject({
      status: 3,
      stdout: '',
      stderr: expect.stringContaining('broker'),
    });
  });

  it('is no fault when the lab is stopped: it finishes its run, and leaves no process', async () => {
    await untilIdle();
    const result = onLab('run', scenario, '--json');
    await vi.waitFor(
      async () => expect((await api.listRuns({})).runs[0]).toMatchObject({ state: RunState.RUNNING }),
      SOON,
    );
    await vi.waitFor(async () => expect((await api.listRuns({})).runs[0].progress).toBeGreaterThan(0), SOON);
    up.child.kill('SIGINT');
    expect(await result).toMatchObject({ status: 0, json: { digest } });
    expect((await up.done).status).toBe(0);
    expect(
      up
        .logs()
        .flatMap(({ pid, brokerPid }) => [pid, brokerPid ?? pid])
        .filter(isAlive),
    ).toEqual([]);
    expect(await onLab('status')).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('cannot reach the controller'),
    });
  });
});
