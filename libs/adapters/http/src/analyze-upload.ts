import { execFile } from 'node:child_process';
import { createWriteStream } from 'node:fs';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { LabError } from '@hdmi-lab/errors';
import { RequestError } from '@hdmi-lab/platform';
import { viewInPage, type RunView } from '@hdmi-lab/report';

/** Larger captures are better analyzed where they lie, with `hdmi-lab analyze`. */
export const MAX_UPLOAD_BYTES = 256 << 20;
const MAX_ANALYSIS_MS = 300_000;
const BAD_INPUT = 2;

export interface Upload {
  readonly name: string;
  readonly tmdsClock?: string;
  readonly lanes?: string;
  readonly sampleOn?: string;
  /** Any text asks for `--partial`. */
  readonly partial?: string;
}

async function* limited(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  for await (const chunk of body) {
    bytes += chunk.length;
    if (bytes > MAX_UPLOAD_BYTES)
      throw new LabError(
        'input',
        `the capture is larger than the console's limit of ${MAX_UPLOAD_BYTES} bytes; use hdmi-lab analyze`,
      );
    yield chunk;
  }
}

/** In a process of its own, so that a large capture holds up no run. */
function runAnalyzer(
  folder: string,
  file: string,
  { tmdsClock, lanes, sampleOn, partial }: Upload,
  signal: AbortSignal,
): Promise<void> {
  const flags = Object.entries({ 'tmds-clock': tmdsClock, lanes, 'sample-on': sampleOn }).flatMap(([flag, value]) =>
    value ? `--${flag}=${value}` : [],
  );
  if (partial) flags.push('--partial');
  const args = [fileURLToPath(new URL('cli.js', import.meta.url)), 'analyze', ...flags, '--out=out', '--', file];
  return new Promise((resolve, reject) =>
    execFile(process.execPath, args, { cwd: folder, timeout: MAX_ANALYSIS_MS, signal }, (error, _stdout, stderr) => {
      if (!error || error.code === 1) resolve();
      else
        reject(
          new LabError(
            error.code === BAD_INPUT ? 'input' : 'lab',
            stderr.trim().replace(/^(hdmi-lab|error): /, '') || 'the analysis did not finish',
          ),
        );
    }),
  );
}

let isBusy = false;

export async function analyzeUpload(
  body: AsyncIterable<Uint8Array>,
  upload: Upload,
  signal: AbortSignal,
): Promise<RunView> {
  if (isBusy) throw new RequestError('full', 'another capture is being analyzed; try again in a moment');
  isBusy = true;
  let folder: string | undefined;
  try {
    folder = await mkdtemp(join(tmpdir(), 'hdmi-lab-capture-'));
    // The name's extension can tell the format, and errors repeat it, but it must stay a name in this folder.
    const file = `capture-${upload.name.replace(/[^\w.-]/g, '_').slice(-100)}`;
    await pipeline(limited(body), createWriteStream(join(folder, file)));
    await runAnalyzer(folder, file, upload, signal);
    return viewInPage(await readFile(join(folder, 'out', 'report.html'), 'utf8')) as RunView;
  } finally {
    isBusy = false;
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}
