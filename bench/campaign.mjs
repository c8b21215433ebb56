// node bench/campaign.mjs [flips] [growth] [local] [long] [farm], after a build, on two idle cores. Without names it
// runs all. Each time is that of a whole command, start-up included. Campaigns run without shrinking.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inTurns } from './in-turns.mjs';
import { show } from './measure.mjs';

const FLIP_CASES = 200;
const MIN_FLIP_SPEEDUP = 20;
const MIN_WORKER_SPEEDUP = 1.85;
const ONE_WORKER_SECONDS = 20;
const LOCAL_ROUNDS = 3;
/** A shared host's speed drifts, so farms with these counts of workers take turns, and each keeps its faster time. */
const TURNS = [1, 2, 2, 1];

const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-bench-'));
const subfolder = () => mkdtempSync(join(folder, 'part-'));

function fileOf(content, name = 'input.json') {
  const path = join(subfolder(), name);
  writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
  return path;
}

function secondsOf(args, env = {}) {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ['dist/cli.js', ...args], { env: { ...process.env, ...env } });
  if (status !== 0 && status !== 1) throw new Error(`hdmi-lab ${args.join(' ')} exited with ${status}: ${stderr}`);
  return (performance.now() - started) / 1000;
}

const argsOf = (campaign, ...flags) => ['campaign', fileOf(campaign), '--no-shrink', ...flags];
const timeOneWorker = (campaign, env) => secondsOf(argsOf(campaign, '--workers', '1'), env);

const linkOf = (pattern, frames) => ({ frames, video: { mode: '1920x1080p60', pattern } });
const flipsOf = (pattern, repeats, frames = 6) => ({
  base: { ...linkOf(pattern, frames), faults: [{ type: 'bit-flip' }] },
  repeats,
});

function flips() {
  for (const [pattern, name] of [
    ['bars', 'color bars'],
    ['noise', 'each with its own noise'],
  ]) {
    const whole = secondsOf(['run', fileOf(linkOf(pattern, 6 * FLIP_CASES))]);
    const cases = Math.min(...[1, 2].map(() => timeOneWorker(flipsOf(pattern, FLIP_CASES))));
    show(
      `${FLIP_CASES} six-frame 1080p cases of one flipped bit, ${name}`,
      `${(whole / cases).toFixed(1)} ×: ${cases.toFixed(1)} s on one worker, ${whole.toFixed(1)} s for as many frames whole`,
      `${MIN_FLIP_SPEEDUP} ×`,
      whole / cases >= MIN_FLIP_SPEEDUP,
    );
  }
}

/** What the command and its one worker use together. The worker is killed at the end, so it reports often. */
function usageOf(campaign) {
  const logs = subfolder();
  const reporter = `import { appendFileSync } from 'node:fs';
    const path = ${JSON.stringify(join(logs, 'usage-'))} + process.pid;
    setInterval(() => appendFileSync(path, '\\n' + JSON.stringify(process.resourceUsage())), 100).unref();`;
  const seconds = timeOneWorker(campaign, {
    NODE_OPTIONS: `--import ${pathToFileURL(fileOf(reporter, 'report.mjs'))}`,
  });
  const last = readdirSync(logs).map((name) => JSON.parse(readFileSync(join(logs, name), 'utf8').split('\n').at(-1)));
  const sumOf = (field) => last.reduce((sum, usage) => sum + usage[field], 0);
  const processorSeconds = (sumOf('userCPUTime') + sumOf('systemCPUTime')) / 1e6;
  return { seconds, megabytes: sumOf('maxRSS') / 1024, cores: processorSeconds / seconds };
}

function growth() {
  const small = usageOf(flipsOf('bars', FLIP_CASES));
  for (const [what, large] of [
    ['cases', usageOf(flipsOf('bars', 10 * FLIP_CASES))],
    ['frames in each case', usageOf(flipsOf('bars', FLIP_CASES, 60))],
  ]) {
    const times = large.seconds / small.seconds;
    show(
      `That campaign on color bars with ten times the ${what}`,
      `${times.toFixed(1)} × the time, ${small.megabytes.toFixed(0)} to ${large.megabytes.toFixed(0)} MB with snapshots`,
      '10 ×, memory flat',
      times <= 10 && large.megabytes < 1.25 * small.megabytes,
    );
  }
}

