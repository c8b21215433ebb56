// What the lab costs a design: `verify` on the example transmitter, against the same design Verilated with only a clock.
// The argument, if given, is the number of rounds.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { inTurns } from './in-turns.mjs';
import { show } from './measure.mjs';

const SOURCES = readdirSync('examples/rtl/sv').map((name) => resolve('examples/rtl/sv', name));
const FRAMES = 300;
const FRAME_CHARACTERS = 800 * 525;
const CACHED_RUNS = 5;
const ROUNDS = Number(process.argv[2] ?? 3);
const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A whole design, so that it does the same work with and without the lab: 640x480 of noise, with sound. */
const WHOLE = `module whole (input logic clk_pixel, output logic [9:0] tmds[3]);
  logic [9:0] x = 0, y = 0, tick = 0;
  logic [31:0] noise = 1, mixed;
  logic clk_audio = 0;
  always_comb begin mixed = noise ^ noise << 13; mixed ^= mixed >> 17; mixed ^= mixed << 5; end
  always_ff @(posedge clk_pixel) begin
    {noise, clk_audio} <= {mixed, tick < 262};
    tick <= tick == 524 ? '0 : tick + 1'b1;
    x <= x == 799 ? '0 : x + 1'b1;
    if (x == 655) y <= y == 524 ? '0 : y + 1'b1;
  end
  hdmi_core core (clk_pixel, clk_audio, 1'b0, x < 640 && y < 480, !(x >= 656 && x < 752), !(y >= 490 && y < 492),
                  noise[23:0], noise[15:0], noise[31:16], tmds);
endmodule`;
const MAIN = `#include <cstdlib>
#include "Vwhole.h"
int main(int, char** arguments) {
  Vwhole top;
  for (long edges = 2 * atol(arguments[1]); edges > 0; edges--) { top.clk_pixel ^= 1; top.eval(); }
}`;
writeFileSync(join(folder, 'whole.sv'), WHOLE);
writeFileSync(join(folder, 'main.cpp'), MAIN);
// The compiler's settings are those that `verify` uses.
const flags = [
  ...'--cc --exe --build -O3 -Wno-fatal -Wno-lint -Wno-style --top-module whole'.split(' '),
  ...['-MAKEFLAGS', "OPT_FAST='-O2 -fno-tree-vectorize'"],
];
const core = SOURCES.filter((path) => !/(hdmi|serializer)\.sv$/.test(path));
execFileSync('verilator', [...flags, 'whole.sv', ...core, 'main.cpp'], { cwd: folder, stdio: 'ignore' });

process.env.HDMI_LAB_CACHE = join(folder, 'cache');
const verify = (...args) => [process.execPath, 'dist/cli.js', 'verify', ...args, '--json'];
const alone = async (command) => (await inTurns([command]))[0];

const whole = [join(folder, 'whole.sv'), ...core, '--top', 'whole', '--clock', 'clk_pixel=25.2MHz'];
await alone(verify(...whole, '--frames', '1'));
const rounds = [];
while (rounds.length < ROUNDS) {
  const characters = FRAMES * FRAME_CHARACTERS;
  const [lab, free] = await inTurns([
    verify(...whole, '--frames', String(FRAMES)),
    [join(folder, 'obj_dir/Vwhole'), String(characters)],
  ]);
  const freeRate = characters / free.seconds;
  rounds.push({ freeRate, ratio: JSON.parse(lab.stdout).characters / lab.seconds / freeRate });
}
const [ratio, freeRate] = ['ratio', 'freeRate'].map((key) => median(rounds.map((round) => round[key])));
console.log(`Rounds: ${rounds.map(({ ratio }) => ratio.toFixed(2)).join(', ')}`);
show(
  `verify, ${FRAMES} frames of a whole design`,
  `${ratio.toFixed(2)} × the ${(freeRate / 1e6).toFixed(1)} M characters/s of that design free-running`,
  '0.9 ×',
  ratio >= 0.9,
);

const example = verify(...SOURCES, '--top', 'hdmi', '-G', 'VIC=0', '--scenario', 'examples/rtl/small.yaml');
const first = await alone(example);
const later = [];
while (later.length < CACHED_RUNS) later.push((await alone(example)).seconds);
show(
  'A small run, built and then cached',
  `${first.seconds.toFixed(1)} s, then ${median(later).toFixed(2)} s from start to verdict`,
  'under 1 s',
  median(later) < 1,
);
