import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LabError, messageOf } from '@hdmi-lab/errors';

/** Makes the folder, and keeps it to this process for life: two brokers on one store would damage it. */
export function claimDataDirectory(path: string): void {
  const lock = join(path, 'up.pid');
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
    const owner = Number(readFileSync(lock, { encoding: 'utf8', flag: 'a+' }));
    if (owner > 0 && owner !== process.pid && isAlive(owner)) {
      throw new Error(
        `process ${owner} has a lab on it; choose another with --data, or remove ${lock} if that is not so`,
      );
    }
    writeFileSync(lock, String(process.pid));
  } catch (error) {
    throw new LabError('input', `${path}: cannot keep a lab's data there: ${messageOf(error)}`);
  }
  process.on('exit', () => rmSync(lock, { force: true }));
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
