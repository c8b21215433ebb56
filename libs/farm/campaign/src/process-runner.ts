import { fork, type ChildProcess } from 'node:child_process';
import { LabError } from '@hdmi-lab/errors';
import { LAB_BUILD } from '@hdmi-lab/platform';
import { MAX_CASE_ATTEMPTS, setAside, type CaseResult } from './case-result';
import type { Campaign } from './definition';
import type { CaseRunner } from './runner';

export interface ChunkOrder {
  /** Left out when it is that of the chunk before. */
  readonly campaign?: Campaign;
  /** The process is started from the disk, which may hold another build by now. */
  readonly build: string;
  readonly first: number;
  readonly count: number;
}
/** `alive` comes at the start of a chunk, and now and then during a long case. */
export type WorkerMessage = 'alive' | CaseResult;
/** The code with which the process ends, before it shows life, if it is of another build. */
export const OTHER_BUILD_EXIT_CODE = 78;

/** A run shows life many times a second, however long it is. */
const DEFAULT_STUCK_MS = 120_000;
/** Room to load the model on a crowded machine. */
const START_TIMEOUT_MS = 60_000;

/** How a process ended before its chunk did. */
interface Death {
  readonly how: string;
  readonly hadStarted: boolean;
}

/** This process can run no more cases, since the program on the disk is no longer the one that it loaded. */
export class RebuiltError extends LabError {
  constructor() {
    super('lab', 'hdmi-lab was rebuilt while it ran, and its results would be of two builds');
  }
}

/** Runs cases in a process of its own. One that a case ends or hangs is replaced, and the case tried again. */
export function createProcessRunner(stuckMs = DEFAULT_STUCK_MS): CaseRunner {
  let worker: { readonly child: ChildProcess; fingerprint?: string } | undefined;
  let isClosed = false;
  // A device that is given longer than usual must be found hung before its worker is.
  const deviceMs = 1000 * (Number(process.env.HDMI_LAB_HANG_SECONDS) || 0);

  function start(): NonNullable<typeof worker> {
    const child = fork(new URL('case.worker.js', import.meta.url), {
      // Each core has a worker already, so threads that collect garbage would only take turns with those.
      // Left to itself, the heap would also grow to several times the snapshots in it before it was swept.
      execArgv: ['--single-threaded-gc', '--heap-growing-percent=30'],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    const forget = (): void => void (worker?.child === child && (worker = undefined));
    return { child: child.on('error', forget).on('close', forget) };
  }

  function attempt(
    campaign: Campaign,
    first: number,
    count: number,
    results: CaseResult[],
  ): Promise<Death | undefined> {
    worker ??= start();
    const { child, fingerprint } = worker;
    worker.fingerprint = campaign.fingerprint;
    return new Promise((resolve) => {
      let [left, hadStarted, isStuck] = [count, false, false];
      const kill = (): boolean => (isStuck = child.kill('SIGKILL'));
      let watchdog = setTimeout(kill, Math.max(stuckMs, START_TIMEOUT_MS));
      const end = (how?: string): void => {
        clearTimeout(watchdog);
        child.off('message', onMessage).off('close', onClose).off('error', onError);
        resolve(how === undefined ? undefined : { how, hadStarted });
      };
      const onMessage = (message: WorkerMessage): void => {
        hadStarted = true;
        clearTimeout(watchdog);
        watchdog = setTimeout(kill, stuckMs + deviceMs);
        if (message === 'alive') return;
        results.push(message);
        if (--left === 0) end();
      };
      const onClose = (code: number | null, signal: string | null): void =>
        end(isStuck ? `hung for ${stuckMs / 1000} s` : `ended with ${signal ?? `code ${code}`}`);
      const onError = ({ message }: Error): void => end(`failed: ${message}`);
      child.on('message', onMessage).on('close', onClose).on('error', onError);
      const order: ChunkOrder = {
        build: LAB_BUILD,
        first,
        count,
        ...(fingerprint !== campaign.fingerprint && { campaign }),
      };
      // If this cannot be sent, the process has ended, and `close` tells how.
      if (child.pid !== undefined) child.send(order, () => undefined);
    });
  }

  return {
    async run(campaign, first, count) {
      const results: CaseResult[] = [];
      for (let deaths = 0, falseStarts = 0; results.length < count;) {
        if (isClosed) throw new LabError('lab', 'the worker was stopped');
        const before = results.length;
        const death = await attempt(campaign, first + before, count - before, results);
        if (!death || isClosed) continue;
        if (death.how === `ended with code ${OTHER_BUILD_EXIT_CODE}` && !death.hadStarted) throw new RebuiltError();
        falseStarts = death.hadStarted ? 0 : falseStarts + 1;
        if (falseStarts === MAX_CASE_ATTEMPTS) throw new LabError('lab', `a worker cannot start: it ${death.how}`);
        deaths = (results.length > before ? 0 : deaths) + Number(death.hadStarted);
        if (deaths < MAX_CASE_ATTEMPTS) continue;
        results.push(setAside(first + results.length, death.how));
        deaths = 0;
      }
      return results;
    },
    close() {
      isClosed = true;
      worker?.child.kill('SIGKILL');
    },
  };
}
