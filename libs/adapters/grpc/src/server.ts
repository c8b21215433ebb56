import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import * as grpc from '@grpc/grpc-js';
import type { ServiceDefinition } from '@grpc/proto-loader';
import { LabError, messageOf } from '@hdmi-lab/errors';
import { DamagedBlobError, RequestError, type Logger, type Refusal } from '@hdmi-lab/platform';
import { formatAddress, type Address } from '@hdmi-lab/settings';
import { fileDescriptors, MAX_JOB_BYTES } from '@hdmi-lab/proto';
import { isAuthorized, type Access } from './access';
import { toGrpcMethod, type AnswerOf, type RequestOf, type Service } from './definitions';
import { admitLargeRequestsInTurn } from './upload-gate';

/** `signal` aborts when the client cancels, or its deadline passes. What a handler throws becomes a status. */
export type Handlers<S extends Service> = {
  readonly [Name in keyof S['methods']]: (
    request: RequestOf<S['methods'][Name]>,
    signal: AbortSignal,
  ) => AnswerOf<S['methods'][Name]>;
};

type AnyHandler = (request: unknown, signal: AbortSignal) => Promise<unknown> & AsyncIterable<unknown>;

export interface Implementation {
  readonly service: Service;
  readonly handlers: Readonly<Record<string, AnyHandler>>;
}

export function implement<S extends Service>(service: S, handlers: Handlers<S>): Implementation {
  return { service, handlers: handlers as unknown as Implementation['handlers'] };
}

export interface ApiServer {
  readonly address: Address;
  close(): Promise<void>;
}

export interface ApiOptions extends Access {
  readonly implementations: readonly Implementation[];
  readonly log: Logger;
  isHealthy(): boolean;
}

const STATUS_BY_REFUSAL: Readonly<Record<Refusal, grpc.status>> = {
  'not-found': grpc.status.NOT_FOUND,
  conflict: grpc.status.ALREADY_EXISTS,
  full: grpc.status.RESOURCE_EXHAUSTED,
  'not-completed': grpc.status.FAILED_PRECONDITION,
};
const HEALTH_SERVICE = 'grpc.health.v1.Health';
const HEALTH_POLL_MS = 250;
/** A status travels in a header, and clients take about 8 KiB of those. There, a byte may take three. */
const MAX_DETAILS_BYTES = 2000;
/** Room for the fields around a job. */
const ENVELOPE_BYTES = 1 << 20;
/** Time for the last answers to leave. Watches never end by themselves, so they are cut and taken up again. */
const CLOSE_WAIT_MS = 1000;
/** A client whose run has just ended comes back for the result, so the server stays while calls follow each other. */
const LINGER_MS = { afterCall: 1000, atMost: 5000 };

/** Serves the implementations, with standard health checks and reflection. All but health checks need the token. */
export async function startApiServer(options: ApiOptions): Promise<ApiServer> {
  const { address, token, tls, implementations, log, isHealthy } = options;
  const server = new grpc.Server({
    'grpc.max_receive_message_length': MAX_JOB_BYTES + ENVELOPE_BYTES,
    interceptors: [admitLargeRequestsInTurn(), requireToken(token)],
  });
  let lastCallMs = 0;
  const onCallEnded = (): void => void (lastCallMs = Date.now());
  for (const implementation of implementations) register(server, implementation, log, onCallEnded);
  const stopHealth = await addStandardServices(server, implementations, isHealthy);
  try {
    const credentials = tls
      ? grpc.ServerCredentials.createSsl(null, [{ cert_chain: tls.cert, private_key: tls.key }])
      : grpc.ServerCredentials.createInsecure();
    const port = await promisify(server.bindAsync.bind(server))(formatAddress(address), credentials);
    return {
      address: { ...address, port },
      async close() {
        const deadlineMs = Date.now() + LINGER_MS.atMost;
        do await sleep(HEALTH_POLL_MS);
        while (Date.now() < Math.min(deadlineMs, lastCallMs + LINGER_MS.afterCall));
        stopHealth();
        await Promise.race([new Promise((done) => server.tryShutdown(done)), sleep(CLOSE_WAIT_MS)]);
        server.forceShutdown();
      },
    };
  } catch (error) {
    stopHealth();
    const reason = /EADDRINUSE/.test(messageOf(error)) ? 'the port is in use' : messageOf(error);
    throw new LabError('input', `cannot listen on ${formatAddress(address)}: ${reason}`);
  }
}

