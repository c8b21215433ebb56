import { SERVICES } from '@hdmi-lab/dataflow';
import { connectBus } from '@hdmi-lab/nats';
import { jetstreamManager } from '@nats-io/jetstream';
import { afterAll, beforeAll, describe, expect, it, onTestFailed, vi } from 'vitest';
import { shownFor, unprinted } from '../manual/pages.fixture';
import { cli, createWorkspace } from './cli.fixture';
import { startCluster } from './cluster.fixture';

const LATER = { timeout: 90_000, interval: 250 };
const { folder, scenarioFile } = createWorkspace();
const env = { HDMI_LAB_SILENCE_SECONDS: '4', HDMI_LAB_PATIENCE_SECONDS: '60', HDMI_LAB_TOKEN: 'of-this-test' };
const scenario = scenarioFile('link', { frames: 2, video: { mode: '640x480p60', pattern: 'noise' } });
let cluster, digest;

const at = (address, ...args) => cli([...args, '--lab', address, '--json'], { env });
const untilReady = (address) => vi.waitFor(async () => expect((await at(address, 'status')).status).toBe(0), LATER);

async function streams() {
  const bus = await connectBus('test', cluster.env);
  return (await jetstreamManager(bus.connection)).streams
    .list()
    .next()
    .finally(() => bus.close());
}

beforeAll(async () => {
  cluster = await startCluster(folder, { apps: SERVICES, env });
  digest = (await cli(['run', scenario, '--json'])).json.digest;
  for (const address of cluster.addresses) {
    await untilReady(address).catch(async (cause) => {
      const { stdout, stderr } = await at(address, 'status');
      throw new Error(`the lab did not get ready:\n${stdout}${stderr}${cluster.describeLogs()}`, { cause });
    });
  }
});

afterAll(() => cluster?.stop());

describe('three brokers and two controllers', () => {
  it('keep three copies of every stream, behind TLS and a password', async () => {
    expect((await streams()).map(({ config }) => config.num_replicas)).toEqual(Array(7).fill(3));
    const refused = (change) => connectBus('test', { ...cluster.env, HDMI_LAB_PATIENCE_SECONDS: '1', ...change });
    await expect(refused({ HDMI_LAB_NATS_PASSWORD: 'wrong' })).rejects.toThrow('refused the credentials');
    await expect(refused({ HDMI_LAB_NATS_CA: '' })).rejects.toThrow(/self.signed certificate/);
  });

  it('are listed as docs/cluster.md shows', () =>
    vi.waitFor(async () => {
      const { stdout } = await cli(['status', '--lab', cluster.addresses.join()], { env });
      expect(unprinted(shownFor('docs/cluster.md', 'hdmi-lab status'), stdout), stdout).toEqual([]);
    }, LATER));

  it('are one lab at either address, and need the token at both', async () => {
    for (const address of cluster.addresses) {
      expect(await at(address, 'run', scenario)).toMatchObject({ status: 0, json: { digest } });
      expect((await cli(['status', '--lab', address])).status).toBe(2);
    }
    for (const address of cluster.addresses) expect((await at(address, 'runs')).json.runs).toHaveLength(2);
  });

  it('lose nothing with the broker that leads the runs, and the controller that leads the lab, both gone for good', async () => {
    onTestFailed(() => console.log(cluster.describeLogs()));
    const both = cluster.addresses.join();
    const { runs } = (await at(both, 'runs')).json;
    const { leader } = (await streams()).find(({ config }) => config.name === 'KV_hdmilab-runs').cluster;
    const { pid } = (await at(both, 'status')).json.services.find(
      ({ service, standby }) => service === 'controller' && !standby,
    );
    await cluster.brokers[Number(leader.at(-1))].hold();
    await cluster.controllers.find(({ child }) => child.pid === pid).hold();

    await untilReady(both);
    expect((await at(both, 'runs')).json.runs).toEqual(runs);
    expect((await at(both, 'runs', runs[0].id)).json.report.digest).toBe(digest);
    expect(await at(both, 'run', scenario)).toMatchObject({ status: 0, json: { digest } });
  });
});
