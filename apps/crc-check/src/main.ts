import { runService } from '@hdmi-lab/nats';

await runService('crc-check');
