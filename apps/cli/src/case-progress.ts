import { SingleBar } from 'cli-progress';
import { BAR_STYLE } from './progress';

/** A log gets a line this often, so that a long campaign does not look hung. */
const LOG_EVERY_MS = 30_000;
/** The time left is judged from this many chunks, since cases differ in length. */
const ETA_CHUNKS = 200;

/** A campaign's progress: a bar on a terminal, and otherwise a line now and then. */
export function createCaseProgress(
  cases: number,
  tell: (text: string) => void,
): { update(done: number, failed: number): void; stop(): void } {
  const format = '{bar} {value}/{total} cases, {failed} failed  {eta_formatted} left';
  const bar = new SingleBar({ ...BAR_STYLE, format, etaBuffer: ETA_CHUNKS });
  let start: { done: number; timeMs: number } | undefined;
  let loggedMs = Date.now();
  return {
    update(done, failed) {
      if (!start) {
        if (done > 0) tell(`resuming after ${done} of ${cases} cases`);
        start = { done, timeMs: Date.now() };
        bar.start(cases, done, { failed });
      }
      bar.update(done, { failed });
      if (process.stderr.isTTY || Date.now() - loggedMs < LOG_EVERY_MS || done === start.done) return;
      loggedMs = Date.now();
      const secondsLeft = Math.ceil(((cases - done) * (loggedMs - start.timeMs)) / (done - start.done) / 1000);
      tell(`${done}/${cases} cases, ${failed} failed, ${secondsLeft} s left`);
    },
    stop: () => bar.stop(),
  };
}
