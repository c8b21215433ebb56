import { LabError } from '@hdmi-lab/errors';
import type { Topology } from '@hdmi-lab/scenario';
import { linkId } from '@hdmi-lab/dataflow';

/** The plan node whose `symbols` are what a sink receives: the one named, or else the last. */
export function wireInto({ nodes, links }: Topology, sink: string | undefined): { node: string; sink: string } {
  const names = nodes.filter((node) => 'sink' in node).map(({ name }) => name);
  const name = sink ?? names[names.length - 1];
  const link = links.find(({ to }) => to === name);
  if (!link || !names.includes(name))
    throw new LabError('input', `there is no sink "${name}"; the scenario has ${names.join(', ')}`);
  return { node: linkId(link.name), sink: name };
}
