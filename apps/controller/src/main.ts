import { runController } from '@hdmi-lab/grpc';
import { startConsole } from '@hdmi-lab/http';
import { planJob } from '@hdmi-lab/pipeline';

await runController(planJob, startConsole);
