import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { textSetting, type Environment } from '@hdmi-lab/settings';

/** What broker.worker.ts is told, as JSON in HDMI_LAB_BROKER. */
export interface BrokerSettings {
  readonly program: string;
  /** -1 for any free one. */
  readonly port: number;
  readonly token: string;
  /** Turns JetStream on. */
  readonly dataDirectory?: string;
}

/** Debian puts the server in /usr/sbin, which is not on an ordinary user's PATH. */
const SYSTEM_FOLDERS = ['/usr/local/sbin', '/usr/sbin'];

export function findNatsServer(env: Environment): string {
  const chosen = textSetting(env, 'NATS_SERVER');
  const name = process.platform === 'win32' ? 'nats-server.exe' : 'nats-server';
  const folders = [...(env.PATH ?? '').split(delimiter).filter(Boolean), ...SYSTEM_FOLDERS];
  const found = (chosen ? [chosen] : folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  if (found) return found;
  throw new LabError(
    'lab',
    `nats-server is not ${chosen ? `at ${chosen}` : `on PATH or in ${SYSTEM_FOLDERS.join(' or ')}`}. Install it ` +
      '(apt install nats-server, or brew install nats-server), or set HDMI_LAB_NATS_SERVER to its path.',
  );
}

/** What broker.worker.ts says once it serves. */
export interface BrokerDetail {
  readonly port: number;
  readonly storeLimitBytes?: number;
}
