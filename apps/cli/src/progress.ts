import { SingleBar } from 'cli-progress';

const STEPS = 1000;

/** Runs `work` with a progress bar on stderr, if that is a terminal. */
export async function withProgress<T>(
  label: string,
  work: (onProgress: (fraction: number) => void) => Promise<T>,
): Promise<T> {
  const bar = new SingleBar({
    format: `${label} {bar} {percentage}%  {eta_formatted} left`,
    stream: process.stderr,
    clearOnComplete: true,
    barCompleteChar: '█',
    barIncompleteChar: '░',
  });
  bar.start(STEPS, 0);
  try {
    return await work((fraction) => bar.update(Math.floor(STEPS * fraction)));
  } finally {
    bar.stop();
  }
}
