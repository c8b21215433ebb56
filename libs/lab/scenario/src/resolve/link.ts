import { deriveSeed } from '@hdmi-lab/random';
import { delayRangeOf, faultTypeOf, MAX_DELAY_BITS, type FaultSpec, type PlacedFault } from '@hdmi-lab/impairments';
import { LANES } from '@hdmi-lab/tmds';
import { KeyError, type KeyPath } from '../document';
import type { NodeSection } from '../schema/scenario';
import { isSidebandFault } from '../schema/sideband';
import type { GraphLink } from './graph';
import type { SourceSetup } from './source-setup';

export interface ResolvedLink {
  readonly name: string;
  readonly from: string;
  readonly to: string;
  readonly faults: readonly PlacedFault[];
}

/** The stages that each type of node has, for a fault of its outgoing link to act in. */
const SITES: Partial<Record<NodeSection['type'], readonly string[]>> = {
  source: ['tpg', 'tx', 'channel'],
  repeater: ['tx', 'channel'],
  'pass-through': ['tx', 'channel'],
};

function checkFault(spec: FaultSpec, driver: NodeSection['type'], origin: SourceSetup, path: KeyPath): void {
  if (!(SITES[driver] ?? ['channel']).includes(faultTypeOf(spec).site)) {
    throw new KeyError([...path, 'type'], `A ${driver} cannot have this fault; put it on the link from the source`);
  }
  for (const key of ['lane', 'otherLane']) {
    if (Number(spec[key]) >= LANES && !origin.packing.dualLink)
      throw new KeyError([...path, key], 'Only dual-link DVI has lanes 3 to 5. Allowed: 0, 1, 2');
  }
}

/** `origin` is the source whose frames and lines the faults' positions count. */
export function resolveLink(
  { name, from, to, faults, path }: GraphLink,
  driver: NodeSection['type'],
  origin: SourceSetup,
  seed: number,
  isScrambled: boolean,
): ResolvedLink {
  // A fault's random numbers do not depend on its neighbors or its strength, so it acts the same when they change.
  const identities = faults.map(({ type, lane, at, period }) => JSON.stringify([type, lane, at, period]));
  const placed = faults.flatMap((spec, index): PlacedFault | [] => {
    if (isSidebandFault(spec)) return [];
    checkFault(spec, driver, origin, [...path, 'faults', index]);
    const twins = identities.slice(0, index).filter((identity) => identity === identities[index]).length;
    const isInSource = isScrambled && faultTypeOf(spec).needsPlainSymbols;
    if (isInSource && (!SITES[driver] || origin.device))
      throw new KeyError(
        [...path, 'faults', index, 'type'],
        'On a scrambled link this fault acts inside our own source; put it on the link from there',
      );
    return {
      spec,
      index,
      seed: deriveSeed(seed, name, identities[index], twins),
      timeline: origin.timeline,
      ...(isInSource && { site: 'tx' }),
    };
  });
  if (delayRangeOf(placed).maxBits > MAX_DELAY_BITS)
    throw new KeyError([...path, 'faults'], `Skew and slips add up to more than the limit of ${MAX_DELAY_BITS} bits`);
  return { name, from, to, faults: placed };
}
