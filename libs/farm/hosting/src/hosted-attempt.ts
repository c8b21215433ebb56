import { LabError, messageOf } from '@hdmi-lab/errors';
import { attemptSubjects, type AttemptSubjects, type Bus, type Logger } from '@hdmi-lab/platform';
import { describeTicks } from '@hdmi-lab/settings';
import { decodeJob, Failure, Stop, type Assign } from '@hdmi-lab/proto';
import {
  bytesAt,
  planDigest,
  StreamReceiver,
  StreamSender,
  type Planner,
  type ReceivedRecord,
  type StreamContext,
} from '@hdmi-lab/streaming';
import { HostedNode } from './hosted-node';

/** What the attempts on one replica share. */
export interface HostContext {
  readonly bus: Bus;
  readonly planner: Planner;
  readonly log: Logger;
  readonly totals: { characters: number; busBytes: number };
  /** Asks for `takeTurn` to be called soon. */
  schedule(attempt: HostedAttempt): void;
  forget(attempt: HostedAttempt): void;
  onResult(result: unknown): void;
}

const MAX_FAILURE_CHARACTERS = 4000;
/** Each message wakes two processes, so sound and other small batches wait this long for company. */
const FLUSH_AFTER_MS = 20;

/** One replica's share of an attempt at a run. It lasts until the coordinator stops it or falls silent. */
export class HostedAttempt {
  private readonly log: Logger;
  private readonly subjects: AttemptSubjects;
  private readonly streams: StreamContext;
  private readonly commands: StreamReceiver;
  private readonly events: StreamSender;
  private readonly closers: (() => void)[];
  private nodes: HostedNode[] = [];
  private readonly jobParts: Uint8Array[] = [];
  private state: 'preparing' | 'running' | 'done' | 'closed' = 'preparing';
  private flushTimer?: NodeJS.Timeout;
  private busBytes = 0;
  private reportedCharacters = 0;

  constructor(
    private readonly host: HostContext,
    readonly assignment: Assign,
  ) {
    const { attemptId, runId, hostIndex, windowBytes } = assignment;
    this.log = host.log.child({ runId, attemptId });
    this.subjects = attemptSubjects(attemptId);
    this.streams = {
      bus: host.bus,
      windowBytes,
      wake: () => host.schedule(this),
      fail: (error) => this.fail(error),
      countBytes: (published) => {
        this.busBytes += published;
        host.totals.busBytes += published;
      },
    };
    this.commands = new StreamReceiver(this.streams, this.subjects.commands(hostIndex), 'the coordinator');
    this.events = new StreamSender(this.streams, this.subjects.events(hostIndex));
    this.events.start();
    const stopListening = host.bus.listen(this.subjects.stop, (data) =>
      this.guarded(() => Stop.decode(data).attemptId === attemptId && this.close()),
    );
    this.closers = [this.commands.close, this.events.close, stopListening];
    this.log.info({ nodes: assignment.nodes.length }, 'joined a run');
  }

  takeTurn(): void {
    this.guarded(() => {
      for (let command; (command = this.commands.take());) this.obey(command);
      if (this.state !== 'running') return;
      let hasMore = false;
      for (const node of this.nodes) hasMore = node.takeTurn() || hasMore;
      if (this.nodes.every((node) => node.isDone)) {
        this.state = 'done';
        this.reportProgress();
      }
      this.events.flush();
      this.flushTimer ??= setTimeout(() => this.flushNodes(), FLUSH_AFTER_MS);
      if (hasMore) this.host.schedule(this);
    });
  }

  tick(): void {
    this.guarded(() => {
      const { patienceTicks } = this.host.bus.timeouts;
      if (++this.commands.quietTicks > patienceTicks) {
        throw new LabError('lab', `heard nothing from the coordinator for ${describeTicks(patienceTicks)}`);
      }
      if (this.state === 'running' && !this.events.isFull) this.reportProgress();
      this.events.tick({ keepAlive: true });
      for (const node of this.nodes) node.tick();
    });
  }

  fail(error: unknown): void {
    if (this.state === 'closed') return;
    const badInput = error instanceof LabError && error.code === 'input';
    const message = messageOf(error).slice(0, MAX_FAILURE_CHARACTERS);
    this.log.warn({ err: error }, 'gave up a run');
    const failure = Failure.encode({ hostIndex: this.assignment.hostIndex, message, badInput }).finish();
    this.host.bus.publish(this.subjects.failure, failure);
    this.close();
  }

  private flushNodes(): void {
    this.flushTimer = undefined;
    this.guarded(() => this.nodes.forEach((node) => node.flush()));
  }

  private guarded(action: () => unknown): void {
    try {
      if (this.state !== 'closed') action();
    } catch (error) {
      this.fail(error);
    }
  }

  private obey({ body, bulk }: ReceivedRecord): void {
    switch (body.$case) {
      case 'jobPart':
        return void this.jobParts.push(bytesAt(bulk, body.value).slice());
      case 'job':
        return this.prepare(Buffer.concat([...this.jobParts.splice(0), bytesAt(bulk, body.value)]));
      case 'start':
        this.state = 'running';
        return this.nodes.forEach((node) => node.start());
      case 'release':
        return this.nodes.forEach((node) => node.release());
      default:
        throw new Error(`a ${body.$case} record came in place of a command`);
    }
  }

  private prepare(job: Uint8Array): void {
    const plan = this.host.planner(decodeJob(job));
    if (planDigest(plan) !== this.assignment.planDigest) {
      throw new LabError('lab', 'it plans the job differently: every part of a lab must be of one build');
    }
    const { subjects, streams, events } = this;
    const onClose = (close: () => void): void => void this.closers.push(close);
    this.nodes = this.assignment.nodes.map(
      (index) => new HostedNode(index, { plan, subjects, streams, events, onClose, onResult: this.host.onResult }),
    );
    // The broker takes a connection's commands in order, so the nodes' subscriptions stand before this is passed on.
    events.send(() => ({ $case: 'ready', value: {} }));
  }

  private reportProgress(): void {
    const characters = this.nodes.reduce((sum, node) => sum + node.characters, 0);
    const steps = this.nodes.reduce((sum, node) => sum + node.steps, 0);
    this.host.totals.characters += characters - this.reportedCharacters;
    this.reportedCharacters = characters;
    this.events.send(() => ({ $case: 'progress', value: { characters, steps, busBytes: this.busBytes } }));
  }

  private close(): void {
    this.log.info({ finished: this.state === 'done', busBytes: this.busBytes }, 'left a run');
    this.state = 'closed';
    for (const close of this.closers) close();
    this.nodes = [];
    this.host.forget(this);
  }
}
