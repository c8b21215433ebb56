import { runJob } from '@hdmi-lab/pipeline';
import { loadJob, type JobOptions } from '../load-job';
import { withProgress } from '../progress';
import { artifactSaver, deliverReport, type ReportOptions } from '../report-output';

export async function run(path: string | undefined, options: JobOptions & ReportOptions): Promise<void> {
  const job = loadJob(path, options);
  const report = await withProgress('running', (onProgress) =>
    runJob(job, { onProgress, onArtifact: artifactSaver(options) }),
  );
  deliverReport(report, options);
}
