import { setTimeout as sleep } from 'node:timers/promises';
import { createRegistry, startHeartbeat } from '@hdmi-lab/fleet';
import { LAB_BUILD } from '@hdmi-lab/platform';
import { CampaignState, StoredCampaign } from '@hdmi-lab/proto';
import { describe, expect, it, vi } from 'vitest';
import { createMemoryPlatform, KEEP_ALL, log, SOON } from '../../platform/src/memory.fixture';
import { openFarm } from './farm';
import { FarmWorker } from './farm-worker';

const bundleOf = (name, repeats, device) => {
  const bases = [{ scenario: device ? { sink: { device } } : {}, files: {} }];
  const definition = { formatVersion: 1, name, repeats, bases, matrix: [], random: [], files: {}, caseCharacters: 1e8 };
  return { definitionJson: JSON.stringify(definition), files: [] };
};

/** A result's `by` is the build and the device that gave it. */
async function createLab({ onTestFinished }, retention = KEEP_ALL) {
  const platform = createMemoryPlatform();
  const stops = [platform.close];
  onTestFinished(() => stops.forEach((stop) => stop()));
  const lab = {
    ...platform,
    async startController() {
      lab.bus?.close();
      const bus = (lab.bus = platform.connect());
      const registry = createRegistry(bus);
      stops.push(registry.close);
      lab.farm = await openFarm({ ...platform, bus, registry, retention, log });
    },
    addWorker({ dut, build = LAB_BUILD, beforeCase = () => undefined, idleMs } = {}) {
      const bus = platform.connect();
      const self = { dut, ran: [], equippedMs: stops.length };
      const identify = () => ({ build, capabilities: self.dut ? { 'device:dut': self.dut } : {} });
      const run = async ({ definition: { name } }, id) => {
        await beforeCase(name, id, self);
        self.ran.push(name);
        return [{ id, verdict: id % 2 ? 'fail' : 'pass', characters: 1, by: `${build} ${self.dut}` }];
      };
      const worker = new FarmWorker({ ...platform, bus, runner: { run }, log, identify });
      const beat = startHeartbeat(bus, () => ({
        instanceId: `worker-${self.equippedMs}`,
        service: 'worker',
        ...self,
        ...identify(),
      }));
      self.stop = () => (worker.stop(), (self.draining = true), beat());
      self.served = worker.serve(idleMs);
      stops.push(self.stop);
      return self;
    },
    submit: (bundle, fields) => lab.farm.submit({ bundle, ...fields }),
    statusOf: ({ campaign }) => lab.farm.list().find(({ id }) => id === campaign.id),
    until: (submitted, fields) => vi.waitFor(() => expect(lab.statusOf(submitted)).toMatchObject(fields), SOON),
    async resultsOf({ campaign }) {
      const results = [];
      for await (const { resultsJson } of lab.farm.watch(campaign.id, 0, new AbortController().signal))
        results.push(...JSON.parse(resultsJson || '[]'));
      return results;
    },
    async obstacleTo({ campaign }) {
      for await (const { obstacle } of lab.farm.watch(campaign.id, campaign.cases - 1, new AbortController().signal))
        return obstacle;
    },
  };
  await lab.startController();
  return lab;
}

const makersOf = (results) => [...new Set(results.map(({ by }) => by))];
const COMPLETED = { state: CampaignState.COMPLETED };

