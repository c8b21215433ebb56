/** `input`: the user's arguments or files are wrong (exit code 2). `lab`: the lab itself failed (exit code 3). */
export type LabErrorCode = 'input' | 'lab';

/** An error whose message is meant for the user, and is shown without a stack trace. */
export class LabError extends Error {
  override readonly name = 'LabError';

  constructor(
    readonly code: LabErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
