import { setTimeout as sleep } from 'node:timers/promises';
import * as grpc from '@grpc/grpc-js';
import { LabError } from '@hdmi-lab/errors';
import { formatAddress, numberSetting, parseAddress, textSetting } from '@hdmi-lab/settings';
import { checkToken } from './access';
import { authoritiesOf, openChannel, type Trust } from './channel';
import { toGrpcMethod, type AnswerOf, type Method, type RequestOf, type Service } from './definitions';

export interface LabOptions extends Trust {
  /** HDMI_LAB_TOKEN, unless given. */
  readonly token?: string;
}

/** A call's failure, worded for the user. */
export class CallError extends LabError {
  constructor(
    readonly status: grpc.status,
    message: string,
  ) {
    super(USER_MISTAKES.has(status) ? 'input' : 'lab', message);
  }
}

export interface CallOptions {
  readonly signal?: AbortSignal;
  /** The deadline of a single call, or the longest wait for a stream's next response. */
  readonly timeoutMs?: number;
}

export type Client<S extends Service> = {
  readonly [Name in keyof S['methods']]: (
    request: Partial<RequestOf<S['methods'][Name]>>,
    options?: CallOptions,
  ) => AnswerOf<S['methods'][Name]>;
};

export interface LabConnection {
  client<S extends Service>(service: S): Client<S>;
  /**
   * Repeats calls that are safe to repeat while the controller is away, for HDMI_LAB_PATIENCE_SECONDS since it last
   * answered. A lab that has never answered is not waited for.
   */
  insist<T>(calls: () => Promise<T>, signal?: AbortSignal): Promise<T>;
  close(): void;
}

const { INVALID_ARGUMENT, NOT_FOUND, ALREADY_EXISTS, FAILED_PRECONDITION, UNAUTHENTICATED } = grpc.status;
const { UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED, INTERNAL } = grpc.status;
const USER_MISTAKES = new Set([INVALID_ARGUMENT, NOT_FOUND, ALREADY_EXISTS, FAILED_PRECONDITION, UNAUTHENTICATED]);
/** A server that shuts down in the middle of a call gives the last two. */
const PASSING_FAULTS = new Set([UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED, INTERNAL]);
const RETRY_DELAY_MS = 250;

/** `addresses` is HOST:PORT, or several with commas between, for a lab with several controllers. */
export function connectToLab(addresses: string, options: LabOptions = {}): LabConnection {
  const all = addresses.split(',').map((text) => parseAddress(text, 'the address of the lab'));
  const where = all.map(formatAddress).join(', ');
  const patienceMs = numberSetting(process.env, 'PATIENCE_SECONDS', 30) * 1000;
  const quietMs = numberSetting(process.env, 'SILENCE_SECONDS', 10) * 1000;
  const token = checkToken(options.token?.trim() || textSetting(process.env, 'TOKEN'));
  const metadata = new grpc.Metadata();
  if (token !== undefined) metadata.set('authorization', `Bearer ${token}`);
  const authorities = authoritiesOf(options);
  let [turn, isClosed] = [0, false];
  let channel = openChannel(all[0], authorities);
  let lastAnswerMs: number | undefined;

  /** A connection that has gone quiet may be half open, so the next call gets a new one, to the next controller. */
  function replace(failed: grpc.Client): void {
    if (failed !== channel || isClosed) return;
    channel = openChannel(all[++turn % all.length], authorities);
    // Calls that are under way on it run to their end.
    failed.close();
  }

  function explain(error: unknown): CallError {
    const { code, details } = error as grpc.ServiceError;
    if (code === UNAUTHENTICATED) return new CallError(code, `${where}: ${details}; set HDMI_LAB_TOKEN or --token`);
    if (USER_MISTAKES.has(code)) return new CallError(code, details);
    if (!/^No connection established|^Name resolution failed/.test(details)) {
      return new CallError(code, `the controller at ${where}: ${details}`);
    }
    const cause = details.replace(/^.*Last error: (Error: )?|\.? Resolution note:.*$/gs, '');
    const hint = lastAnswerMs === undefined ? ' Is a lab up there, and does it use TLS if and only if you do?' : '';
    return new CallError(code, `cannot reach the controller at ${where}: ${cause}.${hint}`);
  }

  async function* call(
    service: Service,
    method: Method,
    request: unknown,
    options: CallOptions = {},
  ): AsyncIterable<unknown> {
    const { signal, timeoutMs = method.name.startsWith('Watch') ? Math.min(patienceMs, quietMs) : patienceMs } =
      options;
    const used = channel;
    signal?.throwIfAborted();
    const { path, requestSerialize, responseDeserialize } = toGrpcMethod(service, method);
    const deadline = method.responseStream ? Infinity : Date.now() + timeoutMs;
    // On the wire, a single response is a stream of one.
    const stream = used.makeServerStreamRequest(path, requestSerialize, responseDeserialize, request, metadata, {
      deadline,
    });
    let isSilent = false;
    const cancel = (): void => stream.cancel();
    const watchdog = setTimeout(() => {
      isSilent = true;
      cancel();
    }, timeoutMs);
    signal?.addEventListener('abort', cancel);
    try {
      for await (const response of stream.on('error', () => undefined)) {
        lastAnswerMs = Date.now();
        yield response;
        watchdog.refresh();
      }
    } catch (error) {
      signal?.throwIfAborted();
      const isLate = isSilent || (error as grpc.ServiceError).code === DEADLINE_EXCEEDED;
      if (isLate || (error as grpc.ServiceError).code === UNAVAILABLE) replace(used);
      throw explain(isLate ? { code: DEADLINE_EXCEEDED, details: `no answer in ${timeoutMs / 1000} s` } : error);
    } finally {
      clearTimeout(watchdog);
      signal?.removeEventListener('abort', cancel);
      cancel();
    }
  }

  /** Each controller is asked in turn, until one answers. */
  async function only(ask: () => AsyncIterable<unknown>, isRepeatable: boolean): Promise<unknown> {
    for (let tries = 1; ; tries++) {
      try {
        let last;
        for await (const response of ask()) last = response;
        return last;
      } catch (error) {
        if (tries >= all.length || !isRepeatable || !(error instanceof CallError && PASSING_FAULTS.has(error.status)))
          throw error;
      }
    }
  }

  return {
    client<S extends Service>(service: S) {
      const entries = Object.entries(service.methods).map(([name, method]) => [
        name,
        (request: unknown, options?: CallOptions) => {
          const ask = (): AsyncIterable<unknown> => call(service, method, request, options);
          return method.responseStream ? ask() : only(ask, !method.name.startsWith('Submit'));
        },
      ]);
      return Object.fromEntries(entries) as Client<S>;
    },
    async insist(calls, signal) {
      const startMs = Date.now();
      // A watch may go on for hours before it breaks; anything else that keeps breaking is given up.
      for (let sinceMs = startMs, triedMs = startMs; ; triedMs = Date.now()) {
        try {
          return await calls();
        } catch (error) {
          if (!(error instanceof CallError && PASSING_FAULTS.has(error.status)) || lastAnswerMs === undefined)
            throw error;
          if (lastAnswerMs - triedMs > 2 * RETRY_DELAY_MS) sinceMs = lastAnswerMs;
          if (Date.now() - sinceMs > patienceMs) throw error;
          await sleep(RETRY_DELAY_MS);
          signal?.throwIfAborted();
        }
      }
    },
    close() {
      isClosed = true;
      channel.close();
    },
  };
}
