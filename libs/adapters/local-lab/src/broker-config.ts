import { readdirSync, statfsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { numberSetting, readTimeouts, TICK_MS, type Environment } from '@hdmi-lab/settings';

/** What is left free for others on the disk: a quarter of the room, up to this. */
const MAX_RESERVE_BYTES = 2 ** 31;
const MIN_FREE_BYTES = 4 << 20;
const WRITE_SLACK_SECONDS = 60;

export function hasRoom(folder: string): boolean {
  try {
    const { bavail, bsize } = statfsSync(folder);
    return bavail * bsize >= MIN_FREE_BYTES;
  } catch {
    // The server will say what is wrong with the folder.
    return true;
  }
}

/**
 * Left to itself, the broker takes three quarters of what is free at each start as its limit, and counts what it
 * already holds against that.
 */
export function storeLimitOf(folder: string, env: Environment): number {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => statSync(join(folder, name)));
  const { bavail, bsize } = statfsSync(folder);
  const room = files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), bavail * bsize);
  const fitting = room - Math.min(room / 4, MAX_RESERVE_BYTES);
  return Math.floor(Math.min(fitting, numberSetting(env, 'STORE_GIB', Number.MAX_SAFE_INTEGER) * 2 ** 30));
}

export function brokerConfig(token: string, storeLimitBytes: number | undefined, env: Environment): string {
  // A service reads nothing during a step, and the broker cuts off a client that it cannot write to for this long.
  const writeSeconds = Math.ceil((readTimeouts(env).stuckTicks * TICK_MS) / 1000) + WRITE_SLACK_SECONDS;
  return [
    `authorization { token: "${token}" }`,
    'max_pending: 256MB',
    `write_deadline: "${writeSeconds}s"`,
    ...(storeLimitBytes === undefined
      ? []
      : [`jetstream { max_file_store: ${storeLimitBytes}, max_memory_store: 16MB }`]),
    '',
  ].join('\n');
}
