// The API as a program in another language meets it.
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { connect } from 'node:http2';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { status } from '@grpc/grpc-js';
import { startLocalLab } from '@hdmi-lab/local-lab';
import { Form, fromTyped, jobToMessage, RunState } from '@hdmi-lab/proto';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { condaPath } from '../../tools/test-tools.mjs';
import { sweepOf, TINY } from '../campaign/workers.fixture';
import { shownFor, stepsOfPage, unprinted } from '../manual/pages.fixture';
import { expectAsShown } from '../manual/shell.fixture';
import { createCertificate } from './certificate.fixture';
import { cli, createWorkspace, SOON, startCli } from './cli.fixture';
import { createWire } from './network.fixture';
import { startLab } from './up.fixture';

const { folder, scenarioFile } = createWorkspace();
let lab;

beforeAll(async () => void (lab = await startLab(join(folder, 'data'))));
afterAll(() => lab?.stop('SIGKILL'));

const completed = ({ id }) =>
  vi.waitFor(async () => expect((await lab.api.getRun({ id })).run.state).toBe(RunState.COMPLETED), {
    ...SOON,
    timeout: 100_000,
  });
const withoutBlanks = (json) =>
  JSON.parse(JSON.stringify(json), (_, value) =>
    value === null || (typeof value === 'object' && Object.keys(value).length === 0) ? undefined : value,
  );

// First, since the pages show a lab that has run nothing yet.
it.each(['docs/lab.md', 'docs/api.md'])('answers the commands of %s as that shows', async (page) => {
  cpSync('examples/splitter.yaml', join(folder, 'examples/splitter.yaml'));
  await vi.waitFor(async () => expect((await lab.api.listServices({})).services).toHaveLength(8), SOON);
  const env = { PATH: condaPath('deploy'), HDMI_LAB_ADDRESS: lab.address };
  for (const step of stepsOfPage(page).filter(({ command }) => command !== 'hdmi-lab up')) {
    const command = step.command
      .replace(/^hdmi-lab/, `"${process.execPath}" "${resolve('dist/cli.js')}"`)
      .replace('localhost:50051', lab.address);
    await expectAsShown({ ...step, command }, { cwd: folder, env }, (stdout, stderr) =>
      (stdout + stderr).replaceAll(lab.address, 'localhost:50051'),
    );
  }
});

it('is announced by `up` as docs/lab.md shows', async () => {
  const up = startCli(['up', '--listen', '127.0.0.1:0', '--data', join(folder, 'announced')]);
  onTestFinished(() => (up.child.kill('SIGKILL'), up.done));
  await vi.waitFor(() => expect(up.output.stdout).toContain('--lab'), SOON);
  const printed = up.output.stdout.replace(
    /(http:\/\/)?127.0.0.1:\d+/g,
    (_, http = '') => `${http}127.0.0.1:${http ? 50052 : 50051}`,
  );
  expect(unprinted(shownFor('docs/lab.md', 'hdmi-lab up'), printed)).toEqual([]);
});

describe('typed messages', () => {
  it('serve the grpcurl session of docs/grpcurl.md, which prints what that shows', async () => {
    const blocks = [...readFileSync('docs/grpcurl.md', 'utf8').matchAll(/^```(sh|text)\n([^]*?)^```/gm)];
    expect(blocks.length).toBeGreaterThan(5);
    let printed;
    for (const [, kind, text] of blocks) {
      if (kind === 'sh') {
        const script = text.replaceAll('localhost:50051', lab.address);
        printed = (
          await promisify(execFile)('sh', ['-ec', script], { env: { PATH: condaPath('deploy') }, maxBuffer: 1 << 26 })
        ).stdout;
        continue;
      }
      // An ellipsis stands for anything.
      const parts = text.split('…').map((part) =>
        part
          .trim()
          .replace(/[^\w\s]/g, '\\$&')
          .replace(/\s+/g, '\\s+'),
      );
      expect(printed).toMatch(new RegExp(parts.join('[^]*?')));
    }
  });

  it('hold all that the JSON of a report holds, and come alone when asked to', async () => {
    await lab.ask(['run', 'examples/three-faults.yaml']);
    const [{ id }] = (await lab.api.listRuns({})).runs;
    const { report, reportJson } = await lab.api.getRun({ id });
    expect(withoutBlanks(fromTyped('Report', report))).toEqual(withoutBlanks(JSON.parse(reportJson)));
    expect(await lab.api.getRun({ id, form: Form.TYPED })).toMatchObject({ reportJson: '', report });
    expect(await lab.api.getRun({ id, form: Form.JSON })).toMatchObject({ reportJson, report: undefined });
  });

  it("hold a campaign's results and its summary", async () => {
    const { json } = await lab.ask(['campaign', scenarioFile('sweep', sweepOf(8)), '--no-shrink']);
    const [{ id }] = (await lab.farm.listCampaigns({})).campaigns;
    const [typed, plain] = [[], []];
    for await (const { results, resultsJson } of lab.farm.watchCampaign({ id })) {
      typed.push(...results.map((result) => fromTyped('CaseResult', result)));
      plain.push(...JSON.parse(resultsJson));
    }
    expect([typed.length, withoutBlanks(typed)]).toEqual([8, withoutBlanks(plain)]);
    expect((await lab.farm.getCampaign({ id })).summary).toMatchObject({
      digest: json.digest,
      outcomes: json.outcomes,
      cases: 8,
    });
  });
});

