import { Worker } from 'node:worker_threads';
import { LabError } from '@hdmi-lab/errors';
import { runPlan, type Job, type NodeResults, type RunHooks } from '@hdmi-lab/dataflow';
import { planJob } from '@hdmi-lab/pipeline';
import type { Report } from '@hdmi-lab/verdict';
import { dealNodes } from './deal';
import type { ShareNews, ShareOrder } from './protocol';
import { Ring } from './ring';
import { planShare } from './share';

function resultsOf(worker: Worker, { onArtifact }: RunHooks): Promise<NodeResults> {
  return new Promise((resolve, reject) => {
    worker.on('error', reject).on('message', (news: ShareNews) => {
      try {
        if ('artifact' in news) onArtifact?.(news.artifact, news.bytes);
        else if ('results' in news) resolve(news.results);
        else reject(new LabError(news.code, news.message));
      } catch (error) {
        reject(error);
      }
    });
  });
}

/** Runs a job's stages on at most this many threads, of which this is the last. The report is that of one thread. */
export async function runOnThreads(job: Job, threads: number, hooks: RunHooks = {}): Promise<Report> {
  const plan = planJob(job);
  const shares = dealNodes(plan, threads);
  const rings = shares.slice(1).map(() => Ring.allocate());
  const workers = rings.map((_, index) => {
    const workerData: ShareOrder = { job, threads, index, rings };
    return new Worker(new URL('share.worker.js', import.meta.url), { workerData });
  });
  const ended = new AbortController();
  const signal = hooks.signal ? AbortSignal.any([hooks.signal, ended.signal]) : ended.signal;
  try {
    const results = await Promise.all([
      ...workers.map((worker) => resultsOf(worker, hooks)),
      runPlan(planShare(plan, shares, rings.length, rings), { ...hooks, signal }),
    ]);
    return plan.assemble(new Map(results.flatMap((part) => [...part])));
  } finally {
    ended.abort();
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
