import { readFileSync, statSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { globSync } from 'tinyglobby';

export const SCENARIO_FILES = '**/*.{yaml,yml,json}';
/** A folder that holds one of these has the output of a campaign or a run. */
const OUTPUT_MARKS = '**/{cases.jsonl,report.json}';
const CAMPAIGN_OUTPUT = /^((definition|provenance|shard|summary)\.json$|failures\/)/;
const REPLAYED = /^# Case \d+\r?\n/;

/** Only what the lab wrote is left out of a suite: a scenario that failed may well have its report beside it. */
function isOutput(folder: string, name: string, mark: string): boolean {
  const output = mark.slice(0, mark.lastIndexOf('/') + 1);
  if (!name.startsWith(output)) return false;
  const inner = name.slice(output.length);
  if (mark.endsWith('.jsonl')) return CAMPAIGN_OUTPUT.test(inner);
  return name === mark || (inner === 'scenario.yaml' && REPLAYED.test(readFileSync(resolve(folder, name), 'utf8')));
}

export function kindAt(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

/** The files that a name, a folder or a pattern stands for, from `folder` and in an order that no system changes. */
export function findFiles(folder: string, written: string, inFolders: string): string[] {
  const pattern = written.replaceAll('\\', '/');
  const path = resolve(folder, pattern);
  const find = (glob: string, cwd: string): string[] =>
    globSync(glob, { cwd, caseSensitiveMatch: false, ignore: ['**/node_modules'] }).sort();
  switch (kindAt(path)) {
    case 'file':
      return [pattern];
    case 'folder': {
      const marks = find(OUTPUT_MARKS, path);
      return find(inFolders, path)
        .filter((name) => !marks.some((mark) => isOutput(path, name, mark)))
        .map((name) => posix.join(pattern, name));
    }
    default:
      return find(pattern, folder);
  }
}
