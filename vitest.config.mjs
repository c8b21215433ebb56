import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const libs = fileURLToPath(new URL('libs', import.meta.url));

/** Two files take minutes. Started last, they would leave a core idle. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => /\/(compose|install)\.spec\.ts$/.test(moduleId);
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

export default defineConfig({
  resolve: { alias: [{ find: /^@hdmi-lab\/([\w-]+)$/, replacement: `${libs}/$1/src/index.ts` }] },
  test: {
    include: ['{apps,libs,e2e}/**/*.spec.ts'],
    setupFiles: ['tools/vitest-setup.mjs'],
    // Generous, since these only end a hang: no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    isolate: false,
    maxWorkers: 2,
    sequence: { sequencer: LongestFirst },
  },
});
