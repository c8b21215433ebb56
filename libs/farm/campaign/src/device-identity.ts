// A device is known by its command and by the content of the files that the command names.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, type BigIntStats } from 'node:fs';
import { pathsNamedBy, statOf } from './command-files';

const READ_BYTES = 1 << 20;
/** A file that changed this recently could change again with no sign in its times. */
const RECENT_MS = 50;

const hashes = new Map<string, { readonly stamp: string; readonly sha256: string }>();

function hashOf(path: string, { ino, size, mtimeNs, ctimeNs, ctimeMs }: BigIntStats): string {
  const stamp = [ino, size, mtimeNs, ctimeNs].join();
  const known = hashes.get(path);
  if (known?.stamp === stamp) return known.sha256;
  const isRecent = Math.abs(Date.now() - Number(ctimeMs)) < RECENT_MS;
  const [hash, buffer] = [createHash('sha256'), Buffer.allocUnsafe(READ_BYTES)];
  let file;
  try {
    file = openSync(path, 'r');
    for (let count; (count = readSync(file, buffer)) > 0;) hash.update(buffer.subarray(0, count));
  } catch {
    // A program may be run and yet not read.
    hash.update(stamp);
  } finally {
    if (file !== undefined) closeSync(file);
  }
  const sha256 = hash.digest('hex');
  if (!isRecent) hashes.set(path, { stamp, sha256 });
  return sha256;
}

/** It is cheap to ask again: a file is read only when its size or its times have changed. */
export function identifyDevice(command: string, env: NodeJS.ProcessEnv = process.env, folder = process.cwd()): string {
  const contents = pathsNamedBy(command, env, folder).flatMap((path) => {
    const stats = statOf(path);
    return stats?.isFile() ? hashOf(path, stats) : [];
  });
  return createHash('sha256')
    .update(JSON.stringify([command, contents]))
    .digest('hex')
    .slice(0, 16);
}
