import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** A lib may import only those before it. */
const LAYERS = {
  standard: ['base', 'tmds', 'kernels', 'packets', 'video', 'audio', 'streams', 'sideband'],
  device: ['source', 'sink', 'ports', 'impairments', 'analyzer'],
  lab: ['scenario', 'captures', 'pipeline', 'campaign', 'report'],
  adapter: ['proto', 'nats', 'grpc', 'http'],
};
const libs = Object.values(LAYERS).flat();
const tagsOf = (names) => names.map((name) => `lib:${name}`);
const TESTS = ['**/*.spec.ts', '**/*.fixture.ts', 'e2e/**'];

export default tseslint.config(
  { ignores: ['dist', '.nx', 'out', '**/generated'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{apps,libs}/*/src/**/*.{ts,tsx}'],
    ignores: TESTS,
    plugins: { '@nx': nx },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@nx/enforce-module-boundaries': [
        'error',
        {
          // The command line loads each command on demand, to start quickly.
          checkDynamicDependenciesExceptions: ['@hdmi-lab/.*'],
          allow: ['../../../package.json'],
          depConstraints: [
            ...libs.map((name, rank) => ({
              sourceTag: `lib:${name}`,
              onlyDependOnLibsWithTags: tagsOf(libs.slice(0, rank)),
            })),
            { sourceTag: 'layer:app', onlyDependOnLibsWithTags: tagsOf(libs) },
          ],
        },
      ],
    },
  },
  {
    files: [...LAYERS.standard, ...LAYERS.device].map((name) => `libs/${name}/src/**/*.ts`),
    ignores: TESTS,
    rules: {
      'no-restricted-imports': ['error', { patterns: ['node:*'] }],
      'no-restricted-globals': ['error', 'process', 'Buffer', 'Date', 'performance', 'setTimeout'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
  { files: TESTS, rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
);
