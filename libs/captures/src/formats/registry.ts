import { extname } from 'node:path';
import { LabError, suggest } from '@hdmi-lab/base';
import type { CaptureFormat } from '../format';
import { packed } from './packed';
import { raw } from './raw';

/** A file is read as the first of these that recognizes it. */
export const FORMATS: readonly CaptureFormat[] = [raw, packed];

export function formatNamed(name: string, formats = FORMATS): CaptureFormat {
  const format = formats.find((candidate) => candidate.name === name.toLowerCase());
  if (format) return format;
  const names = formats.map((candidate) => candidate.name);
  throw new LabError('input', `the format "${name}" is none of ${names.join(', ')}.${suggest(name, names)}`);
}

export function formatByExtension(path: string, formats = FORMATS): CaptureFormat | undefined {
  const extension = extname(path.toLowerCase().replace(/\.gz$/, ''));
  return formats.find((format) => format.extensions.includes(extension));
}
