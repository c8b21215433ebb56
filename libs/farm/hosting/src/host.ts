import { LabError, messageOf } from '@hdmi-lab/errors';
import { assignSubject, isId, type Bus, type Logger } from '@hdmi-lab/platform';
import { TICK_MS } from '@hdmi-lab/settings';
import { Assign, AssignReply, type ServiceStatus } from '@hdmi-lab/proto';
import type { Planner } from '@hdmi-lab/streaming';
import { HostedAttempt, type HostContext } from './hosted-attempt';

export type HostLoad = Pick<ServiceStatus, 'nodes' | 'characters' | 'busBytes'>;

export interface HostOptions {
  readonly bus: Bus;
  readonly planner: Planner;
  readonly log: Logger;
  readonly instanceId: string;
  /** Called at each tick, and whenever the number of nodes changes. */
  onLoad(load: HostLoad): void;
  /** Called with what each node's stage gave at its end. */
  onResult(result: unknown): void;
}

export interface Host {
  /** Takes no more work, lets the runs go on for the drain time, and hands back those that are left. */
  drain(): Promise<void>;
}

/** Runs whatever nodes coordinators assign to this replica, taking turns among them. */
export function startHost({ bus, planner, log, instanceId, onLoad, onResult }: HostOptions): Host {
  const attempts = new Set<HostedAttempt>();
  const runnable = new Set<HostedAttempt>();
  const totals = { characters: 0, busBytes: 0 };
  let isTurnDue = false;
  let draining: { ticksLeft: number; done(): void } | undefined;

  const reportLoad = (): void => {
    onLoad({ ...totals, nodes: [...attempts].reduce((sum, { assignment }) => sum + assignment.nodes.length, 0) });
    if (attempts.size === 0) draining?.done();
  };
  const takeTurns = (): void => {
    const due = [...runnable];
    runnable.clear();
    isTurnDue = false;
    for (const attempt of due) attempt.takeTurn();
  };
  const context: HostContext = {
    bus,
    planner,
    log,
    totals,
    onResult,
    schedule(attempt) {
      runnable.add(attempt);
      if (!isTurnDue) setImmediate(takeTurns);
      isTurnDue = true;
    },
    forget(attempt) {
      attempts.delete(attempt);
      reportLoad();
    },
  };

  /** Gives the reason for a refusal, or nothing. */
  const accept = (data: Uint8Array): string => {
    if (draining) return 'it is shutting down';
    try {
      const assignment = Assign.decode(data);
      if (!isId(assignment.attemptId) || assignment.windowBytes === 0) throw new Error('it lacks an id or a window');
      attempts.add(new HostedAttempt(context, assignment));
      reportLoad();
      return '';
    } catch (error) {
      log.warn({ reason: messageOf(error) }, 'ignored a malformed assignment');
      return 'the assignment was malformed';
    }
  };
  const stopAnswering = bus.answer(assignSubject(instanceId), (data) =>
    AssignReply.encode({ refusal: accept(data) }).finish(),
  );

  const timer = setInterval(() => {
    const isOutOfTime = draining !== undefined && --draining.ticksLeft < 0;
    for (const attempt of attempts) {
      if (isOutOfTime) attempt.fail(new LabError('lab', 'it was shut down'));
      else attempt.tick();
    }
    reportLoad();
  }, TICK_MS);

  return {
    async drain() {
      await new Promise<void>((done) => {
        draining = { ticksLeft: bus.timeouts.drainTicks, done };
        reportLoad();
      });
      clearInterval(timer);
      stopAnswering();
    },
  };
}