describe('one client', () => {
  it('cannot end the controller with a malformed request', async () => {
    const pid = await lab.pidOf('controller');
    const deep = `${'{"a":'.repeat(200_000)}1${'}'.repeat(200_000)}`;
    const texts = [
      '{"\\ud83d":1}',
      JSON.stringify({ [`a${'😀'.repeat(1500)}`]: 1 }),
      '{"video":{"mode":"\\udc00\\u0000\\n"}}',
      deep,
      '[]',
      '',
    ];
    const calls = texts.flatMap((text) => [
      lab.api.submitRun({ job: { scenarioJson: text } }),
      lab.farm.submitCampaign({ bundle: { definitionJson: text } }),
    ]);
    calls.push(
      lab.api.submitRun({ job: { scenarioJson: '{}', scenario: { seed: 1 } } }),
      lab.api.submitRun({ job: { scenario: { frames: -1 } } }),
    );
    const codes = await Promise.all(
      calls.map((call) =>
        call.then(
          () => 'OK',
          (error) => status[error.status],
        ),
      ),
    );
    expect(codes).toEqual(calls.map(() => 'INVALID_ARGUMENT'));
    await expect(lab.api.getRun({ id: `a${'😀'.repeat(200)}` })).rejects.toMatchObject({ status: status.NOT_FOUND });
    expect(await lab.pidOf('controller')).toBe(pid);
  });

  it('whose large upload stalls holds up no small request, and other large ones only for a while', async () => {
    const session = connect(`http://${lab.address}`);
    onTestFinished(() => session.destroy());
    const headers = {
      ':method': 'POST',
      ':path': '/hdmilab.v1.LabService/SubmitRun',
      'content-type': 'application/grpc',
      te: 'trailers',
    };
    const stalled = session
      .request(headers)
      .on('error', () => undefined)
      .resume();
    await new Promise((sent) => stalled.write(Buffer.from([0, 2, 0, 0, 0, 1]), sent));
    const submit = (bytes) =>
      lab.api.submitRun({ job: jobToMessage({ scenario: TINY, files: new Map([['filler', new Uint8Array(bytes)]]) }) });
    await submit(1);
    expect(stalled.closed).toBe(false);
    await submit(4e6);
    await vi.waitFor(() => expect(stalled.closed).toBe(true), SOON);
  });

  it("with four jobs of 60 MiB at once keeps every process within Compose's memory limit", async () => {
    const job = jobToMessage({ scenario: TINY, files: new Map([['filler', randomBytes(60 << 20)]]) });
    const submitted = await Promise.all([1, 2, 3, 4].map(() => lab.api.submitRun({ job }, { timeoutMs: 100_000 })));
    for (const { run } of submitted) await completed(run);
    const peaks = (await lab.api.listServices({})).services.map(({ service, pid }) => [
      service,
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) >> 10,
    ]);
    expect(peaks.filter(([, mebibytes]) => mebibytes > 700)).toEqual([]);
  });

  it('goes on over a new connection when its own is left half open', async () => {
    const wire = await createWire(Number(lab.address.split(':')[1]));
    onTestFinished(wire.close);
    const long = scenarioFile('long', { frames: 50_000, video: { mode: '640x480p60' } });
    const client = startCli(['run', long, '--lab', wire.address], { env: { HDMI_LAB_SILENCE_SECONDS: '3' } });
    const id = await vi.waitFor(() => /submitted as run (\w+)/.exec(client.output.stderr)![1], SOON);
    await vi.waitFor(async () => expect((await lab.api.getRun({ id })).run.progress).toBeGreaterThan(0), SOON);
    wire.cut();
    wire.mend();
    await lab.api.cancelRun({ id });
    expect((await client.done).stderr).toContain('was canceled');
  });
});

describe('a lab that is reached by its address over TLS', () => {
  it.each([
    ['IP:127.0.0.1', { status: 0, stderr: '' }],
    ['DNS:localhost', { status: 3, stderr: expect.stringContaining("not in the cert's list") }],
  ])("with a certificate for %s, given or among the system's", async (name, outcome) => {
    const dataDirectory = join(folder, name);
    const { cert, key } = createCertificate(dataDirectory, name);
    const env = () => ({
      ...process.env,
      HDMI_LAB_LISTEN: '127.0.0.1:0',
      HDMI_LAB_TLS_CERT: cert,
      HDMI_LAB_TLS_KEY: key,
    });
    const local = await startLocalLab({
      apps: ['controller'],
      env,
      showLogs: false,
      dataDirectory,
      scripts: pathToFileURL('dist/'),
    });
    onTestFinished(() => local.stop({ drain: false }));
    const runs = ['runs', '--lab', local.details.get('controller').address];
    // What older versions of Node only warn of, newer ones refuse.
    const strict = { NODE_OPTIONS: '--throw-deprecation' };
    expect(await cli([...runs, '--tls-ca', cert], { env: strict })).toMatchObject(outcome);
    expect(await cli([...runs, '--tls'], { env: { ...strict, SSL_CERT_FILE: cert } })).toMatchObject(outcome);
  });
});
