import { extname } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { suggest } from '@hdmi-lab/phrasing';
import type { CaptureFormat } from '../format';
import { fst } from './fst';
import { ila } from './ila';
import { packed } from './packed';
import { packedHex } from './packed-hex';
import { raw } from './raw';
import { readmemh } from './readmemh';
import { signalTap } from './signaltap';
import { text } from './text';
import { vcd } from './vcd';

/** A file is read as the first of these that recognizes it. */
export const FORMATS: readonly CaptureFormat[] = [fst, raw, packed, vcd, ila, signalTap, readmemh, packedHex, text];

export function formatNamed(name: string): CaptureFormat {
  const format = FORMATS.find((candidate) => candidate.name === name.toLowerCase());
  if (format) return format;
  const names = FORMATS.map((candidate) => candidate.name);
  throw new LabError('input', `the format "${name}" is none of ${names.join(', ')}.${suggest(name, names)}`);
}

export function formatByExtension(path: string): CaptureFormat | undefined {
  const extension = extname(path.toLowerCase().replace(/\.gz$/, ''));
  return FORMATS.find((format) => format.extensions.includes(extension));
}
