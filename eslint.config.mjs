import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders of libs/. A library may import from its own layer and those before it. */
const LAYERS = ['base', 'standard', 'devices', 'lab', 'formats', 'rtl', 'farm', 'adapters'];
const tagsOf = (layers) => layers.map((layer) => `layer:${layer}`);
const TESTS = ['**/*.spec.ts', '**/*.fixture.ts', 'e2e/**'];

export default tseslint.config(
  { ignores: ['dist', '.nx', '.build', 'out', '**/generated'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{apps,libs/*}/*/src/**/*.{ts,tsx}'],
    ignores: TESTS,
    plugins: { '@nx': nx },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // This rule also refuses a circle of libraries.
      '@nx/enforce-module-boundaries': [
        'error',
        {
          // The command line loads each command on demand, to start quickly.
          checkDynamicDependenciesExceptions: ['@hdmi-lab/.*'],
          allow: ['../../../package.json', '../../../../package.json'],
          depConstraints: [
            ...LAYERS.map((layer, rank) => ({
              sourceTag: `layer:${layer}`,
              onlyDependOnLibsWithTags: tagsOf(LAYERS.slice(0, rank + 1)),
            })),
            { sourceTag: 'layer:app', onlyDependOnLibsWithTags: tagsOf(LAYERS) },
          ],
        },
      ],
    },
  },
  {
    files: ['libs/{base,standard,devices}/*/src/**/*.ts'],
    ignores: TESTS,
    rules: {
      'no-restricted-imports': ['error', { patterns: ['node:*'] }],
      'no-restricted-globals': ['error', 'process', 'Buffer', 'Date', 'performance', 'setTimeout'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
  {
    files: ['libs/{base,standard,devices,lab}/*/src/**/*.ts'],
    ignores: TESTS,
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector: 'PrivateIdentifier', message: 'A snapshot cannot see this field. Use `private`.' },
        ...["[kind='let']", ' > * > :matches(NewExpression, ArrayExpression, ObjectExpression).init'].map((hidden) => ({
          selector: `CallExpression[callee.name='defineCheck'] > :function > BlockStatement > VariableDeclaration${hidden}`,
          message: 'A snapshot cannot see this. Put what a check remembers through `keep`.',
        })),
      ],
    },
  },
  { files: TESTS, rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
);
