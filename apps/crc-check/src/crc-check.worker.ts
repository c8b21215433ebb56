import { createServicePlanner } from '@hdmi-lab/pipeline';
import { runHostThread } from '@hdmi-lab/stage-service';
import { createCheckStage, type CheckResult } from '@hdmi-lab/stages';

const planner = createServicePlanner({ 'crc-check': { createCheckStage } });

await runHostThread<CheckResult>(planner, ({ frameCount, check }) => ({
  frames_total: frameCount,
  mismatched_frames_total: check?.frames.mismatched,
}));
