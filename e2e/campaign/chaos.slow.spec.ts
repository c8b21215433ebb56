// Workers, controllers and brokers are killed, paused and cut off during a campaign. The long form is
// CHAOS_CASES=100000 CHAOS_ROUNDS=3; CHAOS_SEED chooses the order and the victims.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRandom } from '@hdmi-lab/random';
import { expect, it, onTestFailed, onTestFinished, vi } from 'vitest';
import { cli, createWorkspace, startCli } from '../lab/cli.fixture';
import { startCluster } from '../lab/cluster.fixture';
import { poisoned, sweepOf } from './workers.fixture';

const [cases, rounds, seed] = Object.entries({ CASES: 2000, ROUNDS: 1, SEED: 1 }).map(([name, fallback]) =>
  Number(process.env[`CHAOS_${name}`] ?? fallback),
);
const SILENCE_SECONDS = 3;
const RECOVERY = { timeout: 150_000 + cases, interval: 50 };
const { folder, scenarioFile } = createWorkspace();

/** Each lasts for longer than it takes the others to give the victim up. */
const BLOWS = {
  killed: ({ hold, start }) => (hold(), start),
  paused: ({ child }) => (child.kill('SIGSTOP'), () => child.kill('SIGCONT')),
  'cut off': ({ wires }) => (wires.forEach(({ cut }) => cut()), () => wires.forEach(({ mend }) => mend())),
};

it(
  `counts each of ${cases} cases once, with the digest of a quiet run (seed ${seed})`,
  { timeout: 600_000 * rounds + 20 * cases },
  async () => {
    const timeouts = { HDMI_LAB_SILENCE_SECONDS: String(SILENCE_SECONDS), HDMI_LAB_PATIENCE_SECONDS: '120' };
    const cluster = await startCluster(folder, {
      apps: ['worker', 'worker'],
      env: { ...timeouts, ...poisoned(folder).env },
    });
    const story = [];
    onTestFinished(cluster.stop);
    onTestFailed(() => console.log(story.join('\n'), cluster.describeLogs()));

    const [quiet, stormy] = [join(folder, 'quiet'), join(folder, 'stormy')];
    const campaign = ['campaign', scenarioFile('chaos', { name: 'chaos', ...sweepOf(cases) }), '--json', '--no-shrink'];
    const expected = (await cli([...campaign, '--out', quiet])).json;
    const allow = (count) => writeFileSync(join(folder, 'gate'), String(count));
    allow(0);
    const lab = ['--lab', cluster.addresses.join()];
    await vi.waitFor(async () => expect((await cli(['campaigns', ...lab])).status).toBe(0), RECOVERY);
    const client = startCli([...campaign, ...lab, '--out', stormy], { env: timeouts });
    onTestFinished(() => client.child.kill('SIGKILL'));

    const random = createRandom(seed);
    const anyOf = (items) => items[random.integer(0, items.length - 1)];
    const leader = () =>
      cluster.controllers.find(({ log }) => log.lastIndexOf('"serving"') > log.lastIndexOf('"standing by"'));
    /** A broker is cut off from all of its clients, and stays in the cluster. */
    const broker = (index) => ({
      ...cluster.brokers[index],
      wires: [...cluster.controllers, ...cluster.others].map(({ wires }) => wires[index]),
    });
    const victims = {
      worker: () => anyOf(cluster.others),
      controller: () => leader() ?? anyOf(cluster.controllers),
      broker: () => broker(random.integer(0, 2)),
    };
    const round = Object.keys(victims).flatMap((victim) => Object.keys(BLOWS).map((blow) => [victim, blow]));
    const plan = Array.from({ length: rounds }, () => round).flat();

    for (const total = plan.length; plan.length > 0;) {
      const [[victim, blow]] = plan.splice(random.integer(0, plan.length - 1), 1);
      // Workers wait at this case with a chunk in hand, which shows that the farm has got over the last blow.
      const at = Math.floor((cases * (total - plan.length)) / (total + 1));
      allow(at);
      await vi.waitFor(() => expect(existsSync(join(folder, `gate${at}`)), client.output.stderr).toBe(true), RECOVERY);
      const target = victims[victim]();
      story.push(`${new Date().toISOString()} at case ${at}: ${target.name} is ${blow}`);
      const heal = BLOWS[blow](target);
      allow(at + Math.floor(cases / (total + 1) / 2));
      await sleep(1000 * (SILENCE_SECONDS + 1));
      heal();
    }
    allow(cases);

    const { status, json, stderr } = await client.done;
    expect({ status, stderr, json }).toMatchObject({
      status: 1,
      json: { cases, digest: expected.digest, outcomes: expected.outcomes },
    });
    expect(readFileSync(join(stormy, 'cases.jsonl')).equals(readFileSync(join(quiet, 'cases.jsonl')))).toBe(true);
    const listed = await vi.waitFor(async () => (await cli(['campaigns', ...lab, '--json'])).json.campaigns, RECOVERY);
    expect(listed).toMatchObject([{ state: 'completed', doneCases: cases, failedCases: expected.failed }]);
    expect(cluster.controllers.map(({ log }) => log).join()).toContain('has taken over the lab');
  },
);
