import { createServicePlanner } from '@hdmi-lab/pipeline';
import { runHostThread } from '@hdmi-lab/stage-service';
import { createDeviceRxStage, createRxStage, type RxResult } from '@hdmi-lab/stages';

const planner = createServicePlanner({ rx: { createDeviceRxStage, createRxStage } });

await runHostThread<RxResult>(planner, ({ findings, symbolErrors }) => ({
  findings_total: findings?.reduce((sum, { count }) => sum + count, 0),
  symbol_errors_total: symbolErrors?.reduce((sum, count) => sum + count, 0),
}));
