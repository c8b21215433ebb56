import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { LabError, messageOf } from '@hdmi-lab/errors';
import { parseAddress, textSetting, TICK_MS, type Environment } from '@hdmi-lab/settings';
import type { Logger, Metric } from '@hdmi-lab/platform';

export interface Monitored {
  readonly service: string;
  /** Asked at each scrape. */
  metrics(): readonly Metric[];
  /** Why it should be sent no work or calls now, or empty. */
  whyNotReady(): string;
  /** What needs an operator although it still answers, or empty. */
  trouble?(): string;
}

/** Serves /metrics, /livez, /readyz and /healthz for the rest of the process's life, if HDMI_LAB_METRICS gives an address. */
export async function startMonitoring(monitored: Monitored, env: Environment, log: Logger): Promise<void> {
  const address = textSetting(env, 'METRICS');
  if (address === undefined) return;
  const { collectDefaultMetrics, Counter, Gauge, Registry } = await import('prom-client');
  const registry = new Registry();
  registry.setDefaultLabels({ service: monitored.service });
  // The default would wake an idle service a hundred times a second.
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: TICK_MS });
  const register = ({ name, help, label, read }: Metric): void => {
    if (registry.getSingleMetric(`hdmilab_${name}`)) return;
    const collect = (): void => {
      const value = read();
      metric.reset();
      if (typeof value === 'number') metric.inc(value);
      else for (const [key, count] of Object.entries(value)) metric.inc({ [label ?? '']: key }, count);
    };
    const options = { name: `hdmilab_${name}`, help, labelNames: label ? [label] : [], registers: [registry], collect };
    const metric = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
  };
  const probes = new Map<string | undefined, () => string>([
    ['/livez', () => ''],
    ['/readyz', () => monitored.whyNotReady()],
    ['/healthz', () => monitored.whyNotReady() || (monitored.trouble?.() ?? '')],
  ]);

  const server = createServer((request, response) => {
    const path = request.url?.split('?')[0];
    const fault = probes.get(path)?.();
    if (fault !== undefined) return void response.writeHead(fault === '' ? 200 : 503).end(fault);
    if (path !== '/metrics') return void response.writeHead(404).end();
    monitored.metrics().forEach(register);
    void registry.metrics().then((text) => response.setHeader('content-type', registry.contentType).end(text));
  });
  const { host, port } = parseAddress(address, 'HDMI_LAB_METRICS');
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw new LabError('input', `HDMI_LAB_METRICS: ${messageOf(error)}`);
  });
  log.info({ port: (server.address() as AddressInfo).port }, 'serving metrics');
}
