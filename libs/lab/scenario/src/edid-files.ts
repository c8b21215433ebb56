import { existsSync } from 'node:fs';
import { LabError } from '@hdmi-lab/errors';
import { suggest } from '@hdmi-lab/phrasing';
import { BUILT_IN_EDIDS, builtInEdid, MAX_EDID_FILE_BYTES, readEdidFile } from '@hdmi-lab/sideband';
import { readUserFile } from './user-files';

/** A built-in EDID by name, or else each EDID in the file at that path. */
export function loadEdids(nameOrPath: string): Uint8Array[] {
  const builtIn = builtInEdid(nameOrPath);
  if (builtIn) return [builtIn];
  if (/^\w[\w-]*$/.test(nameOrPath) && !existsSync(nameOrPath)) {
    const hint = suggest(nameOrPath, BUILT_IN_EDIDS) || ` The built-in ones are ${BUILT_IN_EDIDS.join(', ')}.`;
    throw new LabError('input', `${nameOrPath}: no such file or built-in EDID.${hint}`);
  }
  return readEdidFile(readUserFile(nameOrPath, MAX_EDID_FILE_BYTES), nameOrPath);
}
