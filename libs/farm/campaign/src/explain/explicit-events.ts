// Writes out what random faults did in one run, as faults that leave nothing to chance.
import type { Hit } from '@hdmi-lab/impairments';
import { MAX_LIST_ITEMS } from '@hdmi-lab/scenario';
import type { Report } from '@hdmi-lab/verdict';
import { faultsOf } from '../shrink';
import { bitsOf } from './describe-hit';
import { flipsBits, isPlacedByChance, mapFaults, type WrittenFault } from './hit-listing';

/** Each is a run. */
const MAX_WINDOWS = 32;

interface Event {
  readonly link: number;
  readonly index: number;
  readonly character: number;
  /** Only faults of the wire list what they hit. */
  readonly hit?: Hit;
  readonly fault: WrittenFault;
}

function isExplicit(fault: WrittenFault): boolean {
  const { type, at, every, lane, bit } = fault;
  if (typeof at !== 'object' || at === null || every) return false;
  return !flipsBits(fault) || (type === 'bit-flip' && lane !== undefined && bit !== undefined && !fault.for);
}

function eventsOf(fault: WrittenFault, character: number, hit?: Hit): WrittenFault[] {
  const at = hit?.at ?? { character };
  if (hit && flipsBits(fault)) return bitsOf(hit).map((bit) => ({ type: 'bit-flip', lane: hit.lane, bit, at }));
  const settings = Object.entries(fault).filter(([key]) => !['every', 'spacing', 'times'].includes(key));
  return [{ ...Object.fromEntries(settings), at }];
}

/** Sets of at most `room` events, the likeliest to fail first. */
function choicesOf(events: readonly Event[], room: number, suspect?: Hit): (readonly Event[])[] {
  if (events.length <= room) return [events];
  const half = Math.ceil(room / 2);
  const end = events.findLastIndex(({ hit }) => hit && hit === suspect) + 1;
  // The last events decide whether a sink has recovered.
  const withLast = (some: readonly Event[]): Event[] => [
    ...new Set([...some, ...events.slice(events.length - (room - half))]),
  ];
  const kinds = [...new Set(events.map(({ hit }) => hit?.kind))];
  const groups = [
    events.filter(({ hit }) => hit?.kind !== 'pixel'),
    ...kinds.map((kind) => events.filter(({ hit }) => hit?.kind === kind)),
  ];
  const windows = Math.min(MAX_WINDOWS, Math.ceil(events.length / half));
  return [
    withLast(events.slice(Math.max(0, end - half), end)),
    ...groups.flatMap((group) => (group.length > room ? [group.slice(0, room), group.slice(-room)] : [group])),
    ...Array.from({ length: windows }, (_, window) => withLast(events.slice(window * half, (window + 1) * half))),
  ];
}

export interface Explicit {
  /** How many events the random faults caused, as far as the report lists them. */
  readonly events: number;
  /** The scenario with all of them. If a link cannot have so many faults, several with the likeliest of them. */
  readonly scenarios: readonly unknown[];
}

/**
 * `report` is of `scenario`, with its hits listed. Undefined if nothing in it is random. Faults that list no hits are
 * placed by character, and only `withUnlisted`.
 */
export function madeExplicit(
  scenario: unknown,
  report: Report,
  suspect?: Hit,
  withUnlisted = false,
): Explicit | undefined {
  const events: Event[] = [];
  const replaced = new Set<string>();
  mapFaults(scenario, (fault, link, index) => {
    const name = report.topology?.links[link]?.name;
    const { listedHits, bursts = [] } =
      report.faults.find((found) => found.link === name && found.index === index) ?? {};
    if (listedHits ? isExplicit(fault) : !withUnlisted || !isPlacedByChance(fault)) return fault;
    replaced.add(`${link} ${index}`);
    for (const [place, character] of (listedHits?.map((hit) => hit.character) ?? bursts).entries()) {
      const hit = listedHits?.[place];
      events.push(...eventsOf(fault, character, hit).map((event) => ({ link, index, character, hit, fault: event })));
    }
    return fault;
  });
  if (events.length === 0) return undefined;
  events.sort((a, b) => a.character - b.character);

  const room = MAX_LIST_ITEMS - (faultsOf(scenario).length - replaced.size);
  const scenarioOf = (chosen: readonly Event[]): unknown =>
    mapFaults(scenario, (fault, link, index) =>
      replaced.has(`${link} ${index}`)
        ? chosen.filter((event) => event.link === link && event.index === index).map((event) => event.fault)
        : fault,
    );
  // The suspect alone is tried first, since it mostly is the answer, and that saves many runs.
  const alone = events.filter(({ hit }) => hit && hit === suspect);
  return {
    events: events.length,
    scenarios: [alone, ...choicesOf(events, room, suspect)].filter(({ length }) => length > 0).map(scenarioOf),
  };
}
