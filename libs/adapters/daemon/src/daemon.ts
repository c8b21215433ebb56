import { LabError, messageOf } from '@hdmi-lab/errors';
import { textSetting } from '@hdmi-lab/settings';
import type { Logger } from '@hdmi-lab/platform';
import { createLogger } from './logger';

export interface Daemon {
  readonly log: Logger;
  /** Resolves when the process has been asked to drain and end. */
  readonly stopping: Promise<void>;
  /** Tells the parent, where there is one, that the process serves; `detail` is what it needs to know. */
  ready(detail?: unknown): void;
}

/** What a child of `hdmi-lab up` or of a private bus tells its parent. */
export type ChildMessage = { readonly ready: unknown } | { readonly error: string; readonly isBadInput: boolean };

/** The life of a long-running process: JSON logs, a drain on SIGTERM, and an end when its parent has gone. */
export async function runDaemon(name: string, main: (daemon: Daemon) => Promise<void>): Promise<never> {
  const tell = (message: ChildMessage): Promise<unknown> =>
    new Promise((resolve) => (process.connected ? process.send?.(message, resolve) : resolve(null)));
  const stopping = new Promise<void>((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  let isReady = false;
  const ready = (detail: unknown = null): void => {
    isReady = true;
    void tell({ ready: detail });
  };
  // Before it serves, it has nothing to drain, and may be waiting long for its broker.
  void stopping.then(() => isReady || process.exit(0));
  if (textSetting(process.env, 'CHILD')) {
    if (!process.connected) process.exit(0);
    process.on('disconnect', () => process.exit(0));
  }
  let log = createLogger(name, {});
  try {
    log = createLogger(name, process.env);
    await main({ log, stopping, ready });
    log.info('stopped');
    process.exit(0);
  } catch (error) {
    const isBadInput = error instanceof LabError && error.code === 'input';
    log.fatal(error instanceof LabError ? {} : { err: error }, messageOf(error));
    await tell({ error: messageOf(error), isBadInput });
    process.exit(isBadInput ? 2 : 3);
  }
}
