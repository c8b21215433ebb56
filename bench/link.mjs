// node bench/link.mjs, after a build.
// Whole processes, start-up included, with a core for each thread: 1080p60 with audio, skew and all rules.
import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { parallelLinks } from '../e2e/lab/parallel-links.fixture.mjs';
import { inTurns } from './in-turns.mjs';
import { measureLab, measureNode, show } from './measure.mjs';

/** A script that prints the speed of a link's bare arithmetic. Without one, the baseline is a real 1080p60 cable. */
const YARDSTICK = process.env.YARDSTICK ?? '../shared/yardstick.mjs';
const CABLE_SPEED = 148.5;
const MAX_MEGABYTES = 300;
/** V8 grows its young generation to this over the first minute of any program. That is not growth of ours. */
const FULL_NURSERY = ['--min-semi-space-size=16'];
const SKEW = { type: 'skew', lane: 1, bits: 23 };

const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

function fileOf(content, name = 'input') {
  const path = join(folder, `${name}.json`);
  writeFileSync(path, JSON.stringify(content));
  return path;
}

function measureRun(changes, { rounds = 1, threads = 1, nodeFlags } = {}) {
  const file = fileOf({ frames: 360, faults: [SKEW], ...changes });
  const run = measureLab(['run', file, '--threads', String(threads)], rounds, nodeFlags);
  if (run.json.verdict !== 'pass') throw new Error(`the link failed: ${run.json.reason}`);
  return run;
}

const speedOf = ({ speed, megabytes }) => `${speed.toFixed(1)} M characters/s, ${megabytes.toFixed(0)} MB`;

const CONTENTS = {
  noise: {},
  'color bars': { video: { pattern: 'bars' } },
  'noise with bit errors': { faults: [SKEW, { type: 'bit-errors', ber: 1e-6 }], expect: { rules: ['symbol.invalid'] } },
};
const THREADS = [
  { threads: 1, how: 'one thread', target: 1.7 },
  { threads: 2, how: 'two threads', target: 2.5 },
];
const hasYardstick = existsSync(YARDSTICK);

/** What two cores give together, which is less than twice one where they share their hardware. */
async function speedOfTwoLinks() {
  const args = ['dist/cli.js', 'run', fileOf({ frames: 360, faults: [SKEW] }), '--json'];
  const started = performance.now();
  const [{ stdout }] = await Promise.all([0, 1].map(() => promisify(execFile)(process.execPath, args)));
  return (2 * JSON.parse(stdout).characters) / (performance.now() - started) / 1000;
}

// A shared host's speed drifts, so all that is compared takes turns, and each keeps its fastest round.
const best = {};
const keep = (name, run) => (best[name] = run.speed > (best[name]?.speed ?? 0) ? run : best[name]);
for (let round = 0; round < 2; round++) {
  for (const { threads, how } of THREADS) {
    keep('baseline', { speed: hasYardstick ? Number(execFileSync(process.execPath, [YARDSTICK])) : CABLE_SPEED });
    if (threads === 2) keep('two links', { speed: await speedOfTwoLinks() });
    for (const [content, changes] of Object.entries(CONTENTS))
      keep(`${how}, ${content}`, measureRun(changes, { threads }));
  }
}

const [baseline, link] = [best.baseline.speed, best['one thread, noise']];
show(`The baseline: ${hasYardstick ? 'the yardstick' : 'a 1080p60 cable'}`, `${baseline} M characters/s`);
for (const { how, target } of THREADS) {
  for (const content of Object.keys(CONTENTS)) {
    const run = best[`${how}, ${content}`];
    show(
      `Whole link, ${how}, ${content}`,
      `${(run.speed / baseline).toFixed(2)} × baseline: ${speedOf(run)}`,
      `${target} ×, under ${MAX_MEGABYTES} MB`,
      run.speed >= target * baseline && run.megabytes < MAX_MEGABYTES,
    );
  }
}
show('Two separate links at once', `${(best['two links'].speed / link.speed).toFixed(2)} × noise on one thread`);

