import { createServicePlanner } from '@hdmi-lab/pipeline';
import { runHostThread } from '@hdmi-lab/stage-service';
import { createSegmentedTpgStage, createTpgStage, type FaultResult } from '@hdmi-lab/stages';

const planner = createServicePlanner({ tpg: { createSegmentedTpgStage, createTpgStage } });

await runHostThread<FaultResult>(planner, ({ faults }) => ({
  fault_hits_total: faults?.reduce((sum, { hits }) => sum + hits, 0),
}));
