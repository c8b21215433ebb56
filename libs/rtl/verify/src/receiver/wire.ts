import { LocalRun, type Job } from '@hdmi-lab/dataflow';
import { planJob, topologyOf, wireInto } from '@hdmi-lab/pipeline';

export const SINK = 'rx';

/** The characters that a scenario puts into its sink, batch by batch. */
export function* wireOf(job: Job, onPixels?: (pixels: Uint8Array) => void): Generator<Uint32Array> {
  const plan = planJob(job);
  const link = wireInto(topologyOf(job), SINK).node;
  const batches: Uint32Array[] = [];
  const nodes = plan.nodes.filter(({ service }) => ['tpg', 'tx', 'channel'].includes(service));
  const run = new LocalRun(
    { nodes, edges: plan.edges, assemble: () => undefined },
    {
      onMessage({ node }, message) {
        if (node === link && message.kind === 'symbols') batches.push(message.links[0].slice());
        else if (message.kind === 'media') onPixels?.(message.pixels);
      },
    },
  );
  while (run.step()) yield* batches.splice(0);
  run.finish();
  yield* batches;
}
