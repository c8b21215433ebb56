import { loadJob, type JobOptions } from '../load-job';
import { withProgress } from '../progress';
import { artifactSaver, deliverReport, type ReportOptions } from '../report-output';
import { runWhereAsked, type RunnerOptions } from '../runner';

export async function run(
  path: string | undefined,
  options: JobOptions & ReportOptions & RunnerOptions,
): Promise<void> {
  const job = loadJob(path, options);
  const report = await withProgress('running', (onProgress) =>
    runWhereAsked(job, path, options, { onProgress, onArtifact: artifactSaver(options) }),
  );
  deliverReport(report, options);
}
