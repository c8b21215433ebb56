// A report lists what a fault hit only if the fault asks for that. It changes nothing else, and no digest.
import { FAULT_TYPES, type FaultType } from '@hdmi-lab/impairments';
import type { FaultReport } from '@hdmi-lab/verdict';

export type WrittenFault = Readonly<Record<string, unknown>>;

const isSection = (value: unknown): value is WrittenFault => typeof value === 'object' && value !== null;

/** Undefined for a sideband fault, and for one that a scenario's check will refuse. */
export function typeOf(fault: unknown): FaultType | undefined {
  return FAULT_TYPES.find(({ name }) => isSection(fault) && name === String(fault.type).toLowerCase());
}

export const flipsBits = (fault: FaultReport | WrittenFault): boolean => typeOf(fault)?.flipsBits === true;

const isBrief = (type: FaultType): boolean => type.kind === 'event' || type.defaultCharacters !== undefined;

/** Whether the seed decides when it strikes. */
export function isPlacedByChance(fault: WrittenFault): boolean {
  const [type, { at, every, spacing }] = [typeOf(fault), fault];
  if (!type) return false;
  return typeof at === 'string' || /^random$/i.test(String(spacing)) || (!at && !every && isBrief(type));
}

/** Replaces each fault. `link` and `index` count from 0. The scenario need not be valid. */
export function mapFaults(
  scenario: unknown,
  replace: (fault: WrittenFault, link: number, index: number) => WrittenFault | readonly WrittenFault[],
): unknown {
  const mapped = (section: unknown, link: number): unknown =>
    isSection(section) && Array.isArray(section.faults)
      ? {
          ...section,
          faults: section.faults.flatMap((fault, index) => (isSection(fault) ? replace(fault, link, index) : fault)),
        }
      : section;
  return isSection(scenario) && Array.isArray(scenario.links)
    ? { ...scenario, links: scenario.links.map(mapped) }
    : mapped(scenario, 0);
}

/** The faults share `hits` evenly. */
export function withHitsListed(scenario: unknown, hits: number): unknown {
  const canList = (fault: WrittenFault): boolean => {
    const type = typeOf(fault);
    return type?.family === 'wire' && (type.flipsBits ?? (isBrief(type) || isPlacedByChance(fault)));
  };
  let count = 0;
  mapFaults(scenario, (fault) => ((count += Number(canList(fault))), fault));
  const listHits = Math.ceil(hits / count);
  return count === 0 ? scenario : mapFaults(scenario, (fault) => (canList(fault) ? { ...fault, listHits } : fault));
}
