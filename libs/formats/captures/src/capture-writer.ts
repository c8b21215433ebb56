import { LabError } from '@hdmi-lab/errors';
import { createFileOutput } from './file-output';
import { formatByExtension, formatNamed, FORMATS } from './formats/registry';

export interface CaptureWriter {
  write(words: Uint32Array, secondLink?: Uint32Array): void;
  close(): void;
}

export interface CaptureWriterOptions {
  /** By default the file's extension decides, and raw is written if it does not. */
  readonly format?: string;
  /** The character rate, for formats that have time. */
  readonly clockHz: number;
  /** Whether each `write` has lanes 3 to 5 too. */
  readonly dualLink?: boolean;
}

const WRITABLE = FORMATS.filter((format) => format.createEncoder);

/** Writes characters to a file, gzipped if its name ends in .gz, or to standard output for `-`. */
export function createCaptureWriter(path: string, options: CaptureWriterOptions): CaptureWriter {
  const format = options.format ? formatNamed(options.format) : (formatByExtension(path) ?? formatNamed('raw'));
  if (!format.createEncoder) {
    const names = WRITABLE.map(({ name }) => name).join(', ');
    throw new LabError('input', `${path}: the ${format.name} format can only be read; these can be written: ${names}`);
  }
  const file = createFileOutput(path);
  const encoder = format.createEncoder(file.write, options.clockHz, options.dualLink ? 2 : 1);
  return {
    write: (words, secondLink) =>
      encoder.encode(
        secondLink
          ? Uint32Array.from({ length: 2 * words.length }, (_, at) => (at % 2 ? secondLink : words)[at >> 1])
          : words,
      ),
    close() {
      encoder.finish?.();
      file.close();
    },
  };
}
