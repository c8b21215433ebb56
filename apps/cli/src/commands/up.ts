import { once } from 'node:events';
import { resolve } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { suggest } from '@hdmi-lab/phrasing';
import { readAccess, type ControllerDetail } from '@hdmi-lab/grpc';
import { claimDataDirectory, startLocalLab } from '@hdmi-lab/local-lab';
import { parseAddress } from '@hdmi-lab/settings';
import { SERVICES } from '@hdmi-lab/dataflow';
import { printResult } from '../output';

interface UpOptions {
  readonly listen?: string;
  readonly data: string;
  readonly scale?: Readonly<Record<string, number>>;
  readonly json?: boolean;
}

/** The apps that can have replicas. */
const SCALABLE: readonly string[] = [...SERVICES, 'worker'];

export async function up(options: UpOptions): Promise<void> {
  const { listen, scale = {} } = options;
  const unknown = Object.keys(scale).find((name) => !SCALABLE.includes(name));
  if (unknown !== undefined) {
    throw new LabError(
      'input',
      `--scale: "${unknown}" is not one of ${SCALABLE.join(', ')}.${suggest(unknown, SCALABLE)}`,
    );
  }
  if (listen !== undefined) parseAddress(listen, '--listen');
  let env: NodeJS.ProcessEnv = {
    ...process.env,
    HDMI_LAB_LISTEN: listen ?? process.env.HDMI_LAB_LISTEN,
    HDMI_LAB_PUBLISHED_ON: undefined,
  };
  readAccess(env);
  const dataDirectory = resolve(options.data);
  claimDataDirectory(dataDirectory);

  // A second Ctrl-C finds no listener and ends this process, and with it the others.
  const stopping = new AbortController();
  const stop = (): void => stopping.abort();
  process.once('SIGINT', stop).once('SIGTERM', stop);
  const { signal } = stopping;
  const apps = [...SCALABLE.flatMap((name) => new Array<string>(scale[name] ?? 1).fill(name)), 'controller'];
  const lab = await startLocalLab({ apps, env: () => env, dataDirectory, showLogs: true, signal }).catch(
    (error: unknown) => {
      if (!signal.aborted) throw error;
    },
  );
  if (!lab) return;
  const detail = lab.details.get('controller') as ControllerDetail;
  // A controller that is started again must take the same port, also where the system chose it.
  env = {
    ...env,
    HDMI_LAB_LISTEN: detail.address,
    HDMI_LAB_CONSOLE_PORT: new URL(detail.consoleUrl).port,
  };
  printResult({ ...detail, data: dataDirectory }, options, ({ address, consoleUrl }) =>
    [
      `The lab is up at ${address}, and its console at ${consoleUrl}. Ctrl-C stops it.`,
      `  hdmi-lab run scenario.yaml --lab ${address}`,
    ].join('\n'),
  );
  if (!signal.aborted) await once(signal, 'abort');
  await lab.stop({ drain: true });
}
