import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';
import { createWorkspace } from './lab/cli.fixture';

const { folder } = createWorkspace();
const nx = (...args) => execFileSync('npx', ['nx', ...args], { encoding: 'utf8' });
let nodes, dependencies, projects;

beforeAll(() => {
  nx('graph', '--file', join(folder, 'graph.json'));
  ({ nodes, dependencies } = JSON.parse(readFileSync(join(folder, 'graph.json'), 'utf8')).graph);
  projects = Object.keys(nodes).filter((name) => name !== 'hdmi-lab');
});

/** The other projects that a project's files import, as the compiler reads them. */
function importsOf(name) {
  const files = execFileSync('git', ['ls-files', '-co', '--exclude-standard', nodes[name].data.root], {
    encoding: 'utf8',
  });
  const projectAt = (path) => projects.find((other) => path.startsWith(`${nodes[other].data.root}/`));
  const imported = files
    .split('\n')
    .filter((file) => /\.(tsx?|mjs)$/.test(file))
    .flatMap((file) =>
      ts
        .preProcessFile(readFileSync(file, 'utf8'))
        .importedFiles.map(({ fileName }) =>
          fileName.startsWith('.') ? projectAt(join(dirname(file), fileName)) : /^@hdmi-lab\/(.*)/.exec(fileName)?.[1],
        ),
    );
  return [...new Set(imported)].filter((other) => other && other !== name).sort();
}

describe('the Nx workspace', () => {
  it('gives every project a command for each of the four targets', () => {
    const lacking = projects.flatMap((name) =>
      ['build', 'test', 'lint', 'typecheck'].flatMap((target) =>
        nodes[name].data.targets[target]?.options?.command ? [] : `${name}:${target}`,
      ),
    );
    expect(projects).toEqual(expect.arrayContaining(['errors', 'rx', 'e2e']));
    expect(lacking).toEqual([]);
  });

  it('has each library and app depend on just what it imports', () => {
    const ofEach = (find) =>
      Object.fromEntries(projects.filter((name) => name !== 'e2e').map((name) => [name, find(name)]));
    const edgesOf = (name) => [...new Set(dependencies[name].map(({ target }) => target))];
    expect(
      ofEach((name) =>
        edgesOf(name)
          .filter((target) => target !== 'hdmi-lab')
          .sort(),
      ),
    ).toEqual(ofEach(importsOf));
  });

  it("gives no target an input that reaches another project's files but through those dependencies", () => {
    const { namedInputs } = JSON.parse(readFileSync('nx.json', 'utf8'));
    const targets = projects.flatMap((name) => Object.values(nodes[name].data.targets).filter(({ cache }) => cache));
    expect(targets.filter(({ inputs }) => !inputs)).toEqual([]);
    const inputs = [...Object.values(namedInputs), ...targets.map((target) => target.inputs)].flat();
    expect(inputs.filter((input) => input.projects || /^\{workspaceRoot\}\/(libs|apps|\*)/.test(input))).toEqual([]);
    expect(projects.filter((name) => dependencies[name].some(({ target }) => target === 'hdmi-lab'))).toEqual([]);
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
