import { LabError } from '@hdmi-lab/errors';
import { LAB_BUILD, LAB_VERSION } from '@hdmi-lab/platform';
import {
  checkJobSize,
  hasEnded,
  jobFromMessage,
  LabServiceDefinition,
  RunState,
  toTyped,
  type Run,
} from '@hdmi-lab/proto';
import type { Lab } from '@hdmi-lab/runs';
import { inForms, withScenarioAsJson } from './forms';
import { implement, type Implementation } from './server';

/** By these, a client tells a quiet run from a frozen controller. */
const WATCH_REPEAT_MS = 1000;

export function createLabService({ bus, registry, gauge, runs, queue }: Lab): Implementation {
  /** Resolves at the run's next change, or when it is time to repeat it. */
  const nextChange = (shown: Run): Promise<void> =>
    new Promise((resolve) => {
      const done = (): void => {
        clearTimeout(timer);
        unwatch();
        resolve();
      };
      const timer = setTimeout(done, runs.get(shown.id) === shown ? WATCH_REPEAT_MS : 0);
      const unwatch = runs.watch(shown.id, done);
    });

  return implement(LabServiceDefinition, {
    async submitRun({ job, idempotencyKey, label }) {
      if (job === undefined) throw new LabError('input', 'the request has no job');
      if (!bus.isConnected) throw new LabError('lab', 'the controller has no connection to the broker (nats)');
      return {
        run: await queue.submit({ job: jobFromMessage(checkJobSize(withScenarioAsJson(job))), idempotencyKey, label }),
      };
    },
    // A slow client gets the latest state, and no backlog.
    async *watchRun({ id }, signal) {
      while (!signal.aborted) {
        const run = runs.get(id);
        yield { run };
        if (hasEnded(run)) return;
        await nextChange(run);
      }
    },
    async getRun({ id, form }) {
      const run = runs.get(id);
      if (run.state !== RunState.COMPLETED) return { run, reportJson: '', report: undefined, artifacts: [] };
      const { json, typed } = inForms(form, await runs.readReport(id), (report: object) => toTyped('Report', report));
      return { run, reportJson: json, report: typed, artifacts: await runs.listArtifacts(id) };
    },
    listRuns: async ({ pageSize, pageToken }) => runs.list(pageSize, pageToken),
    cancelRun: async ({ id }) => ({ run: await queue.cancel(id) }),
    deleteRun: ({ id }) => queue.delete(id).then(() => ({})),
    async *fetchArtifact({ id, name }) {
      for await (const chunk of runs.readArtifact(id, name)) yield { chunk };
    },
    listServices: async () => ({
      services: registry.list(),
      version: LAB_VERSION,
      build: LAB_BUILD,
      store: gauge.condition,
      brokerConnected: bus.isConnected,
      queuedRuns: queue.counts.queued,
      runningRuns: queue.counts.running,
    }),
  });
}
