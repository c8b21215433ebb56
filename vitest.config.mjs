import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const libs = fileURLToPath(new URL('libs', import.meta.url));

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
  },
});
