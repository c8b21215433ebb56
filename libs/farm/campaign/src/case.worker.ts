// The process in which cases run. Each result is sent before the next case starts, so a crash has one suspect.
import { messageOf } from '@hdmi-lab/errors';
import { LAB_BUILD } from '@hdmi-lab/platform';
import type { Campaign } from './definition';
import { runScenarioOrDesign } from './designs';
import { OTHER_BUILD_EXIT_CODE, type ChunkOrder, type WorkerMessage } from './process-runner';
import { runCase, type JobRunner } from './run-case';
import { Shortcut } from './shortcut/shortcut';

const ALIVE_EVERY_MS = 250;

const shortcut = new Shortcut((error) =>
  console.error(`hdmi-lab: a case is run whole, since skipping failed: ${messageOf(error)}`),
);
let current: Campaign;
let toldMs = 0;

function tell(message: WorkerMessage): Promise<void> {
  toldMs = performance.now();
  return new Promise((resolve) =>
    process.send?.(message, (error: Error | null) => (error ? process.exit() : resolve())),
  );
}

function showLife(): void {
  if (performance.now() - toldMs > ALIVE_EVERY_MS) void tell('alive');
}

const run: JobRunner = (job) => {
  showLife();
  return runScenarioOrDesign(job, { onProgress: showLife }, () => shortcut.run(job, showLife));
};

process.on('disconnect', () => process.exit());
process.on('message', async ({ campaign = current, build, first, count }: ChunkOrder) => {
  if (build !== LAB_BUILD) process.exit(OTHER_BUILD_EXIT_CODE);
  current = campaign;
  await tell('alive');
  for (let id = first; id < first + count; id++) await tell(await runCase(campaign, id, run));
});
