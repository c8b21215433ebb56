import { createServicePlanner } from '@hdmi-lab/pipeline';
import { runHostThread } from '@hdmi-lab/stage-service';
import { createChannelStage, createSwitchStage, type FaultResult } from '@hdmi-lab/stages';

const planner = createServicePlanner({ channel: { createChannelStage, createSwitchStage } });

await runHostThread<FaultResult>(planner, ({ faults }) => ({
  fault_hits_total: faults?.reduce((sum, { hits }) => sum + hits, 0),
}));
