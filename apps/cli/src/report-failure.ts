import { LabError, messageOf } from '@hdmi-lab/errors';
import { EXIT } from './exit-codes';

/** Tells the user what went wrong, and gives the exit code. HDMI_LAB_DEBUG adds the stack trace. */
export function reportFailure(error: unknown): number {
  const isExpected = error instanceof LabError;
  console.error(`hdmi-lab: ${isExpected ? '' : 'internal error: '}${messageOf(error)}`);
  if (process.env.HDMI_LAB_DEBUG) console.error(error);
  return isExpected && error.code === 'input' ? EXIT.badInput : EXIT.labFailed;
}
