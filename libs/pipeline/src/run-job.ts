import type { Job, RunHooks } from './job';
import { runPlan } from './local-run';
import { planJob } from './plan-job';
import type { Report } from './report/report';

/** Runs a job in this process. */
export async function runJob(job: Job, hooks?: RunHooks): Promise<Report> {
  return runPlan(planJob(job), hooks);
}