let sweep;

/** A skew acts from the start, so every case runs whole. Two short campaigns tell how many to ask for. */
function sweepOfWholeCases() {
  const base = { frames: 6, video: { mode: '640x480p60' }, faults: [{ type: 'skew', lane: 1, bits: 23 }] };
  if (sweep) return sweep;
  const [few, more] = [60, 220].map((repeats) => timeOneWorker({ base, repeats }));
  return (sweep = { base, repeats: Math.round(60 + (160 * (ONE_WORKER_SECONDS - few)) / (more - few)) });
}

const describeGain = ([one, two], cases) =>
  `${(one / two).toFixed(2)} ×: ${two.toFixed(1)} s against ${one.toFixed(1)} s for ${cases} whole cases`;

function showWorkers(where, [one, two]) {
  show(
    `Two workers against one, ${where}`,
    describeGain([one, two], sweep.repeats),
    `${MIN_WORKER_SPEEDUP} ×`,
    one / two >= MIN_WORKER_SPEEDUP,
  );
}

/** The seconds of one worker and of two. */
async function timeInTurns(campaign) {
  const runs = await inTurns(
    ['1', '2'].map((workers) => [process.execPath, 'dist/cli.js', ...argsOf(campaign, '--workers', workers, '--json')]),
  );
  const [one, two] = runs.map(({ stdout }) => JSON.parse(stdout).digest);
  if (!one || one !== two) throw new Error(`one worker gave the digest ${one}, and two gave ${two}`);
  return runs.map(({ seconds }) => seconds);
}

async function local() {
  const rounds = [];
  while (rounds.length < LOCAL_ROUNDS) rounds.push(await timeInTurns(sweepOfWholeCases()));
  showWorkers('on this machine', rounds.sort((a, b) => a[0] / a[1] - b[0] / b[1])[LOCAL_ROUNDS >> 1]);
  const { cores } = usageOf(sweep);
  show(
    'Cores that one worker keeps busy',
    `${cores.toFixed(2)}, so two cores can give ${(2 / cores).toFixed(2)} × at most`,
  );
}

async function long() {
  const repeats = 10 * sweepOfWholeCases().repeats;
  show(
    'Two workers against one, on ten times the cases',
    describeGain(await timeInTurns({ ...sweep, repeats }), repeats),
  );
}

/** A farm is timed twice: just started, and then as it stands in use. */
async function timeFarm(workers) {
  const campaign = sweepOfWholeCases();
  const flags = ['--listen', '127.0.0.1:0', '--data', subfolder(), '--scale', `worker=${workers}`, '--json'];
  const up = spawn(process.execPath, ['dist/cli.js', 'up', ...flags], { stdio: ['ignore', 'pipe', 'ignore'] });
  const ended = once(up, 'exit');
  try {
    const [said] = await Promise.race([once(up.stdout, 'data'), ended.then(() => Promise.reject(new Error('no lab')))]);
    return [1, 2].map(() => secondsOf(argsOf(campaign, '--lab', JSON.parse(said).address, '--fresh')));
  } finally {
    up.kill();
    await ended;
  }
}

async function farm() {
  const farms = [];
  for (const workers of TURNS) farms.push(await timeFarm(workers));
  const fastest = (workers, use) =>
    Math.min(...farms.filter((_, turn) => TURNS[turn] === workers).map((times) => times[use]));
  ['on a farm just started', 'on a farm in use'].forEach((where, use) =>
    showWorkers(where, [fastest(1, use), fastest(2, use)]),
  );
}

const ROWS = { flips, growth, local, long, farm };
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ROWS)) {
    if (!Object.hasOwn(ROWS, name))
      throw new Error(`there is no row "${name}". Allowed: ${Object.keys(ROWS).join(', ')}`);
    await ROWS[name]();
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
