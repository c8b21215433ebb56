import { setTimeout as sleep } from 'node:timers/promises';
import { LabError, messageOf } from '@hdmi-lab/errors';
import type { NatsBus } from '@hdmi-lab/nats';
import { numberSetting, TICK_MS, type Environment } from '@hdmi-lab/settings';
import { RequestError } from '@hdmi-lab/platform';
import { jetstreamManager, type JetStreamManager } from '@nats-io/jetstream';

/** One process's use of JetStream. It uses nothing that a 2.9 server lacks or silently ignores. */
export interface Session {
  readonly bus: NatsBus;
  readonly manager: JetStreamManager;
  /** How many brokers of a cluster hold each stream. */
  readonly replicas: number;
  /** How many calls have failed, each try counted. */
  readonly failures: number;
  /** Repeats a call that is safe to repeat, until patience runs out. */
  insist<T>(call: () => Promise<T>): Promise<T>;
  /** Makes a stream if it is missing. One that is there keeps what its operator has set, and gains replicas. */
  ensureStream(name: string, create: () => Promise<unknown>): Promise<void>;
}

const MAX_REPLICAS = 5;
const FULL = /insufficient (storage )?resources|resource limits exceeded|maximum bytes exceeded|no space left/i;
/** A broker whose disk has filled turns JetStream off. */
const OFF = /not enabled|no responders|lease|timeout|503/i;

/** The RequestError or LabError that says why a call failed. */
export function explainFailure(cause: unknown): Error {
  if (cause instanceof LabError || cause instanceof RequestError) return cause;
  const reason = messageOf(cause);
  if (FULL.test(reason)) return storeIsFull(reason);
  const hint = OFF.test(reason) ? '. If its disk is full, make room there and restart it' : '';
  return new LabError('lab', `the store in the broker (nats) failed: ${reason}${hint}`, { cause });
}

export function storeIsFull(detail: string): RequestError {
  const remedy = '"hdmi-lab remove" frees what has ended, or give the broker more disk';
  return new RequestError('full', `the store in the broker (nats) is full (${detail}); ${remedy}`);
}

/** `mayAct` holds every call back while it is false. */
export async function openSession(bus: NatsBus, env: Environment, mayAct = (): boolean => true): Promise<Session> {
  const replicas = numberSetting(env, 'NATS_REPLICAS', 1);
  if (!Number.isInteger(replicas) || replicas > MAX_REPLICAS)
    throw new LabError('input', `HDMI_LAB_NATS_REPLICAS: expected 1 to ${MAX_REPLICAS}, not ${replicas}`);
  const { patienceTicks, silenceTicks } = bus.timeouts;

  let failures = 0;

  async function insist<T>(call: () => Promise<T>): Promise<T> {
    const deadline = Date.now() + patienceTicks * TICK_MS;
    for (;;) {
      try {
        if (!bus.isConnected) throw new Error('no connection');
        if (!mayAct()) throw new Error("the controller's lease could not be renewed");
        return await call();
      } catch (cause) {
        failures++;
        const error = explainFailure(cause);
        if (error instanceof RequestError || Date.now() > deadline || bus.isClosed) throw error;
        await sleep(TICK_MS);
      }
    }
  }

  // A request to a broker that has just died gets no answer, and must be given up well within a lease.
  const timeout = (silenceTicks * TICK_MS) / 2;
  const manager = await jetstreamManager(bus.connection, { timeout, checkAPI: false });
  const { streams } = manager;
  return {
    ...{ bus, manager, replicas, insist },
    get failures() {
      return failures;
    },
    ensureStream: (name, create) =>
      insist(async () => {
        const found = await streams
          .info(name)
          .catch((error: unknown) => (isNotFound(error) ? undefined : Promise.reject(error)));
        if (!found) await create().then(() => streams.info(name));
        else if (found.config.num_replicas < replicas)
          await streams.update(name, { ...found.config, num_replicas: replicas });
      }),
  };
}

export function isNotFound(error: unknown): boolean {
  return /(stream|consumer) not found/i.test(messageOf(error));
}
