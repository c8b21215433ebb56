// The stock client allocates three to five bytes for each one that passes through it, and a stage's service then spends
// more on buffers than on its stage. This transport leaves the protocol to the client, and takes over only the memory.
import { once } from 'node:events';
import { createConnection, type Socket } from 'node:net';
import { NatsConnectionImpl, setTransportFactory } from '@nats-io/nats-core/internal';
import type { NodeConnectionOptions } from '@nats-io/transport-node';
import { nodeResolveHost, NodeTransport } from '@nats-io/transport-node/lib/node_transport.js';

export interface LendingOptions extends NodeConnectionOptions {
  /** A message is then valid only during its subscription's callback, which rules out requests and JetStream. */
  readonly lendsMessages: boolean;
}

const READ_BYTES = 1 << 20;
/** Below this, a copy costs less than a system call. */
const MIN_IN_PLACE_BYTES = 8 << 10;

class LendingTransport extends NodeTransport {
  /** The client parses each read before the next one, and copies what it must keep. TLS does its own reading. */
  override async dial(server: { hostname: string; port: number }): Promise<Socket> {
    if (!(this.options as LendingOptions).lendsMessages) return super.dial(server);
    const buffer = Buffer.allocUnsafeSlow(READ_BYTES);
    const callback = (bytes: number): boolean => {
      socket.emit('data', this.connected ? buffer.subarray(0, bytes) : Buffer.from(buffer.subarray(0, bytes)));
      return true;
    };
    const socket = createConnection({
      host: server.hostname,
      port: server.port,
      noDelay: true,
      onread: { buffer, callback },
    });
    await once(socket, 'connect');
    return socket;
  }
}

export function connect(options: LendingOptions): Promise<NatsConnectionImpl> {
  setTransportFactory({ factory: () => new LendingTransport(), dnsResolveFn: nodeResolveHost });
  return NatsConnectionImpl.connect(options) as Promise<NatsConnectionImpl>;
}

/** Publishes without a copy, so `data` must stay as it is until it has arrived. */
export function publishInPlace(connection: NatsConnectionImpl, subject: string, data: Uint8Array): void {
  const { protocol } = connection;
  const { socket } = protocol.transport as NodeTransport;
  const isFit = data.length >= MIN_IN_PLACE_BYTES && data.length <= (protocol.info?.max_payload ?? 0);
  if (!isFit || !protocol.connected || !socket.writable) return connection.publish(subject, data);
  if (socket.writableCorked === 0) {
    socket.cork();
    queueMicrotask(() => socket.uncork());
  }
  // Whatever the client has queued goes first, such as a subscription that this message vouches for.
  protocol['flushPending']();
  socket.write(`PUB ${subject} ${data.length}\r\n`);
  socket.write(data);
  socket.write('\r\n');
}
