import { parentPort, workerData } from 'node:worker_threads';
import { LabError } from '@hdmi-lab/errors';
import { runPlanSync } from '@hdmi-lab/dataflow';
import { planJob } from '@hdmi-lab/pipeline';
import { dealNodes } from './deal';
import type { ShareNews, ShareOrder } from './protocol';
import { planShare } from './share';

const { job, threads, index, rings } = workerData as ShareOrder;
const tell = (news: ShareNews): void => parentPort?.postMessage(news);

try {
  const plan = planJob(job);
  const share = planShare(plan, dealNodes(plan, threads), index, rings);
  tell({ results: runPlanSync(share, { onArtifact: (artifact, bytes) => tell({ artifact, bytes }) }) });
} catch (error) {
  if (!(error instanceof LabError)) throw error;
  tell({ code: error.code, message: error.message });
}
