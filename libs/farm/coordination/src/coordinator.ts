import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { LabError } from '@hdmi-lab/errors';
import type { Job, Plan, RunHooks } from '@hdmi-lab/dataflow';
import type { Registry } from '@hdmi-lab/fleet';
import { createTurns, type Bus } from '@hdmi-lab/platform';
import { describeTicks, TICK_MS } from '@hdmi-lab/settings';
import { decodeJob, encodeJob } from '@hdmi-lab/proto';
import type { Planner } from '@hdmi-lab/streaming';
import { AttemptFailure, runAttempt, type AttemptOptions, type AttemptResult } from './attempt';
import { describeMissing, place, type Share } from './placement';

export interface BusRunHooks extends RunHooks {
  /** Names the run in the services' logs. */
  readonly runId?: string;
  /** As in RunHooks. If it gives a promise, the run goes no faster than those are kept. */
  onArtifact?(name: string, bytes: Uint8Array): unknown;
  /** Tells of each placement, and of each fault of the lab that leads to a retry. */
  onEvent?(type: 'placed' | 'retry', message: string): void;
  /** The payload bytes that the successful attempt published: batches, credits, job, artifacts and results. */
  onBusBytes?(bytes: number): void;
}

/** Runs jobs on the services of a bus, any number at once. */
export interface Coordinator<Result> {
  run(job: Job, hooks?: BusRunHooks): Promise<Result>;
  /** The same for a job in its stored form, which saves a copy of its files. */
  runEncoded(encodedJob: Uint8Array, hooks?: BusRunHooks): Promise<Result>;
}

const MAX_ATTEMPTS = 3;
/** The windows shrink as more nodes run, so that what is in flight stays well under what a broker will hold. */
const WINDOW_BYTES = { inAll: 48 << 20, min: 256 << 10, max: 2 << 20 };

export function createCoordinator<Result>(bus: Bus, registry: Registry, planner: Planner<Result>): Coordinator<Result> {
  const running = new Set<readonly Share[]>();
  /** A run that ends a service fails all that share it. Last attempts take turns, so that only that run fails for good. */
  const lastAttempts = createTurns();

  /** Resolves with the function that ends the turn. */
  function awaitLastTurn(signal?: AbortSignal): Promise<() => void> {
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal?.reason);
      if (signal?.aborted) return abort();
      signal?.addEventListener('abort', abort);
      void lastAttempts(async () => {
        signal?.removeEventListener('abort', abort);
        if (!signal?.aborted) await new Promise<void>((endTurn) => resolve(endTurn));
      });
    });
  }

  async function attemptOn(
    shares: Share[],
    options: Omit<AttemptOptions, 'shares' | 'windowBytes'>,
  ): Promise<AttemptResult> {
    running.add(shares);
    try {
      const nodes = [...running].flat().reduce((sum, share) => sum + share.nodes.length, 0);
      const windowBytes = Math.floor(
        Math.min(WINDOW_BYTES.max, Math.max(WINDOW_BYTES.min, WINDOW_BYTES.inAll / nodes)),
      );
      return await runAttempt({ ...options, shares, windowBytes });
    } finally {
      running.delete(shares);
    }
  }

  async function runPlan(
    plan: Plan<Result>,
    encodedJob: Uint8Array,
    hooks: BusRunHooks,
    beforeLastAttempt: () => Promise<unknown>,
  ): Promise<AttemptResult> {
    const { signal, runId = randomBytes(8).toString('hex') } = hooks;
    const options = { bus, registry, runId, plan, encodedJob, signal, ...relayTo(hooks, plan) };
    const suspects = new Set<string>();
    const faults: string[] = [];
    for (let waitedTicks = 0; ; waitedTicks++) {
      signal?.throwIfAborted();
      let obstacle = bus.isConnected
        ? describeMissing(plan.nodes, registry.list())
        : 'no connection to the broker (nats)';
      if (obstacle === undefined) {
        const shares = place(plan.nodes, { replicas: registry.list(), placed: [...running].flat(), suspects });
        try {
          hooks.onEvent?.(
            'placed',
            shares.map(({ replica, nodes }) => `${nodes.length} on ${replica.instanceId}`).join(', '),
          );
          return await attemptOn(shares, options);
        } catch (error) {
          if (!(error instanceof AttemptFailure)) throw error;
          obstacle = error.message;
          if (error.suspectId) suspects.add(error.suspectId);
          if (error.suspectId && error.isRefusal) {
            registry.forget(error.suspectId);
          } else {
            if (faults.push(obstacle) === MAX_ATTEMPTS) {
              throw new LabError(
                'lab',
                `gave up after ${MAX_ATTEMPTS} attempts: ${[...new Set(faults)].join('; then ')}`,
              );
            }
            hooks.onEvent?.('retry', obstacle);
            if (faults.length === MAX_ATTEMPTS - 1) await beforeLastAttempt();
            waitedTicks = 0;
          }
        }
      }
      if (waitedTicks >= bus.timeouts.patienceTicks) {
        throw new LabError(
          'lab',
          [...faults, `${obstacle}, after waiting ${describeTicks(waitedTicks)}`].join('; then '),
        );
      }
      await sleep(TICK_MS);
    }
  }

  async function run(job: Job, encodedJob: Uint8Array, hooks: BusRunHooks = {}): Promise<Result> {
    const plan = planner(job);
    let endTurn: (() => void) | undefined;
    const takeTurn = async (): Promise<unknown> => (endTurn = await awaitLastTurn(hooks.signal));
    const { results, busBytes } = await runPlan(plan, encodedJob, hooks, takeTurn).finally(() => endTurn?.());
    hooks.onProgress?.(1);
    hooks.onBusBytes?.(busBytes);
    return plan.assemble(results);
  }

  return {
    run: async (job, hooks) => run(job, encodeJob(job), hooks),
    runEncoded: async (encodedJob, hooks) => run(decodeJob(encodedJob), encodedJob, hooks),
  };
}

/** Hides retries from the hooks: progress never goes back, and an artifact, being deterministic, comes once. */
function relayTo(hooks: BusRunHooks, plan: Plan<unknown>): Pick<AttemptOptions, 'onCharacters' | 'onArtifact'> {
  const totalCharacters = plan.nodes.reduce((sum, node) => sum + node.characters, 0);
  const artifacts = new Map<string, unknown>();
  let mostCharacters = 0;
  return {
    onCharacters(characters) {
      if (characters <= mostCharacters) return;
      mostCharacters = characters;
      hooks.onProgress?.(Math.min(1, characters / totalCharacters));
    },
    onArtifact(name, bytes) {
      if (!artifacts.has(name)) artifacts.set(name, hooks.onArtifact?.(name, bytes));
      return artifacts.get(name);
    },
  };
}
