import { existsSync, readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import * as tls from 'node:tls';
import * as grpc from '@grpc/grpc-js';
import { LabError, messageOf } from '@hdmi-lab/errors';
import { fileSetting, formatAddress, type Address } from '@hdmi-lab/settings';
import { isLoopback } from './access';

export interface Trust {
  /** Use TLS, and trust the system's authorities. */
  readonly tls?: boolean;
  /** Use TLS, and trust this certificate (PEM). The file HDMI_LAB_TLS_CA, unless given. */
  readonly tlsCa?: Uint8Array;
}

const CHANNEL_OPTIONS = {
  // Reports of long runs are far above the default of 4 MiB.
  'grpc.max_receive_message_length': 256 << 20,
  'grpc.initial_reconnect_backoff_ms': 250,
  'grpc.max_reconnect_backoff_ms': 1000,
  'grpc.service_config_disable_resolution': 1,
  // Otherwise a new channel would be handed the connection that the last one gave up on.
  'grpc.use_local_subchannel_pool': 1,
};
/** Where Debian, Red Hat, SUSE, and Alpine or macOS keep the system's authorities. */
const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];
/** TLS does not allow an address as a server's name, which newer versions of Node enforce. */
const NAME_FOR_AN_ADDRESS = 'hdmi-lab.invalid';

/** grpc-js by itself knows only those that came with Node. */
function systemAuthorities(): Buffer {
  const { SSL_CERT_FILE, NODE_EXTRA_CA_CERTS, GRPC_DEFAULT_SSL_ROOTS_FILE_PATH } = process.env;
  const files = [
    SSL_CERT_FILE ?? SYSTEM_BUNDLES.find(existsSync),
    NODE_EXTRA_CA_CERTS,
    GRPC_DEFAULT_SSL_ROOTS_FILE_PATH,
  ];
  const read = files.flatMap((path) => (path && existsSync(path) ? readFileSync(path, 'utf8') : []));
  // From Node 22.15 on, this reads the stores of Windows and macOS too.
  const { getCACertificates } = tls as { getCACertificates?(type: 'system'): string[] };
  return Buffer.from([...read, ...(getCACertificates?.('system') ?? []), ...tls.rootCertificates].join('\n'));
}

/** Undefined for no TLS. */
export function authoritiesOf(trust: Trust): Buffer | undefined {
  const given = trust.tlsCa ? Buffer.from(trust.tlsCa) : fileSetting(process.env, 'TLS_CA');
  if (given && !given.includes('-----BEGIN CERTIFICATE-----'))
    throw new LabError('input', 'the certificate to trust is not in PEM form');
  return given ?? (trust.tls ? systemAuthorities() : undefined);
}

export function openChannel(address: Address, authorities: Buffer | undefined): grpc.Client {
  const { host } = address;
  const options = { ...CHANNEL_OPTIONS, 'grpc.enable_http_proxy': Number(!isLoopback(host)) };
  const target = `dns:${formatAddress(address)}`;
  if (!authorities) return new grpc.Client(target, grpc.credentials.createInsecure(), options);
  try {
    const checkServerIdentity = (_name: string, certificate: tls.PeerCertificate): Error | undefined =>
      tls.checkServerIdentity(host, certificate);
    const credentials = grpc.credentials.createSsl(authorities, null, null, { checkServerIdentity });
    return new grpc.Client(target, credentials, {
      ...options,
      ...(isIP(host) && { 'grpc.ssl_target_name_override': NAME_FOR_AN_ADDRESS }),
    });
  } catch (error) {
    throw new LabError('input', `the certificate to trust cannot be used: ${messageOf(error)}`);
  }
}
