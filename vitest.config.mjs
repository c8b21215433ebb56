import { configDefaults, defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { SOURCE_ALIASES } from './tools/libraries.mjs';

/** The files that take longest in their tier. Started last, they would leave a core idle. */
const LONGEST = [
  /\/(compose|install)\.slow\./,
  /\/(shapes|up|html-report|manual|local|example)\.slow\./,
  /\/(hot-plug|rules|run-campaign|determinism|examples)\.spec\./,
];
/** A new cluster of brokers holds elections, which a busy machine can drag out. At the end it has the most room. */
const LAST = /\/(chaos|cluster)\.slow\./;

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rankOf = ({ moduleId }) =>
      LAST.test(moduleId) ? LONGEST.length + 1 : [...LONGEST, /./].findIndex((pattern) => pattern.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rankOf(a) - rankOf(b));
  }
}

const SLOW = '{apps,libs,e2e}/**/*.slow.spec.ts';

export default defineConfig({
  resolve: { alias: SOURCE_ALIASES },
  test: {
    // The quick tier needs only Node. The slow tier needs other programs, or minutes.
    projects: [
      {
        extends: true,
        test: {
          name: 'quick',
          include: ['{apps,libs,e2e}/**/*.spec.ts'],
          exclude: [...configDefaults.exclude, SLOW],
          maxWorkers: 2,
        },
      },
      // These wait a third of their time, for timeouts, restarts and downloads, so three of them fill two cores.
      { extends: true, test: { name: 'slow', include: [SLOW], maxWorkers: 3, sequence: { groupOrder: 1 } } },
    ],
    // Node itself loads all but the tests, through tools/source-hooks.mjs.
    server: { deps: { external: [/\/(apps|libs)\/.*(?<!\.spec|\.fixture)\.tsx?$/] } },
    // Tests run much code briefly, so compiling it costs more than inlining gains.
    execArgv: ['--no-turbo-inlining'],
    setupFiles: ['tools/vitest-setup.mjs'],
    // Generous, since these only end a hang: no test measures time.
    testTimeout: 240_000,
    hookTimeout: 240_000,
    isolate: false,
    sequence: { sequencer: LongestFirst },
  },
});
