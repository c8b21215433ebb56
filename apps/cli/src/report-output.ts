import { join } from 'node:path';
import type { Report } from '@hdmi-lab/verdict';
import type { RunHooks } from '@hdmi-lab/dataflow';
import type { View } from '@hdmi-lab/campaign-report';
import { DetailCollector, junitOf, renderPage, summarizeReport } from '@hdmi-lab/report';
import { writeUserFile } from '@hdmi-lab/scenario';
import { exitWith, printResult } from './output';

export interface ReportOptions {
  readonly json?: boolean;
  readonly out?: string;
  readonly junit?: string;
}

export interface ReportOutput {
  /** Saves a run's pictures and sound. Undefined without `--out`. */
  readonly onArtifact: RunHooks['onArtifact'];
  /** Saves the report as JSON and HTML, if there is an `--out`. */
  save(report: Report): void;
  /** Prints it too, and sets the exit code. */
  deliver(report: Report): void;
}

function savePage(out: string, view: View): void {
  writeUserFile(join(out, 'report.html'), renderPage(view));
}

/** `name` is what a CI server is to call the test suite, such as the file that was read. */
export function createReportOutput(options: ReportOptions, name = 'hdmi-lab'): ReportOutput {
  const { out } = options;
  const details = new DetailCollector();
  function save(report: Report): void {
    if (out === undefined) return;
    writeUserFile(join(out, 'report.json'), `${JSON.stringify(report, null, 2)}\n`);
    savePage(out, details.viewOf(report));
  }
  return {
    onArtifact:
      out === undefined
        ? undefined
        : (file, bytes) => details.take(file, bytes) || writeUserFile(join(out, file), bytes),
    save,
    deliver(report) {
      printResult(report, options, summarizeReport);
      save(report);
      if (options.junit !== undefined) writeUserFile(options.junit, junitOf([{ name: report.name ?? name, report }]));
      exitWith(report.verdict);
    },
  };
}
