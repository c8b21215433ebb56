import { LabError } from '@hdmi-lab/errors';
import { textSetting, type Environment } from '@hdmi-lab/settings';
import type { Logger } from '@hdmi-lab/platform';
import pino from 'pino';

const LEVELS = [...Object.keys(pino.levels.values), 'silent'];

/** JSON lines on standard error. */
export function createLogger(service: string, env: Environment): Logger {
  const level = textSetting(env, 'LOG_LEVEL')?.toLowerCase() ?? 'info';
  if (!LEVELS.includes(level)) {
    throw new LabError('input', `HDMI_LAB_LOG_LEVEL: expected one of ${LEVELS.join(', ')}, not "${level}"`);
  }
  const formatters = { level: (label: string) => ({ level: label }) };
  const options = { level, formatters, timestamp: pino.stdTimeFunctions.isoTime };
  return pino(options, pino.destination({ fd: 2, sync: true })).child({ service });
}
