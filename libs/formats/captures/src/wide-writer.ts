// Stimulus for a core that takes several symbols in each clock. A lane's first symbol is in its low bits.
import { LabError } from '@hdmi-lab/errors';
import { LANES, SYMBOL_BITS, symbolOf } from '@hdmi-lab/tmds';
import type { CaptureWriter, CaptureWriterOptions } from './capture-writer';
import { createFileOutput } from './file-output';
import type { Output } from './format';
import { formatByExtension, formatNamed } from './formats/registry';
import { createVcdEncoder } from './vcd/writer';

interface ClockEncoder {
  /** Takes the three lanes of a clock. */
  encode(lanes: readonly number[]): void;
  finish?(): void;
}

function hexRows(output: Output, laneBits: number, separator: string, order: readonly number[]): ClockEncoder {
  return {
    encode: (lanes) =>
      output(`${order.map((lane) => lanes[lane].toString(16).padStart(laneBits / 4, '0')).join(separator)}\n`),
  };
}

const ENCODERS: Readonly<Record<string, (output: Output, laneBits: number, clockHz: number) => ClockEncoder>> = {
  text: (output, laneBits) => hexRows(output, laneBits, ' ', [0, 1, 2]),
  'packed-hex': (output, laneBits) => hexRows(output, laneBits, '', [2, 1, 0]),
  readmemh(output, laneBits, clockHz) {
    output(
      `// hdmi-lab stimulus, format 1: ${laneBits / SYMBOL_BITS} TMDS characters in each clock of ${Math.round(clockHz)} Hz\n`,
    );
    output(
      `// Each word of ${LANES * laneBits} bits is {lane2, lane1, lane0}; bit 0 of a lane is first on the wire.\n`,
    );
    return hexRows(output, laneBits, '', [2, 1, 0]);
  },
  vcd(output, laneBits, clockHz) {
    const signals = [0, 1, 2].map((lane) => ({ name: `tmds_lane${lane}`, width: laneBits }));
    const writer = createVcdEncoder(output, { timescale: '1ps', signals: [...signals, { name: 'tmds_clock' }] });
    const timeOf = (clocks: number): number => Math.round((clocks * 1e12) / clockHz);
    let clocks = 0;
    return {
      encode(lanes) {
        [...lanes, 0].forEach((value, signal) => writer.change(timeOf(clocks), signal, value));
        writer.change(timeOf(clocks++ + 1 / 2), LANES, 1);
      },
      finish: () => writer.close(timeOf(clocks)),
    };
  },
};

/** Whether the format that a file would be written in has clocks. The binary ones have only characters. */
export function hasClocks(path: string, format: string | undefined): boolean {
  return ((format ? formatNamed(format) : formatByExtension(path))?.name ?? '') in ENCODERS;
}

/** Characters that do not fill the last clock are left out. */
export function createWideWriter(
  path: string,
  { format, clockHz, dualLink }: CaptureWriterOptions,
  symbolsPerClock: number,
): CaptureWriter {
  if (dualLink) throw new LabError('input', `${path}: dual-link DVI is written one symbol to a clock`);
  if (!hasClocks(path, format))
    throw new LabError(
      'input',
      `${path}: only these formats have several symbols in a clock: ${Object.keys(ENCODERS).join(', ')}`,
    );
  const { name } = format ? formatNamed(format) : (formatByExtension(path) as { name: string });
  const file = createFileOutput(path);
  let text = '';
  const output: Output = (data) =>
    void (text += typeof data === 'string' ? data : Buffer.from(data).toString('latin1'));
  const flush = (): void => {
    file.write(text);
    text = '';
  };
  const encoder = ENCODERS[name](output, SYMBOL_BITS * symbolsPerClock, clockHz / symbolsPerClock);
  const lanes = [0, 0, 0];
  let filled = 0;
  return {
    write(words) {
      for (const word of words) {
        for (let lane = 0; lane < LANES; lane++) lanes[lane] += symbolOf(word, lane) * 2 ** (SYMBOL_BITS * filled);
        if (++filled < symbolsPerClock) continue;
        encoder.encode(lanes);
        lanes.fill((filled = 0));
      }
      flush();
    },
    close() {
      encoder.finish?.();
      flush();
      file.close();
    },
  };
}
