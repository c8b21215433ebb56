import { createRegistry, startHeartbeat } from '@hdmi-lab/fleet';
import { startHost } from '@hdmi-lab/hosting';
import { crc32 } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { createMemoryPlatform, log } from '../../platform/src/memory.fixture';
import { createCoordinator } from './coordinator';
import { counter, planToy, toyDigest, toyJob } from './toy-plan.fixture';

const platform = createMemoryPlatform();
const ignore = () => undefined;
/** As in a service that ends, a run with `fatal` takes with it every run that is under way on rx. */
let deaths = 0;
function planOnRx(job) {
  const plan = planToy(job);
  const node = plan.nodes.find(({ service }) => service === 'rx');
  const [create, bornAt] = [node.create, deaths];
  node.create = (context) => {
    const stage = create(context);
    const push = (...input) => {
      if (job.scenario.fatal && stage.characters > 0) deaths++;
      if (deaths !== bornAt) throw new Error('the service ended');
      stage.push(...input);
    };
    return { ...stage, push };
  };
  return plan;
}

const hosts = ['tpg', 'tx', 'channel', 'rx', 'audio-clock', 'crc-check'].map((service) => {
  const bus = platform.connect();
  startHeartbeat(bus, () => ({ instanceId: service, service }));
  const planner = service === 'rx' ? planOnRx : planToy;
  return startHost({ bus, planner, log, instanceId: service, onLoad: ignore, onResult: ignore });
});
const bus = platform.connect();
const registry = createRegistry(bus);
const coordinator = createCoordinator(bus, registry, planToy);

afterAll(async () => {
  await Promise.all(hosts.map((host) => host.drain()));
  registry.close();
  platform.close();
});

describe('a coordinator', () => {
  it('sends a job that is larger than a window, and assembles its result', async () => {
    const file = counter(1e6);
    expect(await coordinator.run({ ...toyJob(), files: new Map([['a', file]]) })).toMatchObject({
      digest: toyDigest(100_000),
      fileCrcs: [['a', crc32(file)]],
    });
  });

  it('fails only the run that keeps ending a service, and not those that share it', async () => {
    let retries = 0;
    const onEvent = (type) => (retries += Number(type === 'retry'));
    const bystanders = [1, 2].map(() => coordinator.run(toyJob({ characters: 3e6 }), { onEvent }));
    await expect(coordinator.run(toyJob({ fatal: true }))).rejects.toThrow('gave up after 3 attempts');
    expect(await Promise.all(bystanders)).toMatchObject([{ verdict: 'pass' }, { verdict: 'pass' }]);
    expect(retries).toBeGreaterThan(0);
  });
});