/** Refuses a call on its headers, before any of its body is kept. */
function requireToken(token: string | undefined): grpc.ServerInterceptor {
  return ({ path }, call) =>
    new grpc.ServerInterceptingCall(call, {
      start: (listen) =>
        listen({
          onReceiveMetadata(metadata, next) {
            const header = metadata.get('authorization')[0]?.toString();
            if (path.startsWith(`/${HEALTH_SERVICE}/`) || isAuthorized(header, token)) return next(metadata);
            const details = header === undefined ? 'this lab needs its token' : 'the token is wrong';
            call.sendStatus({ code: grpc.status.UNAUTHENTICATED, details });
          },
        }),
    });
}

function register(
  server: grpc.Server,
  { service, handlers }: Implementation,
  log: Logger,
  onCallEnded: () => void,
): void {
  for (const [name, method] of Object.entries(service.methods)) {
    const handle = async (
      call: grpc.ServerWritableStream<unknown, unknown>,
      reply?: grpc.sendUnaryData<unknown>,
    ): Promise<void> => {
      const canceled = new AbortController();
      const { signal } = canceled;
      call.once('cancelled', () => canceled.abort());
      try {
        const answer = handlers[name](call.request, signal);
        if (reply) return reply(null, await answer);
        for await (const response of answer) if (!call.write(response)) await once(call, 'drain', { signal });
        call.end();
      } catch (error) {
        if (signal.aborted) return;
        const status = { code: statusOf(error), details: detailsOf(error) };
        if (status.code === grpc.status.INTERNAL) log.error({ err: error, method: method.name }, 'a call failed');
        if (reply) reply(status);
        else call.emit('error', status);
      } finally {
        onCallEnded();
      }
    };
    server.addService({ [name]: toGrpcMethod(service, method) }, { [name]: handle as grpc.UntypedHandleCall });
  }
}

/** By way of UTF-8, since grpc-js ends the process on half a surrogate pair. */
function detailsOf(error: unknown): string {
  return Buffer.from(messageOf(error)).toString('utf8', 0, MAX_DETAILS_BYTES);
}

function statusOf(error: unknown): grpc.status {
  if (error instanceof RequestError) return STATUS_BY_REFUSAL[error.refusal];
  if (error instanceof DamagedBlobError) return grpc.status.DATA_LOSS;
  if (!(error instanceof LabError)) return grpc.status.INTERNAL;
  return error.code === 'input' ? grpc.status.INVALID_ARGUMENT : grpc.status.UNAVAILABLE;
}

/** Gives the function that stops the health checks' timer. */
async function addStandardServices(
  server: grpc.Server,
  implementations: readonly Implementation[],
  isHealthy: () => boolean,
): Promise<() => void> {
  // These are slow to load, and clients share this lib.
  const [{ ReflectionService }, health] = await Promise.all([import('@grpc/reflection'), import('grpc-health-check')]);
  const names = implementations.map(({ service }) => service.fullName);
  // The files as buf compiled them. proto-loader's own rendering of them loses imports, maps and `optional`.
  const files = { fileDescriptorProtos: fileDescriptors() } as unknown as ServiceDefinition;
  new ReflectionService({ files }, { services: [...names, HEALTH_SERVICE] }).addToServer(server);

  const checks = new health.HealthImplementation();
  checks.addToServer(server);
  let wasHealthy: boolean | undefined;
  const update = (): void => {
    if (wasHealthy === isHealthy()) return;
    wasHealthy = isHealthy();
    for (const name of ['', ...names]) checks.setStatus(name, wasHealthy ? 'SERVING' : 'NOT_SERVING');
  };
  update();
  const timer = setInterval(update, HEALTH_POLL_MS);
  return () => clearInterval(timer);
}
