import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { cli, createWorkspace, SOON, startCli } from '../lab/cli.fixture';
import { poisoned, recordsIn, sweepOf, TINY } from './workers.fixture';

const { folder, scenarioFile } = createWorkspace();
const { env, timesStruck } = poisoned(folder);
const campaign = (file, ...args) => cli(['campaign', file, '--json', ...args], { env });

describe('hdmi-lab campaign', () => {
  it('resumes after SIGKILL, with the result of a campaign that was never stopped', async () => {
    const [file, whole, out] = [scenarioFile('sweep', sweepOf(400)), join(folder, 'whole'), join(folder, 'stopped')];
    const { status, json } = await campaign(file, '--workers', '2', '--out', whole);
    expect([status, json.cases, Object.values(json.outcomes).reduce((a, b) => a + b)]).toEqual([1, 400, 400]);

    const first = startCli(['campaign', file, '--workers', '1', '--out', out]);
    await vi.waitFor(() => expect(recordsIn(out).length).toBeGreaterThan(0), { ...SOON, interval: 5 });
    first.child.kill('SIGSTOP');
    const intruder = await campaign(file, '--out', out);
    first.child.kill('SIGKILL');
    await first.done;
    expect(intruder).toMatchObject({ status: 2, stderr: expect.stringContaining('is writing here') });
    expect(await campaign(file, '--workers', '1', '--out', out)).toMatchObject({
      stderr: expect.stringMatching(/resuming after \d+ of 400/),
      json: { digest: json.digest, characters: json.characters },
    });
    expect(await cli(['compare', whole, out])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('400 unchanged'),
    });
  });

  it("gives the same digest from the shards of a Slurm job array's script", async () => {
    const [file, out] = [scenarioFile('sharded', sweepOf(20)), join(folder, 'array')];
    const program = `#!/bin/sh\nexec '${process.execPath}' '${resolve('dist/cli.js')}' "$@"\n`;
    writeFileSync(join(folder, 'hdmi-lab'), program, { mode: 0o755 });
    const shards = ['1', '2', '3'].map((task) => {
      const slurm = { SLURM_ARRAY_TASK_ID: task, SLURM_ARRAY_TASK_COUNT: '3', PATH: `${folder}:${process.env.PATH}` };
      spawnSync('sh', ['deploy/slurm/shard.sbatch', file, out], { env: { ...process.env, ...slurm } });
      return join(out, `shard-${task}`);
    });
    const { status, json } = await campaign(file, '--no-shrink');
    expect(await cli(['merge', ...shards, '--json', '--out', join(out, 'all')])).toMatchObject({
      status,
      json: { digest: json.digest, cases: 20, outcomes: json.outcomes },
    });
    expect(readdirSync(join(out, 'all'))).toContain('report.html');
    expect(await cli(['merge', shards[0], shards[2]])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('shard 2/3 is missing'),
    });
    expect((await cli(['campaign', file, '--shard', '0/3'])).status).toBe(2);
  });

  it("replays a bucket's case with pictures and waveforms, and saves it as a scenario", async () => {
    const out = join(folder, 'flip');
    const base = { ...TINY, frames: 4, faults: [{ type: 'bit-flip', at: { frame: 2, line: 7, pixel: 3 } }] };
    const [bucket] = (await campaign(scenarioFile('flip', { seed: 1, base }), '--out', out)).json.buckets;
    const { digest } = recordsIn(out)[0];
    expect(await cli([...bucket.replay.split(' ').slice(1), '--json'])).toMatchObject({
      ...{ status: 1, json: { digest } },
      stderr: expect.stringMatching(/waves.vcd has frame 2, lines 1 to 13\n$/),
    });
    expect(readdirSync(join(out, 'replay-0'))).toEqual(expect.arrayContaining(['frame-0002.png', 'audio.wav']));
    expect(readFileSync(join(out, 'replay-0/waves.vcd'), 'utf8')).toContain('vid_de');
    expect((await cli(['run', join(out, 'replay-0/scenario.yaml'), '--json'])).json.digest).toBe(digest);
    expect(await cli(['replay', out, '1'])).toMatchObject({ status: 2, stderr: expect.stringContaining('no case 1') });
  });

  it('tries a case again after a crash, and sets aside one that always crashes', async () => {
    const run = (name) => campaign(scenarioFile('poison', { name, base: TINY, repeats: 70 }), '--workers', '1');
    expect(await run('crash once')).toMatchObject({ status: 0, json: { outcomes: { clean: 70 } } });
    expect(await run('crash')).toMatchObject({
      status: 3,
      json: {
        outcomes: { clean: 69, 'set-aside': 1 },
        buckets: [{ ids: [3], reason: expect.stringContaining('SIGKILL') }],
      },
    });
    expect(['crash once', 'crash'].map(timesStruck)).toEqual([1, 3]);
  });

  it('sets aside a case that hangs', async () => {
    const file = scenarioFile('hang', { name: 'hang', base: TINY, repeats: 4 });
    expect(
      await cli(['campaign', file, '--json', '--workers', '1'], { env: { ...env, HDMI_LAB_STUCK_SECONDS: '1' } }),
    ).toMatchObject({
      status: 3,
      json: { buckets: [{ ids: expect.arrayContaining([3]), reason: expect.stringContaining('hung for 1 s') }] },
    });
  });

  it('gives the same digest through the six services', async () => {
    const run = (through) =>
      campaign(scenarioFile(through, { ...sweepOf(4), through }), '--no-shrink', '--workers', '1');
    const { digest } = (await run('worker')).json;
    const debugged = await cli(['campaign', scenarioFile('bus', { ...sweepOf(4), through: 'services' }), '--json'], {
      env: { HDMI_LAB_DEBUG: '1' },
    });
    expect(debugged.json.digest).toBe(digest);
    expect(debugged.stderr.match(/joined a run/g)).toHaveLength(4 * 6);
  });
});

describe('examples/campaigns', () => {
  const failuresAlong = ({ cells }) => cells.map(({ failed }) => failed);
  const checks = {
    'ber-sweep.yaml': ({ sweeps }) =>
      expect(failuresAlong(sweeps[0]).filter((_, index) => index % 4 === 0)).toEqual([0, 10]),
    'audio-drift.yaml': ({ pairs }) => expect(failuresAlong(pairs[0])).toEqual([1, 1, 1, 0, 0, 0, 1, 0, 1, 1]),
    'skew-margin.yaml': ({ search }) =>
      expect(search.thresholds.map(({ survives }) => survives)).toEqual([40, 40, 80, 80, 160, 160]),
    'slip-recovery.yaml': (summary) => expect(summary).toMatchObject({ verdict: 'pass', outcomes: { recovered: 12 } }),
    'nightly.yaml': (summary) => expect(summary).toMatchObject({ verdict: 'pass', cases: 10, unfired: { cases: 0 } }),
  };

  // The sweep of a design runs with the other sessions of its page, in e2e/verify.
  it.each(readdirSync('examples/campaigns').filter((name) => name.endsWith('.yaml') && name !== 'rtl-sweep.yaml'))(
    '%s shows what it says',
    async (name) => {
      const { status, json } = await campaign(join('examples/campaigns', name), '--no-shrink');
      expect(status).toBe(json.verdict === 'pass' ? 0 : 1);
      (checks[name] ?? (() => expect(json.verdict).toBe('pass')))(json);
    },
  );
});
