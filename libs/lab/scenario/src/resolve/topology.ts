import { ratioValue } from '@hdmi-lab/ratios';
import { scramblesAt } from '@hdmi-lab/source';
import { checkShape, notAmong } from '../check-shape';
import { KeyError } from '../document';
import { SCENARIO, type NodeSection } from '../schema/scenario';
import type { FileReader, NodeContext } from './context';
import { checkDevice } from './devices';
import { graphOf, type GraphNode } from './graph';
import { resolveLink, type ResolvedLink } from './link';
import type { NodeBase, ResolvedNode, SwitchSetup } from './nodes';
import { resolveSink } from './parameters';
import { switchRoutes, type Route } from './route';
import { excusedByPauses } from './segments';
import { SidebandPlanner, usesSideband, type SidebandPlan } from './sideband';
import { resolveSource } from './source';
import type { SourceSetup } from './source-setup';

/** A scenario with every default, position and file worked out. */
export interface Topology {
  readonly name?: string;
  readonly seed: number;
  /** Each after those that feed it. */
  readonly nodes: readonly ResolvedNode[];
  readonly links: readonly ResolvedLink[];
  /** Settings that could not take effect, as sentences. */
  readonly notes: readonly string[];
  readonly sideband?: SidebandPlan;
}

/** Time for the slowest word alignment, when a frame is shorter than that. */
const MIN_SETTLING_CHARACTERS = 65_536;

function resolveSwitch(
  { name, path, inputs }: GraphNode,
  section: Extract<NodeSection, { type: 'switch' }>,
  feeders: readonly ResolvedNode[],
  sideband: SidebandPlanner | undefined,
): SwitchSetup & { route: Route } {
  const { timeline, clockHz, packing } = feeders[0].origin;
  const frameCharacters = timeline.charactersIn({ frames: 1 });
  feeders.forEach(({ origin }, index) => {
    if (origin.segments?.some(({ isCut }) => isCut))
      throw new KeyError(inputs[index].path, `Events cannot interrupt an input of switch "${name}"`);
    const isAlike =
      ratioValue(origin.clockHz) === ratioValue(clockHz) &&
      origin.timeline.charactersIn({ frames: 1 }) === frameCharacters;
    if (isAlike && origin.packing.dualLink === packing.dualLink) return;
    const inputsOf = `"${feeders[0].name}" and "${feeders[index].name}"`;
    throw new KeyError(
      inputs[index].path,
      `The inputs of switch "${name}" must have the same TMDS clock, frame period and lanes, but ${inputsOf} do not`,
    );
  });

  const selections = [{ from: 0, input: 0 }, ...(sideband?.selectionsByCec(name, ratioValue(clockHz)) ?? [])];
  if (selections.length > 1 && section.select.length > 0)
    throw new KeyError([...path, 'select'], 'CEC routes this switch, so leave this out');
  section.select.forEach(({ input, at }, index) => {
    const selection = {
      from: timeline.characterAt(at),
      input: inputs.findIndex((link) => link.from === input || link.name === input),
    };
    if (selection.input < 0)
      throw new KeyError(
        [...path, 'select', index, 'input'],
        notAmong(
          input,
          inputs.map(({ from }) => from),
        ),
      );
    if (selection.from <= selections[index].from)
      throw new KeyError([...path, 'select', index, 'at'], 'Each change must come after the one before');
    selections.push(selection);
  });
  // A sink downstream is given a frame's time to lock again, and loses the audio that was on its way.
  const { gapCharacters } = section;
  const disturbance = {
    before: timeline.charactersIn({ lines: 2 }),
    after: gapCharacters + Math.max(MIN_SETTLING_CHARACTERS, frameCharacters - timeline.charactersIn({ lines: 2 })),
  };
  return {
    selections,
    gapCharacters,
    route: switchRoutes(
      selections.map(({ from, input }) => ({ from, route: feeders[input].route })),
      disturbance,
    ),
  };
}

function noteCutFile({ audio, raster, clockHz }: SourceSetup, context: NodeContext): void {
  if (!audio?.file) return;
  const { frames } = raster.extent;
  const needed = Math.ceil(
    (frames * audio.file.seconds * ratioValue(clockHz)) / (audio.endCharacter - audio.clock.startCharacter),
  );
  if (needed > frames) context.note(`Only the start of ${audio.file.name} is sent. All of it takes ${needed} frames.`);
}

