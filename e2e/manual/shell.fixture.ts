import { execFile } from 'node:child_process';
import { expect } from 'vitest';
import { unprinted } from './pages.fixture';

/**
 * Runs one command of a page, and compares its exit code and its output with what the page shows. `options` are those of
 * `execFile`, and `toShown` turns what the command printed into what a reader would see.
 */
export async function expectAsShown({ command, shown, exitCode }, options, toShown = (stdout) => stdout) {
  const result = await new Promise((done) => {
    const child = execFile('bash', ['-o', 'pipefail', '-c', command], options, (_, stdout, stderr) =>
      done({ exitCode: child.exitCode, stdout, stderr }),
    );
    child.stdin.end();
  });
  expect
    .soft(
      { exitCode: result.exitCode, unprinted: unprinted(shown, toShown(result.stdout, result.stderr)) },
      `$ ${command}\n${result.stdout}${result.stderr}`,
    )
    .toEqual({ exitCode, unprinted: [] });
}
