// Builds, kept by the content of all that goes into them. Each is made in a folder of its own and then announced by
// renaming a small file, so that any number of processes can share the cache without a lock.
import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir, tmpdir, userInfo } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileError } from '@hdmi-lab/scenario';

/** What was used this recently stays, whatever the count: another process may be running it. */
const KEEP = { folders: 400, idleHours: 12 };

/** Raised whenever what is kept under a key changes, such as the form of a description. */
const CACHE_VERSION = 4;

export interface Cached<Value> {
  readonly folder: string;
  readonly value: Value;
}

function rootOf(): string {
  const { HDMI_LAB_CACHE, XDG_CACHE_HOME } = process.env;
  const usual = join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'hdmi-lab');
  // Verilator's makefiles refuse a path with a space in it.
  const root = resolve(HDMI_LAB_CACHE || (/\s/.test(usual) ? join(tmpdir(), `hdmi-lab-${userInfo().uid}`) : usual));
  try {
    fs.mkdirSync(root, { recursive: true, mode: 0o700 });
    fs.accessSync(root, fs.constants.W_OK);
  } catch (error) {
    throw fileError(`${root} (the build cache, which HDMI_LAB_CACHE moves)`, 'write', error);
  }
  return root;
}

export function keyOf(...parts: unknown[]): string {
  return createHash('sha256')
    .update(JSON.stringify([CACHE_VERSION, parts]))
    .digest('hex')
    .slice(0, 32);
}

function prune(root: string): void {
  const entries = fs
    .readdirSync(root)
    .filter((name) => /^[\da-f]{32}(-\w{6}|\.json)$/.test(name))
    .map((name) => ({ name, usedMs: fs.statSync(join(root, name), { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.usedMs - a.usedMs);
  for (const { name, usedMs } of entries.slice(2 * KEEP.folders))
    if (Date.now() - usedMs > KEEP.idleHours * 3600e3) fs.rmSync(join(root, name), { recursive: true, force: true });
}

export function recall<Value>(key: string): Cached<Value> | undefined {
  const root = rootOf();
  try {
    const { name, value } = JSON.parse(fs.readFileSync(join(root, `${key}.json`), 'utf8'));
    for (const used of [name, `${key}.json`]) fs.utimesSync(join(root, used), new Date(), new Date());
    return { folder: join(root, name), value };
  } catch {
    // It was never made, or has been removed.
    return undefined;
  }
}

/** `make` fills a new folder, and gives plain JSON to keep with it. */
export async function cached<Value>(key: string, make: (folder: string) => Promise<Value>): Promise<Cached<Value>> {
  const known = recall<Value>(key);
  if (known) return known;
  const root = rootOf();
  const folder = fs.mkdtempSync(join(root, `${key}-`));
  try {
    const value = await make(folder);
    const draft = join(folder, randomUUID());
    fs.writeFileSync(draft, JSON.stringify({ name: basename(folder), value }));
    fs.renameSync(draft, join(root, `${key}.json`));
    prune(root);
    return { folder, value };
  } catch (error) {
    fs.rmSync(folder, { recursive: true, force: true });
    throw error;
  }
}
