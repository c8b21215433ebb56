// Who reads whose EDID, and what happens on the cable between them.
import { LabError } from '@hdmi-lab/errors';
import { suggest } from '@hdmi-lab/phrasing';
import {
  armFault,
  BUILT_IN_EDIDS,
  builtInEdid,
  readEdidFile,
  simulateHotPlug,
  within,
  type ArmedFault,
  type CableEvent,
  type Connection,
  type HotPlugHistory,
  type ScdcHistory,
  type SidebandFault,
} from '@hdmi-lab/sideband';
import { notAmong } from '../check-shape';
import type { KeyPath } from '../document';
import { isCecFault, isSidebandFault, type EventSection } from '../schema/sideband';
import { refuse, type NodeContext } from './context';
import type { GraphLink, GraphNode } from './graph';

/** An event with its time, its node and any EDID worked out. */
export interface TimedEvent {
  readonly section: EventSection;
  readonly path: KeyPath;
  readonly node: string;
  readonly timeUs: number;
  readonly edid?: Uint8Array;
}

/** A sideband fault, and its place in a link's list. */
export interface LinkFault {
  readonly link: string;
  readonly index: number;
  readonly armed: ArmedFault;
}

/** From a source or a pass-through to the node that answers it on DDC. */
export interface Cable extends HotPlugHistory {
  readonly sender: string;
  readonly peer: string;
  readonly faults: readonly LinkFault[];
  /** The connections, less the times when the cable is out. */
  readonly live: readonly Connection[];
  /** Once it is known what the sender sends. */
  readonly scdc?: ScdcHistory;
}

export function loadEdid(name: string, context: NodeContext, keys: KeyPath): Uint8Array {
  const builtIn = builtInEdid(name);
  if (builtIn) return builtIn;
  try {
    const edids = readEdidFile(context.readFile(name), name);
    if (edids.length > 1) context.note(`${name} holds ${edids.length} EDIDs, and the first is used.`);
    return edids[0];
  } catch (error) {
    if (!(error instanceof LabError)) throw error;
    const hint = suggest(name, BUILT_IN_EDIDS);
    return refuse(context, keys, hint ? `${error.message}.${hint}` : error.message);
  }
}

export function isSender({ section }: GraphNode): boolean {
  return section.type === 'source' || section.type === 'pass-through';
}

/** The first node downstream that has an EDID, or else is a sink. A splitter hands on that of its first output with one. */
export function peerOf(node: GraphNode, graph: readonly GraphNode[]): GraphNode {
  const hasEdid = ({ section }: GraphNode): boolean => 'sink' in section && section.sink.edid !== undefined;
  const peers = node.outputs.map(({ to }) => {
    const next = graph.find(({ name }) => name === to) as GraphNode;
    return hasEdid(next) || next.outputs.length === 0 ? next : peerOf(next, graph);
  });
  return peers.find(hasEdid) ?? peers[0];
}

/** A fault's random numbers depend on its link and type, not on its neighbors or its strength. */
export function armFaults(links: readonly GraphLink[], seed: number, isCec: boolean): LinkFault[] {
  return links.flatMap(({ name, faults }) =>
    faults.flatMap((spec, index) => {
      if (!isSidebandFault(spec) || isCecFault(spec) !== isCec) return [];
      const twins = faults.slice(0, index).filter(({ type }) => type === spec.type).length;
      return { link: name, index, armed: armFault(spec as SidebandFault, seed, name, spec.type, twins) };
    }),
  );
}

export function simulateCable(
  sender: GraphNode,
  peer: { readonly name: string; readonly edid: Uint8Array | undefined },
  events: readonly TimedEvent[],
  seed: number,
): Cable {
  let { edid } = peer;
  const onCable = events.flatMap(({ section: { type }, node, timeUs, edid: offered }): CableEvent[] => {
    if (node === peer.name && (type === 'new-edid' || type === 'reset')) {
      return [{ type: 'new-edid', timeUs, edid: (edid = offered ?? edid) }];
    }
    if (node !== sender.name || type === 'mode-change' || type === 'new-edid') return [];
    return [{ type: ({ unplug: 'unplug', replug: 'plug', reset: 'source-reset' } as const)[type], timeUs }];
  });
  const faults = armFaults(sender.outputs, seed, false);
  const history = simulateHotPlug({
    edid: peer.edid,
    events: [{ type: 'plug', timeUs: 0 }, ...onCable],
    faults: faults.map(({ armed }) => armed),
  });
  return {
    ...history,
    sender: sender.name,
    peer: peer.name,
    faults,
    live: within(history.connections, history.fiveVolts),
  };
}

/** The node that an event happens to. */
export function nodeOfEvent({ type, node }: EventSection, path: KeyPath, graph: readonly GraphNode[]): string {
  const senders = graph.filter(isSender);
  const peers = senders.map((sender) => peerOf(sender, graph));
  const sources = senders.filter(({ section }) => section.type === 'source');
  const fit = {
    unplug: senders,
    replug: senders,
    'mode-change': sources,
    'new-edid': peers,
    reset: [...senders, ...peers],
  };
  const names = [...new Set(fit[type].map(({ name }) => name))];
  if (node !== undefined && !names.includes(node)) refuse({ path }, ['node'], notAmong(node, names));
  return node ?? names[0];
}
