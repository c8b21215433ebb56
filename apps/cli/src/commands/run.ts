import { LabError } from '@hdmi-lab/errors';
import { runJobWithWaveform, type WaveformOptions } from '@hdmi-lab/waveforms';
import { loadJob, type JobOptions } from '../load-job';
import { withProgress } from '../progress';
import { createReportOutput, type ReportOptions } from '../report-output';
import { runWhereAsked, type RunnerOptions } from '../runner';

interface RunOptions extends JobOptions, ReportOptions, RunnerOptions {
  readonly vcd?: string;
  readonly vcdFrames?: [number, number];
  readonly vcdLines?: [number, number];
  readonly vcdSink?: string;
}

function waveformOf({ vcd, vcdFrames, vcdLines, vcdSink, transport }: RunOptions): WaveformOptions | undefined {
  if (vcd !== undefined && transport === 'nats')
    throw new LabError('input', '--vcd needs a run in this process; the result is the same');
  if (vcd !== undefined) return { path: vcd, frames: vcdFrames, lines: vcdLines, sink: vcdSink };
  if ((vcdFrames ?? vcdLines ?? vcdSink) !== undefined)
    throw new LabError('input', '--vcd-frames, --vcd-lines and --vcd-sink need --vcd');
  return undefined;
}

export async function run(path: string | undefined, options: RunOptions): Promise<void> {
  const waveform = waveformOf(options);
  const job = loadJob(path, options);
  const { onArtifact, deliver } = createReportOutput(options);
  const report = await withProgress('running', (onProgress) => {
    const hooks = { onProgress, onArtifact };
    return waveform ? runJobWithWaveform(job, waveform, hooks) : runWhereAsked(job, path, options, hooks);
  });
  deliver(report);
}
