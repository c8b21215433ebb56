// Module hooks with which Node loads the TypeScript sources as real modules. Vitest's own loader turns each use of an
// import into a call of a getter, which slows the model's inner loops.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { transform } from 'esbuild';
import { SOURCE_ALIASES } from './libraries.mjs';

const SOURCE = /\.tsx?$/;
/** The sources import their version from this by name, as only a bundler allows. */
const MANIFEST = new URL('../package.json', import.meta.url).href;
const tsconfigRaw = await readFile(new URL('../tsconfig.base.json', import.meta.url), 'utf8');

function sourceUrlOf(specifier, parentURL) {
  if (specifier in SOURCE_ALIASES) return pathToFileURL(SOURCE_ALIASES[specifier]);
  if (!specifier.startsWith('.') || !SOURCE.test(parentURL)) return undefined;
  return ['.ts', '.tsx', '/index.ts'].map((ending) => new URL(specifier + ending, parentURL)).find(existsSync);
}

export function resolve(specifier, context, nextResolve) {
  const url = sourceUrlOf(specifier, context.parentURL);
  return url ? { url: url.href, shortCircuit: true } : nextResolve(specifier, context);
}

export async function load(url, context, nextLoad) {
  if (!SOURCE.test(url) && url !== MANIFEST) return nextLoad(url, context);
  const sourcefile = fileURLToPath(url);
  const options = {
    sourcefile,
    loader: extname(url).slice(1),
    format: 'esm',
    sourcemap: 'inline',
    sourcesContent: false,
  };
  const { code } = await transform(await readFile(sourcefile, 'utf8'), { ...options, tsconfigRaw });
  return { format: 'module', source: code, shortCircuit: true };
}
