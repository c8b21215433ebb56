import { basename } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { runJob } from '@hdmi-lab/pipeline';
import type { Job, RunHooks } from '@hdmi-lab/dataflow';
import type { Report } from '@hdmi-lab/verdict';
import type { LabAccessFlags } from './commands/lab-options';

export interface RunnerOptions extends LabAccessFlags {
  readonly transport?: 'local' | 'nats';
  readonly lab?: string;
  readonly threads?: number;
}

/** Runs a job where the options say. `path` is that of its scenario, which names the run on a lab. */
export async function runWhereAsked(
  job: Job,
  path: string | undefined,
  options: RunnerOptions,
  hooks: RunHooks,
): Promise<Report> {
  const { lab, transport, threads = 1, token, tls, tlsCa } = options;
  if (lab !== undefined) {
    const [{ runOnLab }, { labOptionsOf }] = await Promise.all([
      import('@hdmi-lab/grpc'),
      import('./commands/lab-access'),
    ]);
    const label = basename(path ?? 'demo');
    const onSubmitted = (id: string): void => tell(`submitted as run ${id}`);
    return untilInterrupted((signal) =>
      runOnLab(lab, job, { ...hooks, signal, label, onSubmitted, onEvent }, labOptionsOf(options)),
    );
  }
  if ((token ?? tls ?? tlsCa) !== undefined) throw new LabError('input', '--token, --tls and --tls-ca need --lab');
  if (transport === 'nats' && threads > 1) throw new LabError('input', '--threads needs a run in this process');
  if (transport === 'nats') return (await import('@hdmi-lab/local-lab')).runOnPrivateBus(job, { ...hooks, onEvent });
  if (threads > 1) return (await import('@hdmi-lab/threads')).runOnThreads(job, threads, hooks);
  return runJob(job, hooks);
}

function onEvent(type: string, message: string): void {
  if (type === 'retry' || type === 'interrupted') tell(`starting again: ${message}`);
}

/** On a terminal, it takes the place of the progress bar, which then draws itself below. */
export function tell(text: string): void {
  console.error(`${process.stderr.isTTY ? '\r\x1b[K' : ''}hdmi-lab: ${text}`);
}

/** Lets `work` tidy up after Ctrl-C or SIGTERM, and then ends this process by that signal. */
async function untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const interrupted = new AbortController();
  let received: NodeJS.Signals | undefined;
  const interrupt = (name: NodeJS.Signals): void => {
    received = name;
    interrupted.abort(new LabError('lab', 'interrupted'));
  };
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    return await work(interrupted.signal);
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    if (received) process.kill(process.pid, received);
  }
}
