import { LabError } from '@hdmi-lab/errors';
import { readable } from './run-tool';
import { withUsersNames } from './stage';

/** Later errors mostly follow from the first. */
const MAX_LINES = 24;

/** A simulator's own words on a design that it does not take. */
export function refusal(tool: string, lines: readonly string[], advice: string): LabError {
  const shown = lines.slice(0, MAX_LINES).map((line) => line.slice(0, 400));
  const words = withUsersNames(readable(shown.join('\n'))).replace(/[^\P{Cc}\n\t]/gu, '');
  return new LabError('input', [`${tool} cannot build the design:`, words, advice].filter(Boolean).join('\n'));
}

export function unknownModules(found: readonly { readonly name: string; readonly place: string }[]): LabError {
  const places = new Map(found.toReversed().map(({ name, place }) => [name, place]));
  const lines = [...places].reverse().map(([name, place]) => `${withUsersNames(place)}: nothing defines "${name}"`);
  return new LabError(
    'input',
    `${lines.join('\n')}\nAdd its file to the sources. If it is a vendor's primitive or IP without a stand-in here, ` +
      "add a model of it, or put a model in place of the module around it with the binding's `replace`.",
  );
}

export const PATCH_ADVICE = "If the simulator is at fault, the binding's `patch` changes a line in a copy of the file.";
