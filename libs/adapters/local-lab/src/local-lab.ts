import { randomBytes } from 'node:crypto';
import { findNatsServer, type BrokerDetail, type BrokerSettings } from './broker';
import { startChild, type Child } from './child';
import type { Environment } from '@hdmi-lab/settings';

export interface LocalLabOptions {
  /** An app's name for each process to start, besides the broker. */
  readonly apps: readonly string[];
  /** Asked whenever a process starts. */
  env(): Environment;
  readonly showLogs: boolean;
  /** Where the broker keeps JetStream. Without it, the broker keeps nothing. */
  readonly dataDirectory?: string;
  /** The folder of the bundled apps, if not the one that holds this code. */
  readonly scripts?: URL;
  /** Aborting gives up the start. */
  readonly signal?: AbortSignal;
}

/** A broker on a free loopback port, and apps on it, as processes that are restarted when they end. */
export interface LocalLab {
  /** The settings by which to reach the broker. */
  readonly env: Environment;
  /** What each app said when it was ready. */
  readonly details: ReadonlyMap<string, unknown>;
  stop(options: { drain: boolean }): Promise<void>;
}

export async function startLocalLab(options: LocalLabOptions): Promise<LocalLab> {
  const { apps, showLogs, dataDirectory, signal, scripts = import.meta.url } = options;
  const token = randomBytes(24).toString('hex');
  let settings: BrokerSettings = { program: findNatsServer(options.env()), port: -1, token, dataDirectory };
  // Settings that were meant for another broker, or for a single process, must not reach these.
  const inherited = (): Environment =>
    Object.fromEntries(
      Object.entries(options.env()).filter(([name]) => !/^HDMI_LAB_(NATS_|METRICS|IDLE_|ADVERTISE)/.test(name)),
    );
  const start = (name: string, file: string, env: () => Environment): Child =>
    startChild({ name, script: new URL(file, scripts), env, showLogs });

  signal?.throwIfAborted();
  const broker = start('the broker', 'broker.worker.js', () => ({
    ...inherited(),
    HDMI_LAB_BROKER: JSON.stringify(settings),
  }));
  let children: Child[] = [];
  const stop: LocalLab['stop'] = async (how) => {
    await Promise.all(children.map((child) => child.stop(how)));
    await broker.stop(how);
  };
  const abort = (): void => void stop({ drain: false });
  signal?.addEventListener('abort', abort);
  try {
    const { port, storeLimitBytes } = (await broker.ready) as BrokerDetail;
    settings = { ...settings, port };
    signal?.throwIfAborted();
    const env = (): Environment => ({
      ...inherited(),
      HDMI_LAB_NATS_URL: `127.0.0.1:${settings.port}`,
      HDMI_LAB_NATS_TOKEN: token,
      HDMI_LAB_STORE_GIB: storeLimitBytes === undefined ? undefined : String(storeLimitBytes / 2 ** 30),
    });
    children = apps.map((app) => start(`the ${app} service`, `${app}.js`, env));
    const details = await Promise.all(children.map((child) => child.ready));
    return { env: env(), details: new Map(apps.map((app, index) => [app, details[index]])), stop };
  } catch (error) {
    await stop({ drain: false });
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}
