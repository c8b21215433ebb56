// deploy/ against a real API server. There is no kubelet, so no pod runs.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findNatsServer } from '@hdmi-lab/local-lab';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { condaBin } from '../../tools/test-tools.mjs';
import { stepsOfPage } from '../manual/pages.fixture';
import { expectAsShown } from '../manual/shell.fixture';
import { createCertificate } from './certificate.fixture';
import { createWorkspace } from './cli.fixture';
import { freePorts } from './network.fixture';

const { folder } = createWorkspace();
const tool = (name) => join(condaBin('deploy'), name);
const { cert, key } = createCertificate(folder, 'IP:127.0.0.1');
const servers = [];
let access, workloads;

function kubectl(args, input) {
  const options = { input: JSON.stringify(input), encoding: 'utf8', env: { HOME: folder } };
  const { status, stdout, stderr } = spawnSync(tool('kubectl'), [...access, '-n', 'hdmi-lab', ...args], options);
  return { status, stdout, stderr };
}
const get = (what) => JSON.parse(kubectl(['get', what, '-o', 'json']).stdout);
const podOf = ({ metadata: { name }, spec }) => {
  const claims = (spec.volumeClaimTemplates ?? []).map(({ metadata }) => ({
    name: metadata.name,
    persistentVolumeClaim: { claimName: name },
  }));
  const pod = structuredClone(spec.template.spec);
  return { apiVersion: 'v1', kind: 'Pod', metadata: { name }, spec: { ...pod, volumes: [...pod.volumes, ...claims] } };
};
const admit = (pod) => kubectl(['create', '--dry-run=server', '-f', '-'], pod);

beforeAll(async () => {
  const [etcd, peer, api] = (await freePorts(3)).map((port) => `127.0.0.1:${port}`);
  const token = randomBytes(16).toString('hex');
  const [tokens, signing] = [join(folder, 'tokens.csv'), join(folder, 'signing.pem')];
  writeFileSync(tokens, `${token},test,test,system:masters\n`);
  writeFileSync(
    signing,
    generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ type: 'pkcs1', format: 'pem' }),
  );
  const start = (name, flags) => {
    const child = spawn(
      tool(name),
      Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`),
      { stdio: 'ignore' },
    );
    servers.push({ child, exited: once(child, 'exit') });
  };
  start('etcd', {
    'data-dir': join(folder, 'etcd'),
    'listen-client-urls': `http://${etcd}`,
    'advertise-client-urls': `http://${etcd}`,
    'listen-peer-urls': `http://${peer}`,
  });
  start('kube-apiserver', {
    'etcd-servers': `http://${etcd}`,
    'bind-address': '127.0.0.1',
    'advertise-address': '127.0.0.1',
    'endpoint-reconciler-type': 'none',
    'secure-port': api.split(':')[1],
    'tls-cert-file': cert,
    'tls-private-key-file': key,
    'token-auth-file': tokens,
    'service-account-issuer': 'test',
    'service-account-key-file': signing,
    'service-account-signing-key-file': signing,
    'service-cluster-ip-range': '10.96.0.0/24',
  });
  access = ['--server', `https://${api}`, '--certificate-authority', cert, '--token', token];
  await vi.waitFor(() => expect(kubectl(['get', '--raw', '/readyz']).stdout).toBe('ok'), {
    timeout: 100_000,
    interval: 1000,
  });
});

afterAll(() => Promise.all(servers.map(({ child, exited }) => (child.kill('SIGKILL'), exited))));

// First, since the page shows what an empty cluster answers.
it('takes the commands of docs/kubernetes.md, which make its two secrets', async () => {
  cpSync('deploy', join(folder, 'deploy'), { recursive: true });
  for (const [name, file] of Object.entries({ 'ca.crt': cert, 'tls.crt': cert, 'tls.key': key }))
    cpSync(file, join(folder, name));
  const define = `kubectl() { "${tool('kubectl')}" ${access.join(' ')} "$@"; }; `;
  for (const step of stepsOfPage('docs/kubernetes.md')) {
    const options = { cwd: folder, env: { HOME: folder, PATH: process.env.PATH } };
    await expectAsShown({ ...step, command: define + step.command }, options);
  }
  const keys = get('secrets').items.map(({ metadata, data }) => [metadata.name, Object.keys(data).sort()]);
  expect(Object.fromEntries(keys)).toEqual({
    'broker-tls': ['ca.crt', 'tls.crt', 'tls.key'],
    credentials: ['broker-password', 'token'],
  });
});

describe('kubectl apply -k deploy', () => {
  it('is accepted under strict validation, with no warning', () => {
    expect(kubectl(['apply', '-k', 'deploy', '--validate=strict', '--warnings-as-errors'])).toMatchObject({
      status: 0,
      stderr: '',
    });
    workloads = get('deployments,statefulsets').items;
    expect(Object.fromEntries(workloads.map(({ metadata, spec }) => [metadata.name, spec.replicas]))).toMatchObject({
      nats: 3,
      controller: 2,
      worker: 1,
      rx: 1,
    });
    expect(workloads).toHaveLength(9);
  });

  it('gives pods that the restricted standard admits, where it refuses one that runs as root', () => {
    kubectl(['create', 'serviceaccount', 'default']);
    expect(admit({ apiVersion: 'v1', kind: 'List', items: workloads.map(podOf) })).toMatchObject({
      status: 0,
      stderr: '',
    });
    const asRoot = podOf(workloads[0]);
    asRoot.spec.securityContext.runAsUser = 0;
    expect(admit(asRoot).stderr).toContain('violates PodSecurity');
  });

  it('gives each container probes, limits, settings that exist, and a program that is built', () => {
    const maps = get('configmaps').items.map(({ metadata }) => metadata.name);
    for (const [container] of workloads.map(({ spec }) => spec.template.spec.containers)) {
      const { command, envFrom = [], resources, livenessProbe, readinessProbe } = container;
      expect([Object.keys(resources.limits), Boolean(livenessProbe && readinessProbe)]).toEqual([
        ['cpu', 'memory'],
        true,
      ]);
      for (const { configMapRef } of envFrom) expect(maps).toContain(configMapRef.name);
      if (command[0] === 'node') expect(existsSync(command[1]), command[1]).toBe(true);
    }
  });

  it('scales the workers on a metric that the controller has', () => {
    const { scaleTargetRef, metrics } = get('hpa/worker').spec;
    expect(scaleTargetRef.name).toBe('worker');
    expect(readFileSync('dist/controller.js', 'utf8')).toContain(
      `"${metrics[0].external.metric.name.replace('hdmilab_', '')}"`,
    );
  });

  it('gives the brokers a configuration that nats-server accepts', () => {
    const [{ env }] = get('statefulset/nats').spec.template.spec.containers;
    const expand = (value = 'nats-0') =>
      value.replace('$(STORE_GIB)', '30').replace(/^\/tls\/.*\.(\w+)$/, (_, kind) => (kind === 'key' ? key : cert));
    const options = { env: Object.fromEntries(env.map(({ name, value }) => [name, expand(value)])), stdio: 'pipe' };
    expect(() =>
      execFileSync(findNatsServer(process.env), ['-t', '-c', 'deploy/nats-cluster.conf'], options),
    ).not.toThrow();
  });
});
