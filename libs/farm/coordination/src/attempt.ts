import { randomBytes } from 'node:crypto';
import { LabError, messageOf } from '@hdmi-lab/errors';
import type { NodeResults, Plan } from '@hdmi-lab/dataflow';
import type { Registry } from '@hdmi-lab/fleet';
import { assignSubject, attemptSubjects, type Bus } from '@hdmi-lab/platform';
import { describeTicks, TICK_MS } from '@hdmi-lab/settings';
import { Assign, AssignReply, Failure, Stop } from '@hdmi-lab/proto';
import {
  bytesAt,
  planDigest,
  StreamReceiver,
  StreamSender,
  type ReceivedRecord,
  type StreamContext,
} from '@hdmi-lab/streaming';
import type { Share } from './placement';

/** A fault of the lab, which another attempt may not meet. */
export class AttemptFailure extends Error {
  constructor(
    message: string,
    readonly suspectId?: string,
    /** A replica did not even join, so no work was lost. */
    readonly isRefusal = false,
  ) {
    super(message);
  }
}

export interface AttemptOptions {
  readonly bus: Bus;
  readonly registry: Registry;
  readonly runId: string;
  readonly plan: Plan<unknown>;
  readonly encodedJob: Uint8Array;
  readonly shares: readonly Share[];
  readonly windowBytes: number;
  readonly signal?: AbortSignal;
  onCharacters(characters: number): void;
  /** The replica is held back until this is done. */
  onArtifact(name: string, bytes: Uint8Array): unknown;
}

export interface AttemptResult {
  readonly results: NodeResults;
  readonly busBytes: number;
}

interface Member extends Share {
  readonly commands: StreamSender;
  readonly events: StreamReceiver;
  progress: { characters: number; steps: number; busBytes: number };
  /** What it has yet to be sent, from when it has joined until it has all. */
  unsentJob?: Uint8Array;
  isReady: boolean;
  isReading: boolean;
  /** Its last progress follows its last result. */
  isDone: boolean;
}

/** Progress takes a tick to be reported, so a standstill is not certain any sooner. */
const RELEASE_AFTER_TICKS = 3;
const JOB_PART_BYTES = 512 << 10;

/** Runs a plan once on the given replicas. Rejects with an AttemptFailure where a retry makes sense. */
export function runAttempt(options: AttemptOptions): Promise<AttemptResult> {
  options.signal?.throwIfAborted();
  return new Promise((resolve, reject) => new Attempt(options, resolve, reject).start());
}

class Attempt {
  private readonly id = randomBytes(8).toString('hex');
  private readonly subjects = attemptSubjects(this.id);
  private readonly results = new Map<string, unknown>();
  private readonly closers: (() => void)[] = [];
  private members: Member[] = [];
  private isOver = false;
  private busBytes = 0;
  private stillTicks = 0;

  constructor(
    private readonly options: AttemptOptions,
    private readonly resolve: (result: AttemptResult) => void,
    private readonly reject: (error: unknown) => void,
  ) {}

  start(): void {
    const { bus, shares, signal } = this.options;
    const timer = setInterval(() => this.tick(), TICK_MS);
    const abort = (): void => this.fail(signal?.reason);
    signal?.addEventListener('abort', abort);
    this.closers.push(
      () => clearInterval(timer),
      () => signal?.removeEventListener('abort', abort),
      bus.listen(this.subjects.failure, (data) => this.takeFailure(data)),
    );
    const digest = planDigest(this.options.plan);
    this.members = shares.map((share, index) => this.createMember(share, index));
    this.members.forEach((member, index) => {
      this.assign(member, index, digest).catch((error: unknown) => this.blame(member, messageOf(error), true));
    });
  }

  private createMember(share: Share, index: number): Member {
    const streams: StreamContext = {
      bus: this.options.bus,
      windowBytes: this.options.windowBytes,
      wake: () => {
        this.sendJob(member);
        void this.read(member);
      },
      fail: (error) => this.blame(member, messageOf(error)),
      countBytes: (published) => (this.busBytes += published),
    };
    const member: Member = {
      ...share,
      commands: new StreamSender(streams, this.subjects.commands(index)),
      events: new StreamReceiver(streams, this.subjects.events(index), 'it'),
      progress: { characters: 0, steps: 0, busBytes: 0 },
      isReady: false,
      isReading: false,
      isDone: false,
    };
    this.closers.push(member.commands.close, member.events.close);
    return member;
  }

  private async assign(member: Member, hostIndex: number, planDigest: string): Promise<void> {
    const { bus, runId, windowBytes, encodedJob } = this.options;
    const assignment = { attemptId: this.id, runId, hostIndex, nodes: [...member.nodes], planDigest, windowBytes };
    // A dead replica is found sooner by its silence; this timeout must only outlast a long step.
    const reply = await bus.request(
      assignSubject(member.replica.instanceId),
      Assign.encode(assignment).finish(),
      bus.timeouts.stuckTicks * TICK_MS,
    );
    const { refusal } = AssignReply.decode(reply);
    if (refusal) throw new Error(refusal);
    if (this.isOver) return this.sendStop();
    member.commands.start();
    member.unsentJob = encodedJob;
    this.sendJob(member);
  }

