import { LabError, messageOf } from '@hdmi-lab/errors';
import type { ControllerDetail } from '@hdmi-lab/grpc';
import { formatAddress } from '@hdmi-lab/settings';
import type { Logger } from '@hdmi-lab/platform';
import type { StoredLease } from '@hdmi-lab/proto';
import { startRelay } from './relay';
import type { Settings } from './settings';

/** Holds a controller's two ports until it leads, and passes their connections on to the one that does. */
export interface Standby {
  readonly apiPort: number;
  readonly consolePort: number;
  readonly detail: ControllerDetail;
  /** Says whether calls now reach that leader. */
  follow(leader: StoredLease): boolean;
  close(): Promise<unknown>;
}

export async function startStandby({ access, consolePort, advertisedHost }: Settings, log: Logger): Promise<Standby> {
  const { host, port } = access.address;
  const api = await startRelay(access.address);
  const web = await startRelay({ host, port: consolePort ?? (port && (port + 1) % 0x10000) }).catch(
    (error: unknown) => {
      if (consolePort !== undefined) throw new LabError('input', `HDMI_LAB_CONSOLE_PORT: ${messageOf(error)}`);
      log.warn(`the console takes another port: ${messageOf(error)}`);
      return startRelay({ host, port: 0 });
    },
  );
  return {
    apiPort: api.port,
    consolePort: web.port,
    detail: {
      address: formatAddress({ host, port: api.port }),
      consoleUrl: `${access.tls ? 'https' : 'http'}://${formatAddress({ host, port: web.port })}`,
    },
    follow(leader) {
      // The lease of a controller that has ended may name the very port that this one has taken over.
      const isOwnPort = leader.apiPort === api.port && leader.host === advertisedHost;
      // A port that promises a token must not open a leader that asks for none.
      const isUsable = leader.apiPort !== 0 && !isOwnPort && (leader.guarded || access.token === undefined);
      api.aimAt(isUsable ? { host: leader.host, port: leader.apiPort } : undefined);
      web.aimAt(isUsable ? { host: leader.host, port: leader.consolePort } : undefined);
      return isUsable;
    },
    close: () => Promise.all([api.close(), web.close()]),
  };
}
