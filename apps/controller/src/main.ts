import { runController } from '@hdmi-lab/grpc';
import { planJob } from '@hdmi-lab/pipeline';

await runController(planJob);
