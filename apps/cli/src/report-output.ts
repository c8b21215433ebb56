import { join } from 'node:path';
import type { Report, RunHooks } from '@hdmi-lab/pipeline';
import { summarizeReport } from '@hdmi-lab/report';
import { writeUserFile } from '@hdmi-lab/scenario';
import { exitWith, printResult } from './output';

export interface ReportOptions {
  readonly json?: boolean;
  readonly out?: string;
}

/** Saves a run's pictures and sound under `--out`, if that was given. */
export function artifactSaver({ out }: ReportOptions): RunHooks['onArtifact'] {
  return out === undefined ? undefined : (name, bytes) => writeUserFile(join(out, name), bytes);
}

export function saveReport(report: Report, out: string): void {
  writeUserFile(join(out, 'report.json'), `${JSON.stringify(report, null, 2)}\n`);
}

/** Prints a report, saves it under `--out`, and sets the exit code. */
export function deliverReport(report: Report, options: ReportOptions): void {
  printResult(report, options, summarizeReport);
  if (options.out !== undefined) saveReport(report, options.out);
  exitWith(report.verdict);
}
