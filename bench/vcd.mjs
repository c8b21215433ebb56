// node bench/vcd.mjs [MEGABYTES]
// Pipes a generated VCD (2,000 MB by default) to the capture reader in a process of its own, so that nothing touches
// the disk, and reports that process's speed and peak memory. It fails if a character is wrong or a target is missed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { crc32 } from 'node:zlib';
import { build } from 'esbuild';
import { show } from './measure.mjs';

const MIN_MEGABYTES_PER_SECOND = 50;
const MAX_PEAK_MEGABYTES = 300;

const megabytes = Number(process.argv[2] ?? 2000);
if (!(megabytes > 0)) {
  console.error('Usage: node bench/vcd.mjs [MEGABYTES]');
  process.exit(2);
}

const READER = `
  import { crc32 } from 'node:zlib';
  import { openCapture } from '@hdmi-lab/captures';
  const start = performance.now();
  let [characters, crc] = [0, 0];
  for await (const words of (await openCapture('-')).words()) {
    characters += words.length;
    crc = crc32(words, crc);
  }
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ characters, crc, seconds, peakBytes: 1024 * process.resourceUsage().maxRSS }));`;

const HEADER = `$timescale 1ns $end
$scope module tb $end
$var wire 1 ! clk $end
$var wire 10 " x [9:0] $end
$var wire 10 % tmds_blue [9:0] $end
$var wire 10 & tmds_green [9:0] $end
$var wire 10 ' tmds_red [9:0] $end
$upscope $end
$enddefinitions $end
`;

// A block is 25 lines of DVI at 40 ns a character, a million ns in all. Its times end in six digits that recur, so the
// next block needs only the digits before them rewritten, and generating costs far less than reading.
const [LINES, LINE, ACTIVE, PERIOD_NS] = [25, 1000, 800, 40];
const BLOCK_DIGITS = 6;
const PIXEL_SYMBOLS = [0x1f0, 0x133, 0x2cc, 0x29c, 0x263, 0x2e4, 0x171, 0x11e, 0x18e, 0x13c, 0x139];

function symbolAt(x, lane) {
  if (x >= LINE - ACTIVE) return PIXEL_SYMBOLS[(x * (lane + 2)) % PIXEL_SYMBOLS.length];
  return lane === 0 && x >= 16 && x < 112 ? 0x0ab : 0x354;
}

const words = new Uint32Array(LINES * LINE);
const rows = Array.from(words, (_, at) => {
  const x = at % LINE;
  const symbols = [0, 1, 2].map((lane) => symbolAt(x, lane));
  words[at] = symbols[0] | (symbols[1] << 10) | (symbols[2] << 20);
  const time = (offset) => `#${'~'.repeat(BLOCK_DIGITS)}${String(at * PERIOD_NS + offset).padStart(6, '0')}\n`;
  const changes = symbols.map((symbol, lane) =>
    x > 0 && symbol === symbolAt(x - 1, lane) ? '' : `b${symbol.toString(2)} ${"%&'"[lane]}\n`,
  );
  return `${time(0)}0!\nb${x.toString(2)} "\n${changes.join('')}${time(PERIOD_NS / 2)}1!\n`;
}).join('');
const template = Buffer.from(rows);
const gaps = [...rows.matchAll(/~+/g)].map(({ index }) => index);
const blocks = Math.ceil((megabytes * 1e6) / template.length);

function* generate() {
  yield Buffer.from(HEADER);
  for (let number = 0; number < blocks; number++) {
    const digits = Buffer.from(String(number).padStart(BLOCK_DIGITS, '0'));
    const block = Buffer.from(template);
    for (const gap of gaps) for (let at = 0; at < BLOCK_DIGITS; at++) block[gap + at] = digits[at];
    yield block;
  }
}

const root = fileURLToPath(new URL('..', import.meta.url));
const script = join(root, 'out', `vcd-reader-${process.pid}.mjs`);
mkdirSync(join(root, 'out'), { recursive: true });
await build({
  stdin: { contents: READER, resolveDir: root },
  tsconfig: join(root, 'tsconfig.base.json'),
  outfile: script,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
});

const reader = spawn(process.execPath, [script], { stdio: ['pipe', 'pipe', 'inherit'] });
const [result] = await Promise.all([
  json(reader.stdout),
  pipeline(Readable.from(generate(), { objectMode: false }), reader.stdin),
  once(reader, 'close'),
]).finally(() => rmSync(script));

let crc = 0;
for (let number = 0; number < blocks; number++) crc = crc32(words, crc);
const isRight = result.crc === crc && result.characters === blocks * words.length;
const size = (blocks * template.length) / 1e6;
const [speed, peak] = [size / result.seconds, result.peakBytes / 1e6];
if (!isRight) throw new Error('the characters that were read are not those of the file');
show(
  `Reading a VCD of ${size.toFixed(0)} MB`,
  `${speed.toFixed(0)} MB/s, ${peak.toFixed(0)} MB`,
  `${MIN_MEGABYTES_PER_SECOND} MB/s, under ${MAX_PEAK_MEGABYTES} MB`,
  speed >= MIN_MEGABYTES_PER_SECOND && peak < MAX_PEAK_MEGABYTES,
);
