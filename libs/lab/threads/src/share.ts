// One thread's share of a plan is a plan too, with a node at each end that stands for a ring.
import type { NodeResults, Plan, PlanEdge, PlanNode, PlanPort } from '@hdmi-lab/dataflow';
import type { Message } from '@hdmi-lab/streams';
import { Ring } from './ring';
import { ValueReader, ValueWriter } from './value-pipe';

/** No node of a scenario has these ids. */
const [INLET, OUTLET] = ['<inlet', '>outlet'];
/** A thread that waits for a message still turns to its event loop this often. */
const WAIT_MS = 50;

/** A message and the number of the output that it came from. Null ends the stream. */
type Passage = [output: number, message: Message] | null;

function inletOf(buffer: SharedArrayBuffer): PlanNode['create'] {
  return ({ emit }) => {
    const reader = new ValueReader(new Ring(buffer));
    const step = (): boolean => {
      let hasMore = true;
      reader.read(WAIT_MS, (value) => {
        const passage = value as Passage;
        if (passage) emit(String(passage[0]), passage[1]);
        else hasMore = false;
      });
      return hasMore;
    };
    return { characters: 0, step, finish: () => null };
  };
}

function outletOf(buffer: SharedArrayBuffer): PlanNode['create'] {
  return () => {
    const writer = new ValueWriter(new Ring(buffer));
    const send = (passage: Passage): void => writer.write(passage);
    return { characters: 0, push: (port, message) => send([Number(port), message]), finish: () => send(null) };
  };
}

/** `rings[n]` leads from share n to share n + 1. A message for a later share passes through those in between. */
export function planShare(
  { edges }: Plan<unknown>,
  shares: readonly (readonly PlanNode[])[],
  index: number,
  rings: readonly SharedArrayBuffer[],
): Plan<NodeResults> {
  const shareOf = ({ node }: PlanPort): number => shares.findIndex((nodes) => nodes.some(({ id }) => id === node));
  const numberOf = ({ node, port }: PlanPort): string =>
    String(edges.findIndex(({ from }) => from.node === node && from.port === port));
  const sourceOf = (from: PlanPort): PlanPort =>
    shareOf(from) === index ? from : { node: INLET, port: numberOf(from) };

  const inner = edges.filter(({ to }) => shareOf(to) === index).map(({ from, to }) => ({ from: sourceOf(from), to }));
  const onward = new Map<string, PlanEdge>();
  for (const { from } of edges.filter(({ from, to }) => shareOf(from) <= index && shareOf(to) > index))
    onward.set(numberOf(from), { from: sourceOf(from), to: { node: OUTLET, port: numberOf(from) } });

  const endOf = (id: string, ring: SharedArrayBuffer | undefined, make: typeof inletOf): PlanNode[] =>
    ring ? [{ id, service: 'channel', characters: 0, create: make(ring) }] : [];
  return {
    nodes: [...endOf(INLET, rings[index - 1], inletOf), ...shares[index], ...endOf(OUTLET, rings[index], outletOf)],
    edges: [...inner, ...onward.values()],
    assemble: (results) => results,
  };
}
