// What one run of a design comes to, whichever end of the link it is.
import type { StreamPosition } from '@hdmi-lab/analyzer';
import { LabError } from '@hdmi-lab/errors';
import type { Ending, Program, Statement } from '@hdmi-lab/harness';
import { withUsersNames } from '@hdmi-lab/simulators';
import type { Report } from '@hdmi-lab/verdict';
import type { Hearing } from './far-end';
import type { LoopLog } from './loop-log';
import type { Request } from './request';
import type { Settings } from './settings';

export interface Attempt {
  readonly settings: Settings;
  /** As the analyzer or the checker made it, without the loop's own findings. */
  readonly report: Report;
  readonly log: LoopLog;
  readonly notes: readonly string[];
  readonly artifacts: readonly (readonly [name: string, bytes: Uint8Array])[];
  readonly pins?: Hearing;
  /** The analyzer's rules that judge the lab's own stimulus here, each with why. */
  readonly inapplicable?: Readonly<Record<string, string>>;
  locate(character: number): StreamPosition;
  /** When a character was on the design's signals. */
  timePsOf(character: number): number;
  /** Runs the same again with more statements in its program, until the simulation ends. */
  replay(more: readonly Statement[]): Promise<Program>;
}

/** What is expected of runs that differ only in what unknown values become. */
export const sameEitherWay = ({ design }: Request): string =>
  design.binding.initialValues === 'zero'
    ? 'the same either way. The registers start at zero, so look for an X that is assigned, or an index out of range'
    : "the same either way. If the FPGA's registers start at zero and the design counts on it, say `initialValues: zero` in a binding";

export const refuseSynthesis = (difference: string): LabError =>
  new LabError(
    'input',
    `GHDL's synthesis of this design is wrong, so it is refused: ${difference}. Leave out --synthesize`,
  );

const MAX_PRINTED_LETTERS = 300;
const WITHIN_RANGES =
  "values within their ranges. Synthesis and some simulators do not check those; if the design counts on that, widen the range with a binding's `patch`";

/** `printed` is the end of the simulator's output, which has the words of a failed assertion. */
export function raiseEnding(log: LoopLog, ending: Ending | undefined, printed: string, character: number): void {
  log.check('design.stopped');
  log.check('design.hang');
  if (!ending) return;
  const lines = printed.split('\n').filter((line) => line.trim() !== '' && !/^(loading VPI|VPI module)/.test(line));
  // GHDL follows the cause with a trace of the calls.
  const cause = lines.find((line) => /(check failure|out of bounds|overflow).* at \S+:\d+/.test(line));
  const last = (cause?.replace(/^\S*ghdl\S*: ?/, '') ?? lines.slice(-2).join(' ')).slice(-MAX_PRINTED_LETTERS);
  const measured = withUsersNames(`${ending.reason}${last && ` (it last printed "${last}")`}`);
  log.raise(ending.kind === 'hang' ? 'design.hang' : 'design.stopped', character, () => ({
    measured,
    expected: cause ? WITHIN_RANGES : 'a design that runs on',
  }));
}
