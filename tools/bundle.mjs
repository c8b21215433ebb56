// Bundles each app's main.ts as dist/<app>.js, and each *.worker.ts as dist/<name>.worker.js.
// The HTML views go to dist/console.
// Most packages stay external; the libs are shared between the apps as chunks.
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { build as buildViews } from 'vite';

const apps = readdirSync('apps').map((app) => [app, `apps/${app}/src/main.ts`]);
const workers = ['apps', 'libs']
  .flatMap((root) => readdirSync(root, { recursive: true }).map((path) => join(root, path)))
  .filter((path) => path.endsWith('.worker.ts'))
  .map((path) => [basename(path, '.ts'), path]);

/** Every run or service loads these, and as hundreds of small files they would take longer than a short run does. */
const BUNDLED =
  /^(@hdmi-lab\/|@bufbuild\/protobuf|@nats-io\/|tweetnacl$|commander$|fastest-levenshtein$|zod$|yaml$|pure-rand\/)/;
const externalPackages = {
  name: 'external-packages',
  setup({ onResolve }) {
    onResolve({ filter: /^[@a-z]/ }, ({ path, kind }) =>
      kind === 'entry-point' || BUNDLED.test(path) ? undefined : { external: true },
    );
  },
};

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  metafile: true,
  entryPoints: Object.fromEntries([...apps, ...workers].filter(([, path]) => existsSync(path))),
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  plugins: [externalPackages],
  // For the CommonJS code among what is bundled.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  minifyWhitespace: true,
  minifySyntax: true,
  logLevel: 'warning',
});
await buildViews({ configFile: 'apps/console/vite.config.mjs' });
chmodSync('dist/cli.js', 0o755);

const bundled = Object.keys(metafile.inputs).flatMap(
  (path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
);
const notices = [...new Set([...bundled, 'node_modules/preact', 'node_modules/uplot'])].map((folder) => {
  const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  return [`${name}: ${license}`, ...files.map((file) => readFileSync(join(folder, file), 'utf8'))].join('\n\n');
});
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', notices.join('\n\n'));
