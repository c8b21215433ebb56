import { runService } from '@hdmi-lab/nats';

await runService('channel');