function countRepeaters(graph: readonly GraphNode[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { name, section, inputs } of graph) {
    counts.set(
      name,
      Math.max(0, ...inputs.map(({ from }) => counts.get(from) ?? 0)) + Number(section.type === 'repeater'),
    );
  }
  return counts;
}

/** Checks a scenario given as plain JSON, and works it out. What is wrong with it comes as a `KeyError`. */
export function resolveScenario(data: unknown, readFile: FileReader): Topology {
  const scenario = checkShape(SCENARIO, data);
  const graph = graphOf(scenario);
  const repeaterCounts = countRepeaters(graph);
  const extent = { seed: scenario.seed, frames: scenario.frames, repeaters: Math.max(...repeaterCounts.values()) };
  const notes = new Set<string>();
  if (Object.keys(data as object).length === 0) notes.add('The scenario is empty, so everything has its default.');
  const nodes = new Map<string, ResolvedNode>();
  const contextOf = ({ name, path }: GraphNode): NodeContext => ({
    name,
    path,
    readFile,
    note: (sentence) => void notes.add(sentence),
  });
  const sideband = usesSideband(scenario, graph) ? new SidebandPlanner(scenario, graph, extent, contextOf) : undefined;

  function resolveNode(node: GraphNode): ResolvedNode {
    const { name, section } = node;
    const context = contextOf(node);
    const sending = (origin: SourceSetup): Pick<NodeBase, 'origin' | 'route'> => ({
      origin,
      route: { selections: [{ from: 0, source: name }], excused: excusedByPauses(origin.segments ?? []) },
    });
    if (section.type === 'source') {
      const origin = sideband?.source(node) ?? resolveSource(section, extent, context);
      noteCutFile(origin.segments?.at(-1)?.setup ?? origin, context);
      return { type: 'source', name, ...sending(origin), repeaters: 0 };
    }
    const feeders = node.inputs.map(({ from }) => nodes.get(from) as ResolvedNode);
    const base = { name, origin: feeders[0].origin, route: feeders[0].route, repeaters: repeaterCounts.get(name) ?? 0 };
    if (section.type === 'splitter') return { ...base, type: 'splitter' };
    if (section.type === 'switch')
      return { ...base, type: 'switch', ...resolveSwitch(node, section, feeders, sideband) };
    const { settings, ...setup } = resolveSink(section.sink, context);
    const isDirect = feeders[0].repeaters === 0 && base.route.selections.length === 1;
    const tmdsConfigAt = isDirect
      ? sideband?.tmdsConfigOf(node, base.route.selections[0].source, base.origin)
      : undefined;
    const sink = { ...setup, settings: { tmdsConfigAt, ...settings }, edids: sideband?.edidsOf(node, base.origin) };
    const receiving = { ...base, sink, expect: section.expect };
    if (section.type === 'pass-through') {
      const { type, watchdogMs, minRateMbps } = section;
      const output = (sideband as SidebandPlanner).passThrough(node, section, base.origin);
      return { ...receiving, ...sending(output), type, input: base, watchdogMs, minRateMbps };
    }
    if (section.type === 'sink') return { ...receiving, type: 'sink' };
    return { ...receiving, type: 'repeater', source: { ...section.source, auxiliary: true, infoFrames: [] } };
  }

  /** Whether what leaves a node is ever scrambled. */
  function sendsScrambled({ name, inputs }: GraphNode): boolean {
    const node = nodes.get(name) as ResolvedNode;
    const setups = node.origin.segments?.map(({ setup }) => setup) ?? [node.origin];
    if (node.type === 'repeater') return setups.some(({ clockHz }) => scramblesAt(clockHz, node.source.scrambling));
    if (node.type === 'source' || node.type === 'pass-through') return setups.some(({ isScrambled }) => isScrambled);
    return graph.some((feeder) => inputs.some(({ from }) => from === feeder.name) && sendsScrambled(feeder));
  }

  const links = graph.flatMap((node) => {
    const resolved = resolveNode(node);
    nodes.set(node.name, resolved);
    return node.outputs.map((link) =>
      resolveLink(link, resolved.type, resolved.origin, scenario.seed, sendsScrambled(node)),
    );
  });
  for (const node of graph) checkDevice(nodes.get(node.name) as ResolvedNode, node, links);
  // A switch numbers its inputs in the order that the scenario lists its links.
  const order = (scenario.links ?? []).map(({ name, from, to }) => name ?? `${from} -> ${to}`);
  links.sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
  return { name: scenario.name, seed: scenario.seed, nodes: [...nodes.values()], links, notes: [...notes], sideband };
}
