// Version 0.1.0, built from the repository's history, for the tests and benchmarks that compare with it.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const RELEASE = 'b0c5e0a';
export const hasRelease = () => spawnSync('git', ['cat-file', '-e', RELEASE]).status === 0;

/** Builds it in a new folder, with this checkout's packages, and gives the path of its command. */
export function buildRelease(cwd) {
  mkdirSync(cwd);
  execFileSync('tar', ['-x', '-C', cwd], { input: execFileSync('git', ['archive', RELEASE], { maxBuffer: 1 << 28 }) });
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'));
  for (const script of ['libs/kernels/compile.mjs', 'libs/proto/generate.mjs', 'tools/bundle.mjs'])
    execFileSync(process.execPath, [script], { cwd });
  return join(cwd, 'dist/cli.js');
}
