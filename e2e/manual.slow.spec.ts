// Does what each page of the manual tells its reader to do, and looks for the output that the page shows.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { beforeAll, it } from 'vitest';
import { createWorkspace } from './lab/cli.fixture';
import { isRunElsewhere, standsAlone } from './manual/elsewhere.fixture';
import { PAGES, stepsOfPage } from './manual/pages.fixture';
import { expectAsShown } from './manual/shell.fixture';

const { folder } = createWorkspace();
const bin = join(folder, 'bin');

// As after `npm link`: the command is on the path, and a program can import the package.
beforeAll(() => {
  mkdirSync(bin);
  writeFileSync(join(bin, 'hdmi-lab'), '#!/bin/sh\nexec "$MANUAL_NODE" "$MANUAL_CLI" "$@"\n', { mode: 0o755 });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules', 'hdmi-lab'));
});

const env = {
  ...process.env,
  PATH: bin + delimiter + process.env.PATH,
  MANUAL_NODE: process.execPath,
  MANUAL_CLI: resolve('dist/cli.js'),
  NODE_EXTRA_CA_CERTS: undefined,
};

// manual.spec.ts fails if a command is neither run here nor elsewhere.
const isRunHere = (page, { file, command }) => file || (standsAlone(command) && !isRunElsewhere(page, command));
const sessions = PAGES.map((page) => [page, stepsOfPage(page).filter((step) => isRunHere(page, step))]).filter(
  ([, steps]) => steps.some(({ command }) => command),
);

it.each(sessions)(
  'the commands of %s do what it shows',
  async (page, steps) => {
    const cwd = join(folder, page);
    cpSync('examples', join(cwd, 'examples'), { recursive: true, filter: (path) => !path.endsWith('obj_dir') });
    for (const step of steps) {
      if (step.file) writeFileSync(join(cwd, step.file), step.body);
      else await expectAsShown(step, { cwd, env });
    }
  },
  300_000,
);
