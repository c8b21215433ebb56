import { closeSync, mkdirSync, openSync, readSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { LabError, messageOf } from '@hdmi-lab/errors';

/** Turns a failed file operation into an error that names the file and the cause. */
export function fileError(path: string, action: 'read' | 'write', cause: unknown): LabError {
  if (cause instanceof LabError) return cause;
  const reason = getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(cause);
  return new LabError('input', `${path}: cannot ${action} it: ${reason}`, { cause });
}

const READ_BYTES = 1 << 16;

/** Reads a whole file, or standard input for `-`. It stops at the limit, since a pipe has no size to ask for. */
export function readUserFile(path: string, maxBytes: number): Uint8Array {
  let descriptor = 0;
  try {
    if (path !== '-') descriptor = openSync(path, 'r');
    const chunks: Buffer[] = [];
    for (let total = 0; total <= maxBytes;) {
      const chunk = Buffer.allocUnsafe(READ_BYTES);
      const count = readSync(descriptor, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
    throw new LabError('input', `${path}: larger than the limit of ${maxBytes} bytes`);
  } catch (error) {
    throw fileError(path, 'read', error);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** Writes a whole file, making its folder if need be. */
export function writeUserFile(path: string, content: string | Uint8Array): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  } catch (error) {
    throw fileError(path, 'write', error);
  }
}
