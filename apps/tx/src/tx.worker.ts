import { createServicePlanner } from '@hdmi-lab/pipeline';
import { runHostThread } from '@hdmi-lab/stage-service';
import {
  createDeviceTxStage,
  createFrameBufferStage,
  createSegmentedTxStage,
  createTxStage,
  type DeviceTxResult,
} from '@hdmi-lab/stages';

const planner = createServicePlanner({
  tx: { createDeviceTxStage, createFrameBufferStage, createSegmentedTxStage, createTxStage },
});

await runHostThread<DeviceTxResult>(planner, ({ faults, deviceFailure }) => ({
  fault_hits_total: faults?.reduce((sum, { hits }) => sum + hits, 0),
  device_failures_total: Number(Boolean(deviceFailure)),
}));
