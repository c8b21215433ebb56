import { LabError } from '@hdmi-lab/errors';
import { createProcessRunner } from './process-runner';
import type { JobRunner } from './run-case';
import { createInlineRunner, type CaseRunner } from './runner';

/** What a worker has to run cases with, here or on a farm. */
export interface WorkerEquipment {
  /** For campaigns that ask to go through the six services. */
  readonly onServices?: JobRunner;
  /** A case that shows no life for this long is taken for hung. */
  readonly stuckMs?: number;
}

export function createCaseRunner({ onServices, stuckMs }: WorkerEquipment = {}): CaseRunner {
  const runners = { worker: createProcessRunner(stuckMs), services: onServices && createInlineRunner(onServices) };
  return {
    async run(campaign, first, count) {
      const runner = runners[campaign.definition.through];
      if (!runner) throw new LabError('lab', 'this worker cannot reach the six services');
      return runner.run(campaign, first, count);
    },
    close() {
      for (const runner of Object.values(runners)) runner?.close();
    },
  };
}
