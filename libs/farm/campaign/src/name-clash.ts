// A job knows a file by its name alone, so a name cannot stand for one file in a scenario and another in a value.
import { resolve } from 'node:path';
import { KeyError, readingFrom } from '@hdmi-lab/scenario';
import { stringsIn } from './cases';
import { partsOf } from './dotted-key';
import { kindAt } from './find-files';

/** The texts that no varied key replaces. */
function stringsKept(data: unknown, varied: readonly (readonly string[])[]): string[] {
  if (varied.some(({ length }) => length === 0)) return [];
  if (varied.length === 0 || typeof data !== 'object' || data === null) return stringsIn(data);
  return Object.entries(data).flatMap(([key, value]) =>
    stringsKept(
      value,
      varied.filter(([first]) => first === key).map((path) => path.slice(1)),
    ),
  );
}

/** `valueFiles` are those that the values of `keys` name, as read from beside the campaign. */
export function refuseNameClash(
  { scenario, folder }: { readonly scenario: unknown; readonly folder: string },
  keys: readonly string[],
  valueFiles: ReadonlyMap<string, Uint8Array>,
): void {
  for (const name of stringsKept(scenario, keys.map(partsOf))) {
    const other = valueFiles.get(name);
    if (!other || kindAt(resolve(folder, name)) !== 'file') continue;
    if (Buffer.compare(readingFrom(folder, new Map())(name) as Uint8Array, other) !== 0)
      throw new KeyError(
        [],
        `"${name}" names one file beside this campaign and another in ${folder}. Write it as "./${name}" in one place`,
      );
  }
}
