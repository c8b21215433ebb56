import { deviceVariable } from '@hdmi-lab/device-protocol';
import { numberSetting, type Environment } from '@hdmi-lab/settings';

/** For a service that can have devices under test. A bad setting stops it at its start, and not in someone's run. */
export function readDeviceSettings(env: Environment = process.env): { devices: string[] } {
  numberSetting(env, 'HANG_SECONDS', 1);
  const prefix = deviceVariable('');
  const variables = Object.keys(env).filter((name) => name.startsWith(prefix) && env[name]);
  return { devices: variables.map((name) => name.slice(prefix.length).toLowerCase()) };
}
