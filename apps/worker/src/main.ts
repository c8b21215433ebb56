import { runWorker } from '@hdmi-lab/nats';

await runWorker();
