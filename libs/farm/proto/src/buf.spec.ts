import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { RELEASE } from '../../../../tools/release.mjs';

const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-proto-'));
afterAll(() => rmSync(folder, { recursive: true }));

function buf(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['node_modules/@bufbuild/buf/bin/buf', ...args]);
  return { status, output: `${stdout}${stderr}` };
}

const git = (...args) => String(spawnSync('git', args).stdout ?? '');
const protoFilesAt = (ref) => git('ls-tree', '-r', '--name-only', ref, 'proto').split('\n').filter(Boolean);

/** Those of the release, the last commit, the one before, and where this branch left main, that git has here and that hold proto/. */
const baselines = [
  RELEASE,
  'HEAD',
  'HEAD^',
  ...['main', 'origin/main'].map((main) => git('merge-base', 'HEAD', main).trim()),
].filter((ref) => ref !== '' && protoFilesAt(ref).length > 0);

it('proto/ passes buf lint and buf format', () => {
  expect(buf('lint', 'proto')).toEqual({ status: 0, output: '' });
  expect(buf('format', 'proto', '--diff', '--exit-code')).toEqual({ status: 0, output: '' });
});

it.runIf(process.env.CI)('has the release to compare with', () => expect(baselines).toContain(RELEASE));

const treeOf = (ref) => git('rev-parse', `${ref}:proto`);

it.each([...new Map(baselines.map((ref) => [treeOf(ref), ref])).values()])('proto/ breaks nothing of %s', (ref) => {
  const root = mkdtempSync(join(folder, 'baseline-'));
  for (const path of protoFilesAt(ref)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), git('show', `${ref}:${path}`));
  }
  expect(buf('breaking', 'proto', '--against', join(root, 'proto'))).toEqual({ status: 0, output: '' });
});

it('the check for breaking changes notices a field that has gone', () => {
  const changed = join(folder, 'changed');
  cpSync('proto', changed, { recursive: true });
  const file = join(changed, 'hdmilab/v1/job.proto');
  writeFileSync(file, readFileSync(file, 'utf8').replace('bool artifacts = 5;', ''));
  expect(buf('breaking', changed, '--against', 'proto').output).toContain('"artifacts" on message "Job" was deleted');
});
