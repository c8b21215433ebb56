import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createWorkspace } from './lab/cli.fixture';

const { folder } = createWorkspace();
const nx = (...args) => execFileSync('npx', ['nx', ...args], { encoding: 'utf8' });

describe('the Nx workspace', () => {
  it('gives every project a command for each of the four targets', () => {
    nx('graph', '--file', join(folder, 'graph.json'));
    const { nodes } = JSON.parse(readFileSync(join(folder, 'graph.json'), 'utf8')).graph;
    const projects = Object.keys(nodes).filter((name) => name !== 'hdmi-lab');
    const lacking = projects.flatMap((name) =>
      ['build', 'test', 'lint', 'typecheck'].flatMap((target) =>
        nodes[name].data.targets[target]?.options?.command ? [] : `${name}:${target}`,
      ),
    );
    expect(projects).toEqual(expect.arrayContaining(['errors', 'rx', 'e2e']));
    expect(lacking).toEqual([]);
  });

  it('finds that a change to one library bears only on what depends on it', () => {
    const affected = nx('show', 'projects', '--json', '--affected', '--files', 'libs/adapters/jetstream/src/bucket.ts');
    expect(
      JSON.parse(affected)
        .filter((name) => name !== 'hdmi-lab')
        .sort(),
    ).toEqual(['controller', 'e2e', 'jetstream', 'worker']);
  });
});
