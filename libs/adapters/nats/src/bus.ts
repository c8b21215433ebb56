import { setTimeout as sleep } from 'node:timers/promises';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { describeTicks, fileSetting, readTimeouts, textSetting, TICK_MS, type Environment } from '@hdmi-lab/settings';
import type { Bus } from '@hdmi-lab/platform';
import { LabError, messageOf } from '@hdmi-lab/errors';
import { credsAuthenticator, type NatsConnection, type NodeConnectionOptions } from '@nats-io/transport-node';
import { connect, publishInPlace, type LendingOptions } from './lending-transport';

/** A connection to the broker that reconnects for as long as it is open. */
export interface NatsBus extends Bus {
  readonly connection: NatsConnection;
}

/** A broker that has missed two pings is left for another, or for a new connection. */
const PINGS_PER_SILENCE = 2;
/** Also at each reconnection, where a frozen broker would otherwise keep a client from the others. */
const CONNECT_TIMEOUT_MS = 5000;
const CLOSE_WAIT_MS = 1000;

/** With `lendsMessages` it is much faster for batches, but a listener must copy what it keeps, and nothing may request. */
export async function connectBus(name: string, env: Environment, { lendsMessages = false } = {}): Promise<NatsBus> {
  const timeouts = readTimeouts(env);
  const connection = await connectPatiently(
    {
      name,
      lendsMessages,
      pingInterval: (timeouts.silenceTicks * TICK_MS) / PINGS_PER_SILENCE,
      ...connectionOptions(env),
    },
    timeouts.patienceTicks,
  );
  let isConnected = true;
  void (async () => {
    for await (const { type } of connection.status()) {
      if (type === 'disconnect' || type === 'reconnect') isConnected = type === 'reconnect';
    }
  })();
  return {
    connection,
    timeouts,
    get isConnected() {
      return isConnected && !connection.isClosed();
    },
    get isClosed() {
      return connection.isClosed();
    },
    request: async (subject, data, timeout) => (await connection.request(subject, data, { timeout })).data,
    answer(subject, reply) {
      const subscription = connection.subscribe(subject, {
        callback: (error, request) => void (error ?? request.respond(reply(request.data))),
      });
      return () => subscription.unsubscribe();
    },
    listen(subject, onMessage) {
      const subscription = connection.subscribe(subject, {
        callback: (error, message) => void (error ?? onMessage(message.data)),
      });
      return () => subscription.unsubscribe();
    },
    publish(subject, data) {
      if (connection.isClosed()) return;
      if (lendsMessages) publishInPlace(connection, subject, data);
      else connection.publish(subject, data);
    },
    async close() {
      if (isConnected && !connection.isClosed()) {
        await Promise.race([connection.flush().catch(() => undefined), sleep(CLOSE_WAIT_MS, null, { ref: false })]);
      }
      await connection.close();
    },
  };
}

function connectionOptions(env: Environment): NodeConnectionOptions {
  const credentials = fileSetting(env, 'NATS_CREDS');
  const [ca, cert, key] = ['CA', 'CERT', 'KEY'].map((name) => fileSetting(env, `NATS_${name}`)?.toString());
  const servers = (textSetting(env, 'NATS_URL') ?? '127.0.0.1:4222').split(',').map((url) => url.trim());
  const tls = { ca, cert, key, checkServerIdentity: identityCheckFor(servers) };
  return {
    servers,
    // Those that a cluster names are its own view of itself, which may not be reachable, or in the certificate.
    ignoreClusterUpdates: servers.length > 1,
    token: textSetting(env, 'NATS_TOKEN'),
    user: textSetting(env, 'NATS_USER'),
    pass: textSetting(env, 'NATS_PASSWORD'),
    ...(credentials && { authenticator: credsAuthenticator(credentials) }),
    ...((ca ?? cert ?? servers.find((url) => url.startsWith('tls://'))) && { tls }),
    maxReconnectAttempts: -1,
    reconnectTimeWait: TICK_MS,
    ignoreAuthErrorAbort: true,
    noAsyncTraces: true,
  };
}

/** The client checks a broker that it reached by an address against the name `localhost`. This checks the address. */
function identityCheckFor(
  servers: readonly string[],
): (name: string, certificate: PeerCertificate) => Error | undefined {
  const hosts = servers.map((url) => url.replace(/^\w+:\/\/|^.*@/g, '').replace(/^.*@|:\d+$|[[\]]/g, ''));
  return (name, certificate) => {
    const errors = (hosts.includes(name) ? [name] : hosts).map((host) => checkServerIdentity(host, certificate));
    return errors.includes(undefined) ? undefined : errors[0];
  };
}

/** Services and their broker start in any order. */
async function connectPatiently(options: LendingOptions, patienceTicks: number): ReturnType<typeof connect> {
  const deadline = Date.now() + patienceTicks * TICK_MS;
  for (;;) {
    try {
      return await connect({ ...options, timeout: Math.min(CONNECT_TIMEOUT_MS, patienceTicks * TICK_MS) });
    } catch (error) {
      const broker = `the broker at ${String(options.servers).replace(/[^/,]*@/g, '')}`;
      if (error instanceof Error && error.name === 'AuthorizationError') {
        throw new LabError('input', `${broker} refused the credentials; see HDMI_LAB_NATS_TOKEN`);
      }
      if (Date.now() > deadline) {
        throw new LabError('lab', `cannot reach ${broker} within ${describeTicks(patienceTicks)}: ${messageOf(error)}`);
      }
      await sleep(TICK_MS);
    }
  }
}
