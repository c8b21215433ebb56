import { createHash, timingSafeEqual } from 'node:crypto';
import { BlockList, isIP } from 'node:net';
import { LabError } from '@hdmi-lab/errors';
import { fileSetting, parseAddress, textSetting, type Address, type Environment } from '@hdmi-lab/settings';

/** Where and to whom the controller listens. */
export interface Access {
  readonly address: Address;
  readonly token?: string;
  readonly tls?: { readonly cert: Buffer; readonly key: Buffer };
}

/** What a controller tells `hdmi-lab up` once it serves. */
export interface ControllerDetail {
  readonly address: string;
  readonly consoleUrl: string;
}

const DEFAULT_LISTEN = '127.0.0.1:50051';
/** A token that faces a network must not be within reach of guessing. */
const MIN_EXPOSED_TOKEN_CHARACTERS = 16;

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export function isLoopback(host: string): boolean {
  const bare = host.replace(/^\[(.*)\]$/, '$1');
  return isIP(bare) ? LOOPBACK.check(bare, isIP(bare) === 6 ? 'ipv6' : 'ipv4') : bare.toLowerCase() === 'localhost';
}

/** Refuses a lab that other hosts could reach without a token. */
export function readAccess(env: Environment): Access {
  const address = parseAddress(textSetting(env, 'LISTEN') ?? DEFAULT_LISTEN, 'HDMI_LAB_LISTEN');
  const token = checkToken(textSetting(env, 'TOKEN'));
  // In a container it listens on every interface, and what counts is where the engine publishes its port.
  const reachableAt = textSetting(env, 'PUBLISHED_ON') ?? address.host;
  if (!isLoopback(reachableAt) && (token ?? '').length < MIN_EXPOSED_TOKEN_CHARACTERS) {
    throw new LabError(
      'input',
      `other hosts can reach ${reachableAt}, so HDMI_LAB_TOKEN must be set, to ${MIN_EXPOSED_TOKEN_CHARACTERS} ` +
        'characters or more. "openssl rand -hex 16" makes one.',
    );
  }
  const [cert, key] = [fileSetting(env, 'TLS_CERT'), fileSetting(env, 'TLS_KEY')];
  if (!cert !== !key) throw new LabError('input', 'TLS needs both HDMI_LAB_TLS_CERT and HDMI_LAB_TLS_KEY');
  return { address, token, tls: cert && key && { cert, key } };
}

/** A token travels in a header. */
export function checkToken(token: string | undefined): string | undefined {
  if (token === undefined || /^[!-~]+$/.test(token)) return token;
  throw new LabError('input', 'the token must be printable ASCII, without spaces');
}

/** Whether an `authorization` header opens a lab with this token, in a time that tells nothing of the token. */
export function isAuthorized(header: string | undefined, token: string | undefined): boolean {
  const hash = (text: string): Buffer => createHash('sha256').update(text).digest();
  return token === undefined || timingSafeEqual(hash(/^bearer +(.*)$/i.exec(header ?? '')?.[1] ?? ''), hash(token));
}
