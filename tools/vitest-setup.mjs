import { findSourceMap, register } from 'node:module';
import fc from 'fast-check';

/** Vitest puts right the line numbers of only the files that it loaded. */
function toSourcePlace(place, url, line, column) {
  const entry = findSourceMap(url)?.findEntry(line - 1, column - 1);
  return entry?.originalSource ? `${url}:${entry.originalLine + 1}:${entry.originalColumn + 1}` : place;
}

// This file runs before each spec, and a worker runs many.
if (!globalThis.hasSourceHooks) {
  globalThis.hasSourceHooks = true;
  process.setSourceMapsEnabled(true);
  register('./source-hooks.mjs', import.meta.url);
  const format = Error.prepareStackTrace;
  Error.prepareStackTrace = (...args) => format(...args).replace(/(file:\S+\.tsx?):(\d+):(\d+)/g, toSourcePlace);
}

// Property tests are seeded; set PROPERTY_SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.PROPERTY_SEED ?? 14) });
