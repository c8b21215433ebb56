// Version 0.1.0 is built from the repository's history, and today's lab is started on what it stored.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CampaignState, RunState } from '@hdmi-lab/proto';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { buildRelease, hasRelease } from '../../tools/release.mjs';
import { recordsIn, sweepOf, TINY } from '../campaign/workers.fixture';
import { cli, createWorkspace, mediaIn, SOON, startCli } from './cli.fixture';
import { startLab } from './up.fixture';

describe.runIf(process.env.CI || hasRelease())('what version 0.1.0 stored', () => {
  const { folder, scenarioFile } = createWorkspace();
  const [data, kept, stopped] = ['data', 'kept', 'stopped'].map((name) => join(folder, name));
  const env = { HDMI_LAB_DRAIN_SECONDS: '0.25', HDMI_LAB_MAX_ACTIVE_NODES: '6' };
  const link = scenarioFile('link', { frames: 2, video: { mode: '640x480p60', pattern: 'noise' } });
  const sweep = ['campaign', scenarioFile('sweep', { name: 'ended', ...sweepOf(40) }), '--no-shrink'];
  const before = {};
  let script, lab;

  const resultsOf = async ({ id }) => {
    const results = [];
    for await (const { resultsJson } of lab.farm.watchCampaign({ id }))
      results.push(...JSON.parse(resultsJson || '[]'));
    return results;
  };
  const campaignNamed = async (name) =>
    (await lab.farm.listCampaigns({})).campaigns.find((campaign) => campaign.name === name);

  async function leave(name, campaign, doneCases) {
    const client = startCli(['campaign', scenarioFile(name, { name, ...campaign }), '--lab', lab.address], { script });
    await vi.waitFor(async () => expect((await campaignNamed(name)).doneCases).toBeGreaterThanOrEqual(doneCases), SOON);
    client.child.kill('SIGKILL');
  }

  beforeAll(async () => {
    script = buildRelease(join(folder, 'release'));
    lab = await startLab(data, [], { script, env });
    before.report = (await lab.ask(['run', link, '--out', kept])).json;
    [before.run] = (await lab.api.listRuns({})).runs;
    before.summary = (await lab.ask([...sweep, '--out', stopped])).json;
    before.ended = await campaignNamed('ended');
    before.results = await resultsOf(before.ended);
    await leave('waiting', { base: { ...TINY, sink: { device: 'dut' } }, repeats: 3 }, 0);
    await leave('begun', { base: TINY, repeats: 1_000_000 }, 1);
    const submit = async (scenario) =>
      (await lab.api.submitRun({ job: { scenarioJson: JSON.stringify(scenario) } })).run;
    before.running = await submit({ frames: 50_000, video: { mode: '1080p60' } });
    before.queued = await submit(JSON.parse(readFileSync(link, 'utf8')));
    await lab.stop();
    lab = await startLab(data, ['--device', 'dut=exit 7'], { env });
  }, 400_000);

  afterAll(() => lab?.stop('SIGKILL'));

  it('has its runs, with their reports and artifacts', async () => {
    expect((await lab.api.getRun(before.run)).run).toEqual(before.run);
    const { json } = await lab.ask(['runs', before.run.id, '--out', join(folder, 'later')]);
    expect(json.report).toEqual(before.report);
    expect(mediaIn(join(folder, 'later'))).toEqual(mediaIn(kept));
  });

  it('has the jobs of runs that were under way or queued, and runs them', async () => {
    await vi.waitFor(async () => expect((await lab.api.getRun(before.running)).run.progress).toBeGreaterThan(0), SOON);
    await lab.api.cancelRun(before.running);
    const done = { state: RunState.COMPLETED, digest: before.report.digest };
    await vi.waitFor(async () => expect((await lab.api.getRun(before.queued)).run).toMatchObject(done), SOON);
  });

  it('has a campaign that had ended, with its results and its bundle', async () => {
    expect(await campaignNamed('ended')).toEqual(before.ended);
    expect(await resultsOf(before.ended)).toEqual(before.results);
    expect((await lab.farm.getCampaign(before.ended)).summary.digest).toBe(before.summary.digest);
  });

  it('runs a campaign that had not begun, and keeps the results of one that had, without mixing builds', async () => {
    expect((await resultsOf(await campaignNamed('waiting'))).map(({ outcome }) => outcome)).toEqual(
      Array(3).fill('device-crash'),
    );
    const begun = await campaignNamed('begun');
    expect(begun).toMatchObject({ state: CampaignState.FAILED, error: expect.stringContaining('another build') });
    expect(await resultsOf(begun)).toHaveLength(begun.doneCases);
  });

  it('serves the client of that version', async () => {
    expect((await lab.ask(['run', link], { script })).json.digest).toBe(before.report.digest);
    expect((await lab.ask(sweep, { script })).json.digest).toBe(before.summary.digest);
    expect((await lab.ask(['status'], { script })).status).toBe(0);
  });

  it('has an output folder that replays and compares, and that starts anew if it was stopped', async () => {
    const again = join(folder, 'again');
    await cli([...sweep, '--out', again]);
    expect((await cli(['compare', stopped, again])).stdout).toContain('40 unchanged');
    expect((await cli(['replay', stopped, '3', '--json'])).json.digest).toBe(recordsIn(stopped)[3].digest);
    rmSync(join(stopped, 'summary.json'));
    expect((await cli([...sweep, '--json', '--out', stopped])).json).toMatchObject({
      digest: before.summary.digest,
      reused: 0,
    });
  });
});
