// The real Dockerfile and docker-compose.yml, through testcontainers.
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmodSync, cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DockerComposeEnvironment, Wait } from 'testcontainers';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { condaBin, condaPath } from '../../tools/test-tools.mjs';
import { shownFor, unprinted } from '../manual/pages.fixture';
import { createCertificate } from './certificate.fixture';
import { cli, createWorkspace, mediaIn, SOON, startCli } from './cli.fixture';
import { canStartEngine, exec, hasEngine, openEngine } from './engine.fixture';
import { parallelLinks } from './parallel-links.fixture.mjs';

// Generous, since these only end a hang.
const BUILD_TIMEOUT_MS = 900_000;
const START_TIMEOUT_MS = 240_000;
/** Half of what docker-compose.yml allows a container. */
const MAX_MEMORY_BYTES = 512 << 20;
const OPTIONS = ['tls', 'publish-broker', 'broker-tls', 'devices'].map((name) => `deploy/${name}.yml`);

describe.runIf(process.env.CI || hasEngine || canStartEngine)('docker compose up', () => {
  const { folder, scenarioFile } = createWorkspace();
  const project = `hdmilab${randomBytes(4).toString('hex')}`;
  const settings = { HDMI_LAB_PORT: '0', HDMI_LAB_CONSOLE_PORT: '0', HDMI_LAB_SILENCE_SECONDS: '4' };
  let engine, environment, labFlags;

  const docker = (...args) => exec('docker', args);
  const containersOf = async (service) => {
    const labels = [`project=${project}`, ...(service ? [`service=${service}`] : [])];
    return (await docker('ps', '-q', ...labels.flatMap((label) => ['-f', `label=com.docker.compose.${label}`]))).split(
      '\n',
    );
  };
  const portOf = async (service, port) =>
    (await docker('port', (await containersOf(service))[0], port)).split(':').at(-1);
  const onLab = (args, env = {}) => cli([...args, ...labFlags, '--json'], { enter: engine.enter, env });
  const untilReady = (env) => vi.waitFor(async () => expect((await onLab(['status'], env)).status).toBe(0), SOON);

  async function bringUp(files, env, commandOptions) {
    environment = await new DockerComposeEnvironment('.', ['docker-compose.yml', ...files])
      .withProjectName(project)
      .withEnvironment({ ...settings, ...env })
      .withClientOptions({ executable: { standalone: true }, commandOptions })
      .withDefaultWaitStrategy(Wait.forHealthCheck())
      .withStartupTimeout(START_TIMEOUT_MS)
      .up();
    labFlags = ['--lab', `localhost:${await portOf('controller', '50051')}`];
  }

  beforeAll(async () => {
    expect(existsSync(join(condaBin('deploy'), 'docker-compose')), "conda-forge's Compose").toBe(true);
    engine = await openEngine();
    for (const [name, value] of Object.entries({
      ...engine.env,
      PATH: condaPath('deploy'),
      TESTCONTAINERS_RYUK_DISABLED: 'true',
    }))
      vi.stubEnv(name, value);
    await bringUp([], {}, ['--build', '--scale', 'rx=3']);
  }, BUILD_TIMEOUT_MS);

  afterAll(async () => {
    try {
      await environment?.down({ removeVolumes: true, timeout: 1000 });
      if (hasEngine)
        await docker('rmi', ...(await docker('images', '--format', '{{.Repository}}', `${project}*`)).split('\n'));
    } finally {
      await engine?.stop();
      vi.unstubAllEnvs();
    }
  });

  it('is listed as docs/compose.md shows', () =>
    vi.waitFor(async () => {
      const { stdout } = await cli(['status', ...labFlags], { enter: engine.enter });
      const printed = stdout.replace(labFlags[1], 'localhost:50051');
      expect(unprinted(shownFor('docs/compose.md', 'hdmi-lab status'), printed), stdout).toEqual([]);
    }, SOON));

  it('publishes only the API and the console, on loopback, from limited containers without root', async () => {
    const containers = JSON.parse(await docker('inspect', ...(await containersOf())));
    const published = containers.flatMap(({ NetworkSettings }) =>
      Object.entries(NetworkSettings.Ports).flatMap(([port, hosts]) =>
        (hosts ?? []).map(({ HostIp }) => `${HostIp} ${port}`),
      ),
    );
    expect(published.sort()).toEqual(['127.0.0.1 50051/tcp', '127.0.0.1 50052/tcp']);
    expect(containers.map(({ HostConfig }) => [HostConfig.Memory, HostConfig.RestartPolicy.Name]).sort()).toEqual([
      ...Array(10).fill([2 ** 30, 'unless-stopped']),
      [1.5 * 2 ** 30, 'unless-stopped'],
    ]);
    expect(containers.filter(({ Config }) => Config.User === '1000:1000')).toHaveLength(10);
  });

  it.each([
    ['splitter', (name) => ['--frames', '2', '--out', join(folder, name)]],
    ['repeater-chain', () => []],
    ['pass-through', () => []],
  ])('runs examples/%s.yaml with the digest of one process', async (name, flags) => {
    const run = ['run', `examples/${name}.yaml`];
    const { status, json } = await cli([...run, ...flags('here'), '--json']);
    expect(json.sinks.length).toBeGreaterThan(1);
    expect(await onLab([...run, ...flags('there')])).toMatchObject({
      status,
      json: { digest: json.digest, sinks: json.sinks },
    });
  });

  it('runs a campaign on its worker with the digest of local workers', async () => {
    const campaign = ['campaign', 'examples/campaigns/nightly'];
    const { digest } = (await cli([...campaign, '--json'])).json;
    expect(await onLab(campaign)).toMatchObject({ status: 0, json: { digest, passed: 5 } });
  });

  it('completes 32 links at once, spread over the replicas, in bounded memory', async () => {
    const links = scenarioFile('links', parallelLinks(32, { frames: 2, mode: '640x480p60' }));
    const { status, json } = await onLab(['run', links]);
    expect([status, json.sinks.length, json.digest]).toEqual([
      0,
      32,
      (await cli(['run', links, '--json'])).json.digest,
    ]);
    const { services } = (await onLab(['status'])).json;
    expect(
      services.filter(({ service, characters }) => service === 'rx' && characters > 10 * 2 * 420_000),
    ).toHaveLength(3);
    expect(
      services.filter(({ peakMemoryBytes }) => !(peakMemoryBytes > 0 && peakMemoryBytes < MAX_MEMORY_BYTES)),
    ).toEqual([]);
  });

  it('gives the right report after a container is killed', async () => {
    const link = scenarioFile('link', { frames: 80, video: { mode: '720p60', pattern: 'noise' } });
    const result = onLab(['run', link]);
    const isBusyRx = ({ service, nodes }) => service === 'rx' && nodes > 0;
    const { hostname, instanceId } = await vi.waitFor(
      async () => (await onLab(['status'])).json.services.find(isBusyRx) ?? expect.unreachable(),
      SOON,
    );
    await docker('kill', hostname);
    const { digest } = (await cli(['run', link, '--json'])).json;
    expect(await result).toMatchObject({ status: 0, json: { digest }, stderr: expect.stringContaining(instanceId) });
  });

  it('logs JSON with run ids, and serves metrics', async () => {
    const { runs } = (await onLab(['runs'])).json;
    const [{ id }] = runs;
    const [[tx], [controller]] = [await containersOf('tx'), await containersOf('controller')];
    const logs = String(spawnSync('docker', ['logs', tx]).stderr)
      .trim()
      .split('\n');
    expect(logs.map((line) => JSON.parse(line))).toContainEqual(expect.objectContaining({ service: 'tx', runId: id }));
    const scrape = (container) =>
      docker(
        'exec',
        container,
        'node',
        '-e',
        "http.get('http://127.0.0.1:9464/metrics', (body) => body.pipe(process.stdout))",
      );
    expect(await scrape(tx)).toMatch(/^hdmilab_characters_total\{service="tx"\} [1-9]/m);
    expect(await scrape((await containersOf('crc-check'))[0])).toMatch(
      /^hdmilab_frames_total\{service="crc-check"\} [1-9]/m,
    );
    expect(await scrape(controller)).toContain(
      `\nhdmilab_runs_ended_total{state="completed",service="controller"} ${runs.length}\n`,
    );
  });

  it('keeps results through down and up, now with tokens, TLS on the API and the bus, a device, and a service outside the containers', async () => {
    const { runs } = (await onLab(['runs'])).json;
    await environment.down({ removeVolumes: false, timeout: 30_000 });

    const tls = join(folder, 'tls');
    mkdirSync(tls);
    const { cert, key } = createCertificate(tls, 'DNS:localhost,DNS:nats,IP:127.0.0.1');
    cpSync(cert, join(tls, 'ca.pem'));
    const devices = join(folder, 'devices');
    mkdirSync(devices);
    writeFileSync(join(devices, 'dut.sh'), 'exit 7');
    writeFileSync(join(devices, 'devices.env'), 'HDMI_LAB_DEVICE_DUT=sh /devices/dut.sh\n');
    chmodSync(key, 0o644);
    const [HDMI_LAB_TOKEN, HDMI_LAB_NATS_TOKEN] = [1, 2].map((digit) => `${digit}${randomBytes(16).toString('hex')}`);
    const published = {
      HDMI_LAB_TLS_DIR: tls,
      HDMI_LAB_BROKER_TLS_DIR: tls,
      HDMI_LAB_DEVICES_DIR: devices,
      HDMI_LAB_BROKER_BIND: '127.0.0.1',
      HDMI_LAB_BROKER_PORT: '0',
    };
    await bringUp(OPTIONS, { HDMI_LAB_TOKEN, HDMI_LAB_NATS_TOKEN, ...published }, ['--scale', 'rx=0']);
    labFlags.push('--tls-ca', cert);

    expect(await onLab(['runs'])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('needs its token'),
    });
    expect((await onLab(['runs'], { HDMI_LAB_TOKEN })).json.runs).toEqual(runs);
    const splitter = runs.find(({ label }) => label === 'splitter.yaml');
    await onLab(['runs', splitter.id, '--out', join(folder, 'kept')], { HDMI_LAB_TOKEN });
    expect(mediaIn(join(folder, 'kept'))).toEqual(mediaIn(join(folder, 'here')));

    // With the options in an env file, as docs/compose.md says, scaling re-creates no container.
    const chosen = {
      ...settings,
      HDMI_LAB_TOKEN,
      HDMI_LAB_NATS_TOKEN,
      ...published,
      COMPOSE_FILE: ['docker-compose.yml', ...OPTIONS].join(':'),
    };
    writeFileSync(
      join(folder, 'env'),
      Object.entries(chosen)
        .map((pair) => `${pair.join('=')}\n`)
        .join(''),
    );
    const standing = await containersOf();
    const compose = (...args) => exec('docker-compose', ['--env-file', join(folder, 'env'), '-p', project, ...args]);
    await compose('up', '-d', '--scale', 'rx=0', '--scale', 'worker=2');
    await compose('up', '-d', '--no-deps', '--scale', 'worker=3', 'worker');
    expect(await containersOf()).toEqual(expect.arrayContaining(standing));
    expect(await containersOf('worker')).toHaveLength(3);
    const withDevice = scenarioFile('device', {
      base: { frames: 2, video: { mode: '640x480p60' }, sink: { device: 'dut' } },
    });
    expect((await onLab(['campaign', withDevice, '--no-shrink'], { HDMI_LAB_TOKEN })).json.buckets[0].reason).toContain(
      'code 7',
    );

    const HDMI_LAB_NATS_URL = `127.0.0.1:${await portOf('nats', '4222')}`;
    const startRx = (env) =>
      startCli([], {
        script: 'dist/rx.js',
        enter: engine.enter,
        env: { HDMI_LAB_NATS_URL, HDMI_LAB_NATS_CA: cert, ...env },
      });
    expect(await startRx({}).done).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('refused the credentials'),
    });
    const rx = startRx({ HDMI_LAB_NATS_TOKEN });
    try {
      await untilReady({ HDMI_LAB_TOKEN });
      expect((await onLab(['run', 'examples/splitter.yaml', '--frames', '2'], { HDMI_LAB_TOKEN })).json.digest).toBe(
        splitter.digest,
      );
    } finally {
      rx.child.kill();
    }
    expect((await rx.done).status).toBe(0);
  });
});
