import { join } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { findCase, isCampaignOutput, RUN_DESIGNS, saveScenario, troubleWindow } from '@hdmi-lab/campaign';
import type { Job } from '@hdmi-lab/dataflow';
import { runJob } from '@hdmi-lab/pipeline';
import type { Report } from '@hdmi-lab/verdict';
import { namesDesign } from '@hdmi-lab/verify';
import { runJobWithWaveform } from '@hdmi-lab/waveforms';
import { runDesign } from '../design-output';
import { withProgress } from '../progress';
import { createReportOutput, type ReportOptions } from '../report-output';
import { tell } from '../runner';

interface ReplayOptions extends ReportOptions {
  readonly vcdFrames?: [number, number];
  readonly vcdLines?: [number, number];
  readonly beyond?: boolean;
}

export async function replay(source: string, id: number, options: ReplayOptions): Promise<void> {
  const { vcdFrames, vcdLines, out = join(isCampaignOutput(source) ? source : '.', `replay-${id}`) } = options;
  process.env[RUN_DESIGNS] = '1';
  const { job, recordedDigest } = await findCase(source, id, options.beyond);
  saveScenario(join(out, 'scenario.yaml'), job, `Case ${id}`);
  if (namesDesign(job.scenario) && (vcdFrames ?? vcdLines))
    throw new LabError(
      'input',
      "--vcd-frames and --vcd-lines are for our own cores; a design's waveforms are around its errors",
    );
  const { digest } = namesDesign(job.scenario)
    ? await runDesign({ ...job, artifacts: true }, { ...options, out })
    : await replayModel(job, { ...options, out });
  if (recordedDigest !== null && recordedDigest !== digest)
    tell(`warning: the campaign recorded digest ${recordedDigest}; another build of hdmi-lab, or of a device, ran it`);
}

async function replayModel(job: Job, options: ReplayOptions & { readonly out: string }): Promise<Report> {
  const { vcdFrames, vcdLines, out } = options;
  const { onArtifact, deliver } = createReportOutput(options);
  // The first run finds where to look.
  const report = await withProgress('running', (onProgress) =>
    runJob({ ...job, artifacts: true }, { onProgress, onArtifact }),
  );
  const found = troubleWindow(job, report);
  const window =
    (vcdFrames ?? vcdLines) ? { sink: found.sink, frames: vcdFrames ?? found.frames, lines: vcdLines } : found;
  const waveform = { ...window, path: join(out, 'waves.vcd') };
  await withProgress('waveform', (onProgress) => runJobWithWaveform(job, waveform, { onProgress }));
  deliver(report);
  const lines = window.lines ? `, lines ${window.lines.join(' to ')}` : '';
  const waves = `waves.vcd has frame ${[...new Set(window.frames)].join(' to ')}${lines}`;
  tell(`saved in ${out}; ${waves}`);
  return report;
}