describe.concurrent('the farm', () => {
  it('joins a campaign while its device is the same, and not after it has changed or with `fresh`', async (test) => {
    const lab = await createLab(test);
    const worker = lab.addWorker({ dut: 'sound' });
    const bundle = bundleOf('night', 5, 'dut');
    const first = await lab.submit(bundle);
    await lab.until(first, COMPLETED);
    expect(await lab.submit(bundle)).toMatchObject({ campaign: { id: first.campaign.id }, reusedCases: 5 });

    const fresh = await lab.submit(bundle, { fresh: true, idempotencyKey: 'once' });
    expect(fresh.campaign.id).not.toBe(first.campaign.id);
    await lab.until(fresh, COMPLETED);
    expect(await lab.submit(bundle, { fresh: true, idempotencyKey: 'once' })).toMatchObject({
      campaign: { id: fresh.campaign.id },
      reusedCases: 0,
    });

    worker.dut = 'broken';
    const after = await lab.submit(bundle);
    expect([after.reusedCases, makersOf(await lab.resultsOf(after))]).toEqual([0, [`${LAB_BUILD} broken`]]);
  });

  it('never goes back to the results that a `fresh` campaign replaced', async (test) => {
    const lab = await createLab(test);
    lab.addWorker();
    const bundle = bundleOf('night', 2);
    await lab.until(await lab.submit(bundle), COMPLETED);
    await lab.resultsOf(await lab.submit(bundle, { fresh: true }));
    await lab.startController();
    expect((await lab.submit(bundle)).reusedCases).toBe(0);
  });

  it('neither reuses nor abandons results whose device no worker is there to vouch for', async (test) => {
    const lab = await createLab(test);
    const worker = lab.addWorker({ dut: 'sound' });
    await lab.until(await lab.submit(bundleOf('night', 2, 'dut')), COMPLETED);
    worker.stop();
    await expect(lab.submit(bundleOf('night', 2, 'dut'))).rejects.toThrow('start one, or add --fresh');
  });

  it('never mixes workers whose builds or devices differ', async (test) => {
    const lab = await createLab(test);
    const beforeCase = () => sleep(5);
    for (const own of [{ dut: 'old' }, { dut: 'new' }, { dut: 'new', build: 'other' }])
      lab.addWorker({ ...own, beforeCase });
    const submitted = await lab.submit(bundleOf('night', 30, 'dut'));
    expect(submitted.note).toMatch(/^2 workers left out/);
    expect(makersOf(await lab.resultsOf(submitted))).toEqual([`${LAB_BUILD} new`]);
  });

  it('drops the chunk during which a device changed, and says what the campaign waits for', async (test) => {
    const lab = await createLab(test);
    lab.addWorker({ dut: 'sound', beforeCase: (_name, id, self) => id === 3 && (self.dut = 'broken') });
    const submitted = await lab.submit(bundleOf('night', 6, 'dut'));
    await vi.waitFor(
      async () => expect(await lab.obstacleTo(submitted)).toContain('the device dut has changed on every worker'),
      SOON,
    );
    lab.addWorker({ dut: 'sound' });
    expect(makersOf(await lab.resultsOf(submitted))).toEqual([`${LAB_BUILD} sound`]);
  });

  it('queues nothing for campaigns that wait for a device, however many, and runs the others', async (test) => {
    const lab = await createLab(test);
    lab.addWorker();
    const waiting = await Promise.all(
      Array.from({ length: 70 }, (_, index) => lab.submit(bundleOf(`waits ${index}`, 20, 'absent'))),
    );
    expect(await lab.resultsOf(await lab.submit(bundleOf('plain', 20)))).toHaveLength(20);
    expect(await lab.obstacleTo(waiting[0])).toBe('no worker was started with the device absent');
    expect([...lab.queue.queues.keys()]).toEqual([]);
  });

  it('does not make a quick campaign wait behind the queued chunks of a slow one', async (test) => {
    const lab = await createLab(test);
    const worker = lab.addWorker({ beforeCase: (name) => name === 'slow' && sleep(400) });
    await lab.until(await lab.submit(bundleOf('slow', 1000)), { doneCases: 1 });
    await lab.resultsOf(await lab.submit(bundleOf('quick', 20)));
    const whileQuickRan = worker.ran.slice(worker.ran.indexOf('quick'), worker.ran.lastIndexOf('quick'));
    expect(whileQuickRan.filter((name) => name === 'slow').length).toBeLessThan(5);
  });

  it('runs a chunk again whose results the store has lost, and counts each case once', async (test) => {
    const lab = await createLab(test);
    const worker = lab.addWorker();
    const submitted = await lab.submit(bundleOf('night', 6));
    await lab.until(submitted, COMPLETED);
    lab.store.results.map.delete(`${submitted.campaign.id}.done.3`);
    expect((await lab.resultsOf(submitted)).map(({ id }) => id)).toEqual([0, 1, 2, 3, 4, 5]);
    expect(worker.ran).toHaveLength(7);
    await lab.until(submitted, { ...COMPLETED, failedCases: 3 });
  });

  it('holds results while the store is full, refuses new work, and blames no case', async (test) => {
    const lab = await createLab(test);
    const worker = lab.addWorker({ beforeCase: (_name, id) => id === 2 && (lab.disk.isFull = true) });
    const submitted = await lab.submit(bundleOf('night', 5));
    await vi.waitFor(() => expect(worker.ran).toHaveLength(3), SOON);
    await expect(lab.submit(bundleOf('other', 1))).rejects.toMatchObject({ refusal: 'full' });
    lab.disk.isFull = false;
    expect([makersOf(await lab.resultsOf(submitted)).length, worker.ran.length]).toEqual([1, 5]);
  });

  it('keeps results that nobody has fetched, however large, and removes them once they have been', async (test) => {
    const lab = await createLab(test, { ...KEEP_ALL, bytes: 1 });
    lab.addWorker();
    const [fetched, awaited] = [await lab.submit(bundleOf('fetched', 2)), await lab.submit(bundleOf('awaited', 2))];
    await lab.resultsOf(fetched);
    await lab.until(awaited, COMPLETED);
    for (const [id, bytes] of lab.store.campaigns.map) {
      const record = StoredCampaign.decode(bytes);
      record.status.endedMs -= 3_600_000;
      lab.store.campaigns.map.set(id, StoredCampaign.encode(record).finish());
    }
    await lab.startController();
    await vi.waitFor(() => expect(lab.farm.list().map(({ name }) => name)).toEqual(['awaited']), SOON);
  });

  it('opens beside a record that it cannot read, and fails only the campaign whose bundle is lost', async (test) => {
    const lab = await createLab(test);
    const [lost, sound] = [await lab.submit(bundleOf('lost', 2)), await lab.submit(bundleOf('sound', 2))];
    await lab.store.inputs.removeAll(lost.campaign.id);
    await lab.store.campaigns.put('campaign-junk', Buffer.from('not protobuf'));
    await lab.startController();
    lab.addWorker();
    expect(await lab.resultsOf(sound)).toHaveLength(2);
    expect(lab.statusOf(lost)).toMatchObject({
      state: CampaignState.FAILED,
      error: expect.stringContaining('lost or damaged'),
    });
  });

  it('lets a worker go once the queue has been empty for its idle time', async (test) => {
    const lab = await createLab(test);
    const submitted = await lab.submit(bundleOf('night', 8));
    const worker = lab.addWorker({ idleMs: 2000 });
    await worker.served;
    expect(lab.statusOf(submitted)).toMatchObject(COMPLETED);
  });
});
