import type { Plan, PlanNode, ServiceName } from '@hdmi-lab/dataflow';

/** Each service's share of a link's time, in percent. */
const COSTS: Readonly<Record<ServiceName, number>> = {
  tpg: 16,
  tx: 27,
  channel: 5,
  rx: 43,
  'audio-clock': 1,
  'crc-check': 8,
};

function fill(units: readonly PlanNode[][], mostCost: number): PlanNode[][] {
  const shares: PlanNode[][] = [];
  for (const unit of units) {
    const last = shares.at(-1);
    if (last && costOf([...last, ...unit]) <= mostCost) last.push(...unit);
    else shares.push([...unit]);
  }
  return shares;
}

function costOf(nodes: readonly PlanNode[]): number {
  return nodes.reduce((sum, { service }) => sum + COSTS[service], 0);
}

/**
 * Deals a plan's nodes to a chain of threads, so that messages only go forward and the busiest thread has the least
 * to do. It uses no more threads than help with that. The sources stay together, since they must keep in step.
 */
export function dealNodes({ nodes, edges }: Plan<unknown>, threads: number): PlanNode[][] {
  const hasInput = ({ id }: PlanNode): boolean => edges.some(({ to }) => to.node === id);
  const units = [nodes.filter((node) => !hasInput(node)), ...nodes.filter(hasInput).map((node) => [node])];
  let low = Math.max(...units.map(costOf));
  for (let high = costOf(nodes); low < high;) {
    const middle = (low + high) >> 1;
    if (fill(units, middle).length <= threads) high = middle;
    else low = middle + 1;
  }
  return fill(units, low);
}
