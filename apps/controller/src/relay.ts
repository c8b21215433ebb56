import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { LabError, messageOf } from '@hdmi-lab/errors';
import { formatAddress, type Address } from '@hdmi-lab/settings';

/** A port whose connections are passed on, byte for byte, so that TLS and the token are the leader's business. */
export interface Relay {
  readonly port: number;
  /** Connections to the one before are cut. Without a target, new ones are refused. */
  aimAt(target: Address | undefined): void;
  close(): Promise<void>;
}

export async function startRelay(address: Address): Promise<Relay> {
  const sockets = new Set<Socket>();
  let target: Address | undefined;
  const server = createServer({ noDelay: true }, (client) => {
    if (!target) return void client.destroy();
    const leader = connect({ ...target, noDelay: true });
    for (const [from, to] of [
      [client, leader],
      [leader, client],
    ]) {
      sockets.add(from);
      from
        .on('error', () => to.destroy())
        .on('close', () => sockets.delete(from))
        .pipe(to);
    }
  });
  await once(server.listen(address.port, address.host), 'listening').catch((error: unknown) => {
    const reason = /EADDRINUSE/.test(messageOf(error)) ? 'the port is in use' : messageOf(error);
    throw new LabError('input', `cannot listen on ${formatAddress(address)}: ${reason}`);
  });
  const aimAt: Relay['aimAt'] = (next) => {
    if (next?.host !== target?.host || next?.port !== target?.port) for (const socket of sockets) socket.destroy();
    target = next;
  };
  return {
    port: (server.address() as AddressInfo).port,
    aimAt,
    async close() {
      aimAt(undefined);
      await once(server.close(), 'close');
    },
  };
}
