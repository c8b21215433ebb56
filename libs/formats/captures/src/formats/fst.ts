// GTKWave's compressed format, which GTKWave's fst2vcd turns into a VCD stream.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LabError, messageOf } from '@hdmi-lab/errors';
import { chunksOf, deriveSource, inputError, type ByteSource } from '../byte-source';
import type { CaptureFormat } from '../format';
import { recordWaveform } from '../signals/record-waveform';
import { readVcd } from '../vcd/scanner';

/** A header block, with its length; or the block that holds a whole file gzipped. */
const SIGNATURES = [
  [0, 0, 0, 0, 0, 0, 0, 1, 0x49],
  [0xfe, 0, 0, 0],
];
/** A damaged file can make fst2vcd spin. A sound one gives its next block long before this. */
const STALL_MS = 30_000;
const MAX_COMPLAINT_LETTERS = 200;

export async function* convertFst(source: ByteSource): AsyncGenerator<Uint8Array> {
  // fst2vcd seeks, and writes scratch files beside its input, so it gets a copy.
  const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-fst-'));
  source.onClose(() => rmSync(folder, { recursive: true, force: true }));
  await writeFile(join(folder, 'capture.fst'), chunksOf(source));

  const child = spawn('fst2vcd', ['capture.fst'], { cwd: folder, stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = (): void => void child.kill('SIGKILL');
  source.onClose(() => {
    kill();
    child.stdout.destroy();
  });
  let complaint = '';
  child.stderr.on(
    'data',
    (text: Buffer) => (complaint = (complaint + text.toString()).slice(0, MAX_COMPLAINT_LETTERS)),
  );
  const outcome = new Promise<Error | number | null>((resolve) => child.on('error', resolve).on('close', resolve));

  let watchdog = setTimeout(kill, STALL_MS).unref();
  for await (const chunk of child.stdout) {
    clearTimeout(watchdog);
    yield chunk;
    watchdog = setTimeout(kill, STALL_MS).unref();
  }
  const status = await outcome;
  clearTimeout(watchdog);
  if (status instanceof Error) {
    const advice = 'Install GTKWave (on Debian or Ubuntu: apt install gtkwave), or dump a VCD instead.';
    throw new LabError(
      'input',
      `${source.name}: reading FST takes fst2vcd, which did not start (${messageOf(status)}). ${advice}`,
    );
  }
  if (status !== 0)
    throw inputError(source, `fst2vcd cannot read it: ${complaint.trim() || 'it is damaged or cut short'}`);
}

export const fst: CaptureFormat = {
  name: 'fst',
  extensions: ['.fst'],
  options: ['sampleOn', 'sampleEdge'],
  recognizes: ({ bytes }) =>
    SIGNATURES.some((signature) => signature.every((byte, at) => bytes[at] === byte)) &&
    // A raw capture may start with the same bytes, but has no larger ones at odd places.
    bytes.some((byte, at) => at % 2 === 1 && byte > 3),
  async read(context) {
    const converted = await deriveSource(context.source, convertFst(context.source));
    return { ...(await recordWaveform(context, await readVcd(converted))), hidesProgress: true };
  },
};
