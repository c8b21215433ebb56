// Runs the sessions that the README and the pages on verify show, and looks for the lines that they show.
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { createWorkspace } from '../lab/cli.fixture';
import { CACHE } from './verify.fixture';

const { folder } = createWorkspace();
symlinkSync(resolve('examples'), join(folder, 'examples'));

const sessions = [
  'README.md',
  'docs/verify.md',
  'docs/verify-hdmi-2.md',
  'docs/binding.md',
  'docs/verify-campaigns.md',
].flatMap((page) =>
  [...readFileSync(page, 'utf8').matchAll(/^\$ hdmi-lab (.*)\n((?:(?!\$ |```).*\n)*)/gm)].map(([, command, shown]) => [
    command,
    shown,
  ]),
);

it.each(sessions)(
  'hdmi-lab %s',
  (command, shown) => {
    const { status, stdout } = spawnSync(
      'sh',
      ['-c', `"$0" "$1" ${command}`, process.execPath, resolve('dist/cli.js')],
      {
        cwd: folder,
        encoding: 'utf8',
        env: { ...process.env, ...CACHE },
      },
    );
    expect(status).toBe(command.includes('BUG=') ? 1 : 0);
    // A line may be cut short, and the simulator's version differs between machines.
    for (const line of shown.split('\n')) expect(stdout).toContain(line.replace(/…$|\d\.\d+; build .*/, ''));
  },
  300_000,
);
