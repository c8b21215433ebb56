// Verilator's errors and warnings, for the design's owner.
import { LabError } from '@hdmi-lab/errors';
import { PATCH_ADVICE, refusal, unknownModules } from '../refusal';
import { WRAPPER } from './wrapper';

const NOISE =
  /Exiting due to|See the manual|For (error|warning) description|Command Failed|: \.\.\. (note: )?In instance|Use "\/\* verilator/;
const MISSING_MODULE = /^%Error[-\w]*: (.+?:\d+):\d+: Cannot find file containing (?:module|interface): '(.+?)'/gm;
const NEWER_ADVICE = 'A newer Verilator takes more: micromamba install -c conda-forge verilator.';

export function verilatorRefusal(output: string, top: string, isOld: boolean): LabError {
  const missing = [...output.matchAll(MISSING_MODULE)].map(([, place, name]) => ({ place, name }));
  if (missing.some(({ name }) => name === top))
    return new LabError('input', `no source defines the module "${top}" that --top names`);
  if (missing.length > 0) return unknownModules(missing);
  const [, parameter] = new RegExp(`${WRAPPER}\\.sv.*Parameter (?:pin )?not found: '(\\w+)'`).exec(output) ?? [];
  if (parameter) {
    const [, near] = /Suggested alternative: '(\w+)'/.exec(output) ?? [];
    return new LabError('input', `${top} has no parameter ${parameter}.${near ? ` Did you mean "${near}"?` : ''}`);
  }

  const errors = output.split(/^(?=%)/m).filter((message) => /^%Error/.test(message));
  const lines = (errors.length > 0 ? errors.join('') : output).split('\n').filter((line) => !NOISE.test(line));
  const advice = /Cannot find include/.test(output)
    ? 'Name its folder with -I.'
    : /never given value|without initial value/.test(output)
      ? 'Give the value with -G NAME=VALUE.'
      : /Unsupported|Duplicate declaration|Internal Error|Expecting expression to be constant/.test(output)
        ? `${isOld && /Unsupported|Internal Error/.test(output) ? `${NEWER_ADVICE} ` : ''}${PATCH_ADVICE}`
        : '';
  return refusal(
    'Verilator',
    lines.map((line) => line.replace(/^%Error[-\w]*: /, '')),
    advice,
  );
}
