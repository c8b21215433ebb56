import { spawnSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';

/** Prints the process's peak memory as it ends. */
const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';
const hasTaskset = spawnSync('taskset', ['-c', '0', 'true']).status === 0;

/** Runs node with these arguments, on a core for each thread where the system can pin it, and keeps the fastest of some rounds. */
export function measureNode(args, rounds = 3) {
  const threads = args.includes('--threads') ? Number(args[args.indexOf('--threads') + 1]) : 1;
  const [program, ...rest] = [
    ...(hasTaskset ? ['taskset', '-c', `0-${threads - 1}`] : []),
    process.execPath,
    '--import',
    REPORT_MEMORY,
    ...args,
  ];
  const runs = Array.from({ length: rounds }, () => {
    const started = performance.now();
    const { status, stdout, stderr } = spawnSync(program, rest, { encoding: 'utf8', maxBuffer: 2 ** 28 });
    if (status !== 0 && status !== 1) throw new Error(`node ${args.join(' ')} exited with ${status}: ${stderr}`);
    return {
      seconds: (performance.now() - started) / 1000,
      megabytes: Number(stderr.trim().split('\n').at(-1)) / 1024,
      stdout,
    };
  });
  return runs.reduce((a, b) => (b.seconds < a.seconds ? b : a));
}

/** The same for a command of ours, with its JSON and its speed in millions of characters a second. */
export function measureLab(args, rounds, nodeFlags = []) {
  const run = measureNode([...nodeFlags, 'dist/cli.js', ...args, '--json'], rounds);
  const json = JSON.parse(run.stdout);
  return { ...run, json, speed: json.characters / run.seconds / 1e6 };
}

/** Prints a figure beside its target. A miss fails the benchmark, once all has been measured. */
export function show(work, figure, target = '', isMet = true) {
  console.log(`${work.padEnd(48)} ${figure.padEnd(52)} ${target}${isMet ? '' : '  MISSED'}`);
  if (process.env.BENCH_ROWS)
    appendFileSync(process.env.BENCH_ROWS, `${JSON.stringify({ work, figure, target, isMet })}\n`);
  if (!isMet) process.exitCode = 1;
}
