import { fork, type ChildProcess } from 'node:child_process';
import { LabError } from '@hdmi-lab/errors';
import type { ChildMessage } from '@hdmi-lab/daemon';
import type { Environment } from '@hdmi-lab/settings';

export interface ChildOptions {
  readonly name: string;
  /** A script that calls `runDaemon`. */
  readonly script: URL;
  /** Asked at each start. */
  env(): Environment;
  /** Whether its logs go to this process's standard error. */
  readonly showLogs: boolean;
}

/** A process that is started again whenever it ends, and that ends when this one does, however that happens. */
export interface Child {
  /** Resolves with what it first said when ready. */
  readonly ready: Promise<unknown>;
  /** With `drain`, it may first finish its work. */
  stop(options: { drain: boolean }): Promise<void>;
}

const RESTART_DELAY_MS = 500;
const START_TIMEOUT_MS = 60_000;
/** After this long, a process that was asked to end is taken for frozen. */
const KILL_AFTER_MS = { drain: 60_000, now: 3000 };
const LOG_TAIL_CHARACTERS = 1000;

export function startChild({ name, script, env, showLogs }: ChildOptions): Child {
  let child: ChildProcess;
  let exited: Promise<void>;
  let restart: NodeJS.Timeout | undefined;
  let shouldRestart = false;
  let isStopped = false;

  const launch = (): Promise<unknown> =>
    new Promise((resolve, reject) => {
      // In a group of its own, so that Ctrl-C reaches only the parent, which stops its children in order.
      const current = (child = fork(script, {
        env: { ...env(), HDMI_LAB_CHILD: '1' },
        execArgv: [],
        detached: true,
        stdio: ['ignore', 'ignore', showLogs ? 'inherit' : 'pipe', 'ipc'],
      }));
      let logTail = '';
      const fail = (reason: string): void => reject(new LabError('lab', `${name} did not start: ${reason}`));
      const timer = setTimeout(() => fail(`no word in ${START_TIMEOUT_MS / 1000} s`), START_TIMEOUT_MS).unref();
      current.stderr?.on('data', (text) => (logTail = (logTail + text).slice(-LOG_TAIL_CHARACTERS)));
      current.on('message', (message: ChildMessage) => {
        clearTimeout(timer);
        if ('error' in message)
          return reject(new LabError(message.isBadInput ? 'input' : 'lab', `${name}: ${message.error}`));
        shouldRestart = true;
        resolve(message.ready);
      });
      exited = new Promise<string>((ended) => {
        current.once('error', ({ message }) => ended(message));
        current.once('exit', (code, signal) => ended(`it ended with ${signal ?? `code ${code}`}`));
      }).then((reason) => {
        killGroup(current);
        // Its last words may still be in the pipe.
        setImmediate(() => fail(`${reason} ${logTail}`.trim()));
        if (shouldRestart && !isStopped) restart = setTimeout(() => launch().catch(() => undefined), RESTART_DELAY_MS);
      });
    });

  return {
    ready: launch(),
    async stop({ drain }) {
      isStopped = true;
      clearTimeout(restart);
      if (drain) child.kill('SIGTERM');
      else if (child.connected) child.disconnect();
      const timer = setTimeout(() => child.kill('SIGKILL'), drain ? KILL_AFTER_MS.drain : KILL_AFTER_MS.now);
      await exited;
      clearTimeout(timer);
    },
  };
}

/** Ends whatever a child that has ended left behind. */
function killGroup({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) process.kill(-pid, 'SIGKILL');
  } catch {
    // It left nothing, or the system has no process groups.
  }
}
