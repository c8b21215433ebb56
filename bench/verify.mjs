// What the lab costs a design: `verify` on the example transmitter, against the same design Verilated with only a clock.
// The argument, if given, is the number of rounds.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { show } from './measure.mjs';

const SOURCES = readdirSync('examples/rtl/sv').map((name) => resolve('examples/rtl/sv', name));
const FRAMES = 300;
const ROUNDS = Number(process.argv[2] ?? 3);
const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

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
const flags = '--cc --exe --build -O3 -Wno-fatal -Wno-lint -Wno-style --top-module whole -MAKEFLAGS OPT_FAST=-O2'.split(
  ' ',
);
const core = SOURCES.filter((path) => !/(hdmi|serializer)\.sv$/.test(path));
execFileSync('verilator', [...flags, 'whole.sv', ...core, 'main.cpp'], { cwd: folder, stdio: 'ignore' });

function timed(program, args) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, {
    encoding: 'utf8',
    env: { ...process.env, HDMI_LAB_CACHE: join(folder, 'cache') },
  });
  if (status !== 0) throw new Error(`${args.join(' ')} exited with ${status}: ${stderr}${stdout.slice(0, 500)}`);
  return { seconds: (performance.now() - started) / 1000, stdout };
}
function verify(...args) {
  const { seconds, stdout } = timed(process.execPath, ['dist/cli.js', 'verify', ...args, '--json']);
  return { seconds, characters: JSON.parse(stdout).characters };
}

const whole = [join(folder, 'whole.sv'), ...core, '--top', 'whole', '--clock', 'clk_pixel=25.2MHz'];
verify(...whole, '--frames', '1');
const rounds = Array.from({ length: ROUNDS }, () => {
  const { seconds, characters } = verify(...whole, '--frames', String(FRAMES));
  return {
    lab: characters / seconds / 1e6,
    free: characters / timed(join(folder, 'obj_dir/Vwhole'), [String(characters)]).seconds / 1e6,
  };
});
const [lab, free] = ['lab', 'free'].map((key) => Math.max(...rounds.map((round) => round[key])));
show(
  `verify, ${FRAMES} frames of a whole design`,
  `${(lab / free).toFixed(2)} × the ${free.toFixed(1)} M characters/s of that design free-running`,
  '0.9 ×',
  lab / free >= 0.9,
);

const example = [...SOURCES, '--top', 'hdmi', '-G', 'VIC=0', '--scenario', 'examples/rtl/small.yaml'];
const [first, second] = [verify(...example), verify(...example)];
show(
  'A small run, built and then cached',
  `${first.seconds.toFixed(1)} s, then ${second.seconds.toFixed(2)} s from start to verdict`,
  'under 1 s',
  second.seconds < 1,
);
