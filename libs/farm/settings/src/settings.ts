// Settings come from HDMI_LAB_* variables. An empty one counts as unset, since Compose passes unset ones that way.
import { readFileSync } from 'node:fs';
import { LabError, messageOf } from '@hdmi-lab/errors';

export type Environment = Readonly<Record<string, string | undefined>>;

export function textSetting(env: Environment, name: string): string | undefined {
  return env[`HDMI_LAB_${name}`]?.trim() || undefined;
}

export function numberSetting(env: Environment, name: string, fallback: number): number {
  const text = textSetting(env, name);
  const value = text === undefined ? fallback : Number(text);
  if (value > 0 && Number.isFinite(value)) return value;
  throw new LabError('input', `HDMI_LAB_${name}: expected a number above 0, not "${text}"`);
}

/** The content of the file that a setting names. */
export function fileSetting(env: Environment, name: string): Buffer | undefined {
  const path = textSetting(env, name);
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw new LabError('input', `HDMI_LAB_${name}: ${messageOf(error)}`);
  }
}

export interface Address {
  /** An IPv6 address has no brackets. */
  readonly host: string;
  readonly port: number;
}

/** Reads HOST:PORT or [IPV6]:PORT. `what` names the flag or setting for the error. */
export function parseAddress(text: string, what: string): Address {
  const [, bracketed, plain, port] = /^(?:\[([\da-f:.]+)\]|([\w.-]+)):(\d{1,5})$/i.exec(text.trim()) ?? [];
  if (port !== undefined && Number(port) <= 0xffff) return { host: bracketed ?? plain, port: Number(port) };
  throw new LabError('input', `${what}: expected HOST:PORT, such as localhost:50051, not "${text}"`);
}

export function formatAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/**
 * The pace of probes and progress. Timeouts are counted in ticks of a timer rather than read off a clock,
 * so that a process that was itself held up does not blame the others.
 */
export const TICK_MS = 250;

export interface Timeouts {
  /** A replica that says nothing for this long is taken for dead. */
  readonly silenceTicks: number;
  /** How long to wait for a missing service, broker or coordinator. */
  readonly patienceTicks: number;
  /** A stage that takes this long over one step is taken for stuck, and its service ends itself. */
  readonly stuckTicks: number;
  /** How long work may go on after SIGTERM. */
  readonly drainTicks: number;
}

export function readTimeouts(env: Environment): Timeouts {
  const ticks = (name: string, seconds: number): number =>
    Math.ceil((numberSetting(env, `${name}_SECONDS`, seconds) * 1000) / TICK_MS);
  return {
    silenceTicks: ticks('SILENCE', 10),
    patienceTicks: ticks('PATIENCE', 30),
    stuckTicks: ticks('STUCK', 120),
    drainTicks: ticks('DRAIN', 20),
  };
}

export function describeTicks(ticks: number): string {
  return `${(ticks * TICK_MS) / 1000} s`;
}
