import type { Timeouts } from '@hdmi-lab/settings';

/** Messages between the processes of a lab. Any of them may be lost. */
export interface Bus {
  readonly timeouts: Timeouts;
  readonly isConnected: boolean;
  readonly isClosed: boolean;
  /** Gives the function that unsubscribes. */
  listen(subject: string, onMessage: (data: Uint8Array) => void): () => void;
  /** `data` must stay as it is until it has arrived. */
  publish(subject: string, data: Uint8Array): void;
  /** Rejects at once if nobody answers on that subject. */
  request(subject: string, data: Uint8Array, timeoutMs: number): Promise<Uint8Array>;
  /** Gives the function that unsubscribes. */
  answer(subject: string, reply: (data: Uint8Array) => Uint8Array): () => void;
  /** Sends what is waiting, if the broker is there to take it. */
  close(): Promise<void>;
}