const [plain, scrambled] = await inTurns(
  ['off', 'on'].map((scrambling) => {
    const file = fileOf({ frames: 360, faults: [SKEW], source: { scrambling } }, scrambling);
    return [process.execPath, 'dist/cli.js', 'run', file];
  }),
);
const scrambledShare = plain.seconds / scrambled.seconds;
show('Scrambled', `${scrambledShare.toFixed(2)} × a plain link`, '0.7 ×', scrambledShare >= 0.7);

for (const [name, { speed }, share] of [
  ['With 12 bits', measureRun({ video: { depth: 12 } }), 0.5],
  ['With 4:2:2', measureRun({ video: { format: 'ycbcr422', depth: 12 } }), 0.5],
  ['With two symbols a clock', measureRun({ source: { symbolsPerClock: 2 }, sink: { symbolsPerClock: 2 } }), 0.5],
  ['With 8 channels at 192 kHz', measureRun({ audio: { channels: 8, sampleRate: 192000 } }), 0.5],
]) {
  show(name, `${(speed / link.speed).toFixed(2)} × noise on one thread`, `${share} ×`, speed >= share * link.speed);
}

const capture = join(folder, 'capture.tmds');
const shorter = measureRun({ frames: 120 }, { rounds: 3 });
measureLab(['generate', fileOf({ frames: 120, faults: [SKEW] }), '-o', capture], 1);
const analysis = measureLab(['analyze', capture, '--tmds-clock', '148.5MHz']);
rmSync(capture);
show(
  'analyze of 120 raw frames',
  `${(analysis.speed / shorter.speed).toFixed(2)} × the link at that length`,
  '1 ×',
  analysis.speed >= shorter.speed,
);

function skewedLinks(count) {
  const graph = parallelLinks(count, { frames: 36, mode: '1080p60' });
  return { ...graph, faults: [], links: graph.links.map((link) => ({ ...link, faults: [SKEW] })) };
}

function analysisOf(frames) {
  measureLab(['generate', fileOf({ frames }), '-o', capture], 1);
  const run = measureLab(['analyze', capture, '--tmds-clock', '148.5MHz'], 1, FULL_NURSERY);
  rmSync(capture);
  return run;
}

const framesOf = (frames) => measureRun({ frames }, { nodeFlags: FULL_NURSERY });
for (const [what, small, large] of [
  ['frames', framesOf(180), framesOf(1800)],
  ['capture', analysisOf(24), analysisOf(240)],
  ['links', measureRun(skewedLinks(3)), measureRun(skewedLinks(30))],
]) {
  const times = large.seconds / small.seconds;
  const isFlat = what === 'links' || large.megabytes < 1.25 * small.megabytes;
  show(
    `Ten times the ${what}`,
    `${times.toFixed(1)} × the time, ${small.megabytes.toFixed(0)} to ${large.megabytes.toFixed(0)} MB`,
    what === 'links' ? '10 ×' : '10 ×, memory flat',
    times <= 10 && isFlat,
  );
}

const [bare, help] = [
  ['-e', ''],
  ['dist/cli.js', '--help'],
].map((args) => measureNode(args, 15).seconds);
show(
  'Starting, to print the help',
  `${(1000 * help).toFixed(0)} ms, ${(help / bare).toFixed(1)} × a bare node`,
  'under 3 ×',
  help < 3 * bare,
);

if (spawnSync('make', ['-C', 'examples/verilog', `BUILD=${folder}/verilog`]).status === 0) {
  const loop = {
    frames: 10,
    audio: false,
    source: { mode: 'dvi', device: 'verilog' },
    sink: { device: 'verilog' },
    faults: [SKEW],
  };
  const { speed } = measureLab(['run', fileOf(loop), '--device', `verilog=${folder}/verilog/Vdevices`], 1);
  show(
    'The Verilog example, TX and RX',
    `${speed.toFixed(1)} M characters/s; our link is ${(link.speed / speed).toFixed(0)} × that`,
  );
} else {
  show('The Verilog example, TX and RX', 'not measured: it needs Verilator, make and g++');
}