  /** A window at a time, so that a large job is not copied whole for each replica. */
  private sendJob(member: Member): void {
    for (let rest; !this.isOver && !member.commands.isFull && (rest = member.unsentJob);) {
      const part = rest.subarray(0, JOB_PART_BYTES);
      const isLast = part.length === rest.length;
      member.unsentJob = isLast ? undefined : rest.subarray(part.length);
      member.commands.send((put) => ({
        $case: isLast ? 'job' : 'jobPart',
        value: put(part) ?? { offset: 0, length: 0 },
      }));
    }
  }

  private async read(member: Member): Promise<void> {
    if (member.isReading) return;
    member.isReading = true;
    try {
      for (let event; !this.isOver && (event = member.events.take());) await this.takeEvent(member, event);
    } catch (error) {
      this.blame(member, messageOf(error));
    }
    member.isReading = false;
  }

  private async takeEvent(member: Member, { body, bulk }: ReceivedRecord): Promise<void> {
    const { plan, onArtifact, onCharacters } = this.options;
    switch (body.$case) {
      case 'ready':
        member.isReady = true;
        if (this.members.every(({ isReady }) => isReady)) this.command('start');
        return;
      case 'artifact': {
        const bytes = bytesAt(bulk, body.value.content).slice();
        this.stillTicks = 0;
        return this.callHook(() => onArtifact(body.value.name, bytes));
      }
      case 'result': {
        const json = new TextDecoder().decode(bytesAt(bulk, body.value.json));
        return void this.results.set(plan.nodes[body.value.node].id, json === '' ? undefined : JSON.parse(json));
      }
      case 'progress':
        if (body.value.steps > member.progress.steps) this.stillTicks = 0;
        member.progress = body.value;
        member.isDone = member.nodes.every((node) => this.results.has(plan.nodes[node].id));
        await this.callHook(() => onCharacters(this.total('characters')));
        if (this.members.every(({ isDone }) => isDone) && this.end()) {
          this.resolve({ results: this.results, busBytes: this.busBytes + this.total('busBytes') });
        }
        return;
      default:
        throw new Error(`a ${body.$case} record came in place of an event`);
    }
  }

  /** What a hook throws is the caller's own error, and no reason for a retry. */
  private async callHook(hook: () => unknown): Promise<void> {
    try {
      await hook();
    } catch (error) {
      this.fail(error);
    }
  }

  private takeFailure(data: Uint8Array): void {
    try {
      const { hostIndex, message, badInput } = Failure.decode(data);
      if (message === '') throw new Error('no reason');
      if (badInput) this.fail(new LabError('input', message));
      else this.blame(this.members[hostIndex], message);
    } catch {
      this.fail(new AttemptFailure('a malformed message reached the coordinator'));
    }
  }

  private tick(): void {
    const { bus, registry } = this.options;
    const { silenceTicks, stuckTicks } = bus.timeouts;
    if (!bus.isConnected) return this.fail(new AttemptFailure('the connection to the broker (nats) was lost'));
    const busy = this.members.filter(({ replica }) => registry.get(replica.instanceId)?.busyMs);
    for (const member of this.members) {
      member.commands.tick({ keepAlive: true });
      if (!busy.includes(member)) member.events.quietTicks++;
    }
    const silent = this.members.filter(({ events }) => events.quietTicks > silenceTicks);
    if (silent.length > 0) {
      const isAll = this.members.length > 1 && this.members.every(({ events }) => events.quietTicks > silenceTicks / 2);
      const reason = `it has been silent for ${describeTicks(silenceTicks)}`;
      return isAll
        ? this.fail(new AttemptFailure(`the broker (nats) failed: ${reason}`))
        : this.blame(silent[0], reason);
    }
    // A service with a stuck stage ends itself first; this is for a standstill that nobody owns up to.
    if (++this.stillTicks > stuckTicks + 2 * silenceTicks) {
      const laggard = busy[0] ?? this.members.find(({ isDone }) => !isDone);
      return this.blame(laggard, `the run has stood still for ${describeTicks(this.stillTicks)}`);
    }
    const areAllIdle =
      busy.length === 0 && this.members.every(({ isReady, events }) => isReady && events.quietTicks <= 2);
    if (areAllIdle && this.stillTicks % RELEASE_AFTER_TICKS === 0) this.command('release');
  }

  private total(field: 'characters' | 'busBytes'): number {
    return this.members.reduce((sum, { progress }) => sum + progress[field], 0);
  }

  private command($case: 'start' | 'release'): void {
    for (const { commands } of this.members) commands.send(() => ({ $case, value: {} }));
  }

  private blame({ replica }: Member, reason: string, isRefusal = false): void {
    const message = `the ${replica.service} service (${replica.instanceId} on ${replica.hostname}) failed: ${reason}`;
    this.fail(new AttemptFailure(message, replica.instanceId, isRefusal));
  }

  private fail(error: unknown): void {
    if (this.end()) this.reject(error);
  }

  /** False if it had ended already. */
  private end(): boolean {
    if (this.isOver) return false;
    this.isOver = true;
    for (const close of this.closers) close();
    this.sendStop();
    return true;
  }

  private sendStop(): void {
    this.options.bus.publish(this.subjects.stop, Stop.encode({ attemptId: this.id }).finish());
  }
}
