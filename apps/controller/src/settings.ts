import { hostname, networkInterfaces } from 'node:os';
import { readAccess, type Access } from '@hdmi-lab/grpc';
import { numberSetting, parseAddress, textSetting, type Environment } from '@hdmi-lab/settings';
import { readRetention, type Retention } from '@hdmi-lab/platform';
import { readRunLimits, type RunLimits } from '@hdmi-lab/runs';

export interface Settings {
  readonly access: Access;
  /** Undefined for the port after the API's, or any other if that is taken. */
  readonly consolePort?: number;
  /** The host by which another controller reaches this one. */
  readonly advertisedHost: string;
  /** 0 where it is not known. */
  readonly storeLimitBytes: number;
  readonly retention: Retention;
  readonly runLimits: RunLimits;
}

function reachableHost(listening: string): string {
  if (listening !== '0.0.0.0' && listening !== '::') return listening;
  const addresses = Object.values(networkInterfaces()).flat();
  return addresses.find((found) => found?.family === 'IPv4' && !found.internal)?.address ?? hostname();
}

/** All are checked at the start, also by a controller that will only stand by. */
export function readSettings(env: Environment): Settings {
  const access = readAccess(env);
  const consolePort = textSetting(env, 'CONSOLE_PORT');
  const storeLimitBytes = textSetting(env, 'STORE_GIB') ? Math.round(numberSetting(env, 'STORE_GIB', 0) * 2 ** 30) : 0;
  return {
    access,
    consolePort:
      consolePort === undefined ? undefined : parseAddress(`localhost:${consolePort}`, 'HDMI_LAB_CONSOLE_PORT').port,
    advertisedHost: textSetting(env, 'ADVERTISE_HOST') ?? reachableHost(access.address.host),
    storeLimitBytes,
    retention: readRetention(env, storeLimitBytes),
    runLimits: readRunLimits(env),
  };
}
