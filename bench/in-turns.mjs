// Times commands against each other on a host whose speed drifts. They take short turns, in which one has the whole
// machine while the others are stopped with all their children, so that each sees the same drift.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

const TURN_MS = 250;
const running = new Set();
// They are in groups of their own, which Ctrl-C does not reach.
process.once('SIGINT', () => process.exit(130));
process.once('exit', () => running.forEach((run) => signal(run, 'SIGKILL')));

function signal({ child }, name) {
  try {
    process.kill(-child.pid, name);
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

function start(run) {
  const [program, ...args] = run.command;
  run.child = spawn(program, args, { detached: true });
  for (const name of ['stdout', 'stderr']) run.child[name].on('data', (text) => (run[name] += text));
  run.ended = once(run.child, 'close').then(([status]) => {
    running.delete(run);
    if (status !== 0) throw new Error(`${args.join(' ')} exited with ${status}: ${run.stderr}${run.stdout}`);
  });
  running.add(run);
}

/** Gives each command's output, and the seconds of its own turns. */
export async function inTurns(commands) {
  const runs = commands.map((command) => ({ command, seconds: 0, stdout: '', stderr: '' }));
  for (let due = runs; due.length > 0; due = due.filter((run) => running.has(run)))
    for (const run of due) {
      const started = performance.now();
      if (run.child) signal(run, 'SIGCONT');
      else start(run);
      await Promise.race([run.ended, ...(due.length > 1 ? [sleep(TURN_MS)] : [])]);
      if (running.has(run)) signal(run, 'SIGSTOP');
      run.seconds += (performance.now() - started) / 1000;
    }
  return runs;
}
