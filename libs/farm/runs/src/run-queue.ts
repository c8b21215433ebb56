import { createHash, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { LabError, messageOf } from '@hdmi-lab/errors';
import type { Job } from '@hdmi-lab/dataflow';
import type { Coordinator } from '@hdmi-lab/coordination';
import { blobRefOf, RequestError, type Logger, type StoreGauge } from '@hdmi-lab/platform';
import { encodeJob, hasEnded, MAX_JOB_BYTES, Run, RunState, stateName, type Artifact } from '@hdmi-lab/proto';
import type { Planner } from '@hdmi-lab/streaming';
import type { RunStore } from './run-store';

/** What the controller reads of a report. */
export interface Verdict {
  readonly verdict: string;
  readonly digest: string;
}

export interface RunQueueOptions {
  readonly store: RunStore;
  readonly gauge: StoreGauge;
  readonly coordinator: Pick<Coordinator<Verdict>, 'runEncoded'>;
  readonly planner: Planner;
  readonly log: Logger;
  readonly maxQueuedRuns: number;
  /** Runs start while their nodes together are within this, which is what bounds the services' memory. */
  readonly maxActiveNodes: number;
}

export interface Submission {
  readonly job: Job;
  readonly idempotencyKey?: string;
  readonly label?: string;
}

const MAX_TEXT_CHARACTERS = 200;
const ID_DIGITS = 16;
/** A run that was under way at this many crashes may be their cause. */
const MAX_INTERRUPTIONS = 3;
/** The controller and each service hold the job of every run under way, so large ones together stay within this. */
const MAX_ACTIVE_JOB_BYTES = MAX_JOB_BYTES;
const LARGE_JOB_BYTES = 1 << 20;
/** A record must fit in one message of the broker. */
const MAX_ERROR_CHARACTERS = 16_000;

const interruptionsOf = ({ events }: Run): number => events.filter(({ type }) => type === 'interrupted').length;

/** Takes stored runs through their states, in order of submission. */
export class RunQueue {
  /** Totals since this process started. */
  readonly totals = { retries: 0, endedByState: {} as Record<string, number> };
  private queued: string[] = [];
  private readonly active = new Map<string, { nodes: number; abort: AbortController; ended: Promise<void> }>();
  private readonly uploads = new Map<string, Promise<void>>();
  private isDraining = false;
  private lastSubmittedMs = 0;

  /** Takes up the runs that an earlier controller left unfinished. */
  constructor(private readonly options: RunQueueOptions) {
    for (const { id, state } of options.store.all().filter((run) => !hasEnded(run))) {
      if (state === RunState.RUNNING) {
        this.note(id, 'interrupted', 'the controller ended during the run', { state: RunState.QUEUED, progress: 0 });
        if (interruptionsOf(options.store.get(id)) >= MAX_INTERRUPTIONS) {
          const error = `the controller ended ${MAX_INTERRUPTIONS} times during this run`;
          void this.saveQuietly(id, this.end(id, { state: RunState.FAILED, error }));
          continue;
        }
      }
      this.queued.push(id);
    }
    this.startRuns();
  }

  get counts(): { queued: number; running: number; nodes: number } {
    const nodes = [...this.active.values()].reduce((sum, run) => sum + run.nodes, 0);
    return { queued: this.queued.length, running: this.active.size, nodes };
  }

  /** Resolves once the job is stored. */
  async submit({ job, idempotencyKey = '', label = '' }: Submission): Promise<Run> {
    if (Math.max(idempotencyKey.length, label.length) > MAX_TEXT_CHARACTERS) {
      throw new LabError('input', `a label or an idempotency key has at most ${MAX_TEXT_CHARACTERS} characters`);
    }
    const { store } = this.options;
    const id = createHash('sha256')
      .update(idempotencyKey || randomUUID())
      .digest('hex')
      .slice(0, ID_DIGITS);
    const encodedJob = encodeJob(job);
    if (!store.has(id) && !this.uploads.has(id)) {
      const upload = this.enqueue(id, label, job, encodedJob);
      this.uploads.set(
        id,
        upload.finally(() => this.uploads.delete(id)),
      );
    }
    await this.uploads.get(id);
    if (store.describeJob(id).sha256 !== blobRefOf(encodedJob).sha256) {
      throw new RequestError('conflict', `the idempotency key is that of run ${id}, which has another job`);
    }
    return store.get(id);
  }

  async cancel(id: string): Promise<Run> {
    const { store } = this.options;
    if (!hasEnded(store.get(id))) {
      this.queued = this.queued.filter((other) => other !== id);
      this.active.get(id)?.abort.abort();
      const saved = this.end(id, { state: RunState.CANCELED });
      this.startRuns();
      await saved;
    }
    return store.get(id);
  }

  async delete(id: string): Promise<void> {
    const { store } = this.options;
    // One that was canceled a moment ago may still be writing.
    if (hasEnded(store.get(id))) await this.active.get(id)?.ended;
    await store.delete(id);
  }

  /** Starts no more runs. Those that do not end in time are left queued, for the next controller. */
  async drain(timeMs: number): Promise<void> {
    this.isDraining = true;
    const allEnded = Promise.all([...this.active.values()].map(({ ended }) => ended));
    await Promise.race([allEnded, sleep(timeMs, null, { ref: false })]);
    for (const { abort } of this.active.values()) abort.abort();
    await allEnded;
  }

  private async enqueue(id: string, label: string, job: Job, encodedJob: Uint8Array): Promise<void> {
    const { store, gauge, planner, log, maxQueuedRuns } = this.options;
    if (this.isDraining) throw new LabError('lab', 'the controller is shutting down');
    if (this.queued.length + this.uploads.size >= maxQueuedRuns) {
      throw new RequestError('full', `the lab's queue is full, at ${maxQueuedRuns} runs (HDMI_LAB_MAX_QUEUED_RUNS)`);
    }
    gauge.checkRoomFor(encodedJob.length);
    const nodes = planner(job).nodes.length;
    this.lastSubmittedMs = Math.max(Date.now(), this.lastSubmittedMs + 1);
    await store.create(
      Run.create({ id, label, state: RunState.QUEUED, submittedMs: this.lastSubmittedMs }),
      encodedJob,
      nodes,
    );
    log.info({ runId: id, nodes }, 'queued');
    this.queued.push(id);
    this.startRuns();
  }

  private startRuns(): void {
    for (const id of this.isDraining ? [] : this.queued) {
      if (this.mustStandAside(id)) continue;
      const { nodes } = this.options.store.describeJob(id);
      if (this.active.size > 0 && this.counts.nodes + nodes > this.options.maxActiveNodes) return;
      this.queued = this.queued.filter((other) => other !== id);
      const abort = new AbortController();
      const ended = this.saveQuietly(id, this.execute(id, abort.signal)).then(() => {
        this.active.delete(id);
        this.startRuns();
      });
      this.active.set(id, { nodes, abort, ended });
    }
  }

  /** Such a run waits only for others of its kind, and lets the rest go by. */
  private mustStandAside(id: string): boolean {
    const { store } = this.options;
    const others = [...this.active.keys()].filter((other) => store.has(other));
    const largeBytes = (run: string): number => {
      const { sizeBytes } = store.describeJob(run);
      return sizeBytes > LARGE_JOB_BYTES ? sizeBytes : 0;
    };
    const activeBytes = others.reduce((sum, other) => sum + largeBytes(other), 0);
    if (activeBytes > 0 && largeBytes(id) > 0 && activeBytes + largeBytes(id) > MAX_ACTIVE_JOB_BYTES) return true;
    // Of those that one more crash would fail, one runs at a time, so that only the cause does.
    const isSuspect = (run: string): boolean => interruptionsOf(store.get(run)) === MAX_INTERRUPTIONS - 1;
    return isSuspect(id) && others.some(isSuspect);
  }

  private async execute(id: string, signal: AbortSignal): Promise<void> {
    const { store } = this.options;
    const outcome = await this.produceResult(id, signal).catch((error: unknown): Partial<Run> => {
      const isBadInput = error instanceof LabError && error.code === 'input';
      return {
        state: isBadInput ? RunState.REJECTED : RunState.FAILED,
        error: messageOf(error).slice(0, MAX_ERROR_CHARACTERS),
      };
    });
    if (outcome.state !== RunState.COMPLETED) await store.dropResult(id).catch(() => undefined);
    if (hasEnded(store.get(id))) return;
    if (!signal.aborted) return this.endDurably(id, outcome);
    this.note(id, 'retry', 'the controller was shut down', { state: RunState.QUEUED, progress: 0 });
    await store.save(id);
  }

  private async produceResult(id: string, signal: AbortSignal): Promise<Partial<Run>> {
    const { store, coordinator } = this.options;
    this.note(id, 'started', '', { state: RunState.RUNNING });
    await store.save(id);
    const artifacts: Artifact[] = [];
    const report = await coordinator.runEncoded(await store.readJob(id), {
      runId: id,
      signal,
      onProgress: (progress) => store.update(id, { progress }),
      onArtifact: async (name, bytes) => artifacts.push(await store.putArtifact(id, name, bytes)),
      onEvent: (type, message) => this.note(id, type, message),
    });
    await store.putResult(
      id,
      JSON.stringify(report),
      artifacts.sort((a, b) => (a.name < b.name ? -1 : 1)),
    );
    return { state: RunState.COMPLETED, verdict: report.verdict, digest: report.digest };
  }

  private note(id: string, type: string, message: string, change: Partial<Run> = {}): void {
    const { store, log } = this.options;
    const { events } = store.get(id);
    // A placement that was refused gives way to the next, which keeps the list short.
    const earlier = type === 'placed' && events.at(-1)?.type === type ? events.slice(0, -1) : events;
    store.update(id, { ...change, events: [...earlier, { timeMs: Date.now(), type, message }] });
    if (type === 'retry') this.totals.retries++;
    log[type === 'retry' || type === 'interrupted' ? 'warn' : 'info'](
      { runId: id, detail: message || undefined },
      type,
    );
  }

  /** A client is told of a result only once it is stored. */
  private async endDurably(id: string, outcome: Partial<Run>): Promise<void> {
    const { store } = this.options;
    let stored = outcome;
    if (outcome.state === RunState.COMPLETED) {
      await store.saveAhead(id, { ...outcome, endedMs: Date.now() }).catch((error: unknown) => {
        stored = { state: RunState.FAILED, error: messageOf(error) };
      });
    }
    if (!hasEnded(store.get(id))) await this.end(id, stored);
  }

  private end(id: string, outcome: Partial<Run>): Promise<void> {
    const { store, log } = this.options;
    store.update(id, { ...outcome, endedMs: Date.now() });
    const state = stateName(store.get(id).state);
    this.totals.endedByState[state] = (this.totals.endedByState[state] ?? 0) + 1;
    log.info({ runId: id, verdict: outcome.verdict, error: outcome.error }, state);
    return store.save(id);
  }

  /** The store tries again by itself. */
  private saveQuietly(id: string, saving: Promise<void>): Promise<void> {
    return saving.catch((error: unknown) =>
      this.options.log.error({ runId: id, reason: messageOf(error) }, 'not saved'),
    );
  }
}
