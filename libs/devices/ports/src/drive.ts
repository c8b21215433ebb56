import { LabError } from '@hdmi-lab/errors';
import { suggest } from '@hdmi-lab/phrasing';

/** Sets some of a core's inputs; the others hold. A value that its port cannot carry is refused. */
export function drive<Inputs extends object>(
  inputs: Inputs,
  changes: Partial<Inputs>,
  widths: Readonly<Record<string, number>>,
): void {
  for (const port in changes) {
    const value = changes[port] as number | bigint | undefined;
    if (value === undefined || value === inputs[port]) continue;
    if (!(port in inputs))
      throw new LabError('input', `there is no input "${port}".${suggest(port, Object.keys(inputs))}`);
    const fits = (typeof value === 'bigint' || Number.isSafeInteger(value)) && value >= 0 && value < 2 ** widths[port];
    if (!fits) throw new LabError('input', `${port} is ${value}, which does not fit its ${widths[port]} bits`);
    inputs[port] = (typeof inputs[port] === 'bigint' ? BigInt(value) : Number(value)) as Inputs[typeof port];
  }
}
