import { createServicePlanner } from '@hdmi-lab/pipeline';
import { runHostThread } from '@hdmi-lab/stage-service';
import { createAudioClockStage, type AudioClockResult } from '@hdmi-lab/stages';

const planner = createServicePlanner({ 'audio-clock': { createAudioClockStage } });

await runHostThread<NonNullable<AudioClockResult>>(planner, ({ underruns, overruns }) => ({
  fifo_underruns_total: underruns,
  fifo_overruns_total: overruns,
}));
