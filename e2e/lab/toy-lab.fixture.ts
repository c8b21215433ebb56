import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

export const SIX = ['tpg', 'tx', 'channel', 'rx', 'audio-clock', 'crc-check'];

/** Timeouts that keep tests short, and are still safe on a busy machine. */
export const QUICK = { HDMI_LAB_SILENCE_SECONDS: '3', HDMI_LAB_PATIENCE_SECONDS: '15' };

/** Bundles the real apps with the toy planner in place of the model, where they can still find their packages. */
export async function bundleToyApps() {
  mkdirSync('node_modules/.cache', { recursive: true });
  const outdir = mkdtempSync(resolve('node_modules/.cache/toy-'));
  const toyPipeline = {
    name: 'toy-pipeline',
    setup(bundler) {
      // The farm keeps the model.
      bundler.onResolve({ filter: /^@hdmi-lab\/pipeline$/ }, ({ importer }) =>
        /libs.farm.campaign/.test(importer) ? undefined : { path: 'pipeline', namespace: 'toy' },
      );
      bundler.onLoad({ filter: /./, namespace: 'toy' }, () => ({
        resolveDir: 'libs/lab/pipeline/src',
        contents: `import { planToy } from '../../../farm/coordination/src/toy-plan.fixture';
          export * from './index';
          export const planJob = planToy, createServicePlanner = () => planToy;`,
      }));
    },
  };
  await build({
    entryPoints: {
      ...Object.fromEntries([...SIX, 'controller'].map((app) => [app, `apps/${app}/src/main.ts`])),
      ...Object.fromEntries(SIX.map((app) => [`${app}.worker`, `apps/${app}/src/${app}.worker.ts`])),
      'broker.worker': 'libs/adapters/local-lab/src/broker.worker.ts',
    },
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins: [toyPipeline],
  });
  writeFileSync(join(outdir, 'package.json'), '{ "type": "module" }');
  return { scripts: pathToFileURL(`${outdir}/`), remove: () => rmSync(outdir, { recursive: true }) };
}
