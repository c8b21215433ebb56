const STEPS = 1000;
export const BAR_STYLE = {
  stream: process.stderr,
  clearOnComplete: true,
  barCompleteChar: '█',
  barIncompleteChar: '░',
};

/** Runs `work` with a progress bar on stderr, if that is a terminal. */
export async function withProgress<T>(
  label: string,
  work: (onProgress: (fraction: number) => void) => Promise<T>,
): Promise<T> {
  if (!process.stderr.isTTY) return work(() => undefined);
  const { SingleBar } = await import('cli-progress');
  const bar = new SingleBar({ ...BAR_STYLE, format: `${label} {bar} {percentage}%  {eta_formatted} left` });
  bar.start(STEPS, 0);
  try {
    return await work((fraction) => bar.update(Math.floor(STEPS * fraction)));
  } finally {
    bar.stop();
  }
}
