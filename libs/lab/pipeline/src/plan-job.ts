import { LabError } from '@hdmi-lab/errors';
import {
  inputOf,
  readingOnly,
  resolveScenario,
  type ReceivingNode,
  type ResolvedLink,
  type ResolvedNode,
  type SourceSetup,
  type Topology,
} from '@hdmi-lab/scenario';
import { DEFAULT_BATCH_CHARACTERS, MAX_BATCH_CHARACTERS, SHORT_BATCH_CHARACTERS } from '@hdmi-lab/streams';
import type { Reference } from '@hdmi-lab/checker';
import { fillCharactersOf } from '@hdmi-lab/source';
import { switchPort, type ObserverFactory } from '@hdmi-lab/stages';
import {
  type Job,
  frameBufferId,
  linkId,
  sentPort,
  stageId,
  type Plan,
  type PlanPort,
  type Stage,
  type StageContext,
} from '@hdmi-lab/dataflow';
import { PlanBuilder } from './plan-builder';
import { omittingPixels, repaintingPixels } from './spare-pixels';
import type { StageMakers } from './stage-makers';
import { assembleReport, type Report } from '@hdmi-lab/verdict';
import { spansOfFrames } from '@hdmi-lab/stimulus';

export interface PlanOptions extends Pick<Job, 'batchCharacters' | 'artifacts'> {
  /** For a run in this process: an observer to put on a sink. */
  observe?(sink: string): ObserverFactory | undefined;
  /** For stages in separate processes: they send no pixels that can be done without. It changes no node or edge. */
  readonly sparesPixels?: boolean;
}

/** AVMUTE reaches a sink a little after its VSYNC, and samples are on their way meanwhile. */
const AVMUTE_SLACK = { lines: 2, characters: 4096 };

function setupsOf({ origin }: ResolvedNode): SourceSetup[] {
  return origin.segments?.map(({ setup }) => setup) ?? [origin];
}

function referenceOf({ route, sink: { settings } }: ReceivingNode, sources: readonly ResolvedNode[]): Reference {
  const setups = sources.flatMap(setupsOf);
  const audioExcused = setups.flatMap((origin) => {
    const { audio, timeline } = origin;
    const slack = timeline.charactersIn(AVMUTE_SLACK);
    // A sample that waits for its packet to fill may be on its way for longer.
    const waiting = audio ? fillCharactersOf(audio) + timeline.charactersIn({ lines: AVMUTE_SLACK.lines }) : 0;
    return spansOfFrames(origin, origin.avmute).flatMap(({ from, to }) =>
      [from, to].map((edge) => ({ from: edge - Math.max(slack, waiting), to: edge + slack })),
    );
  });
  return { route, sources: setups, audioSlots: !settings.audio ? 0 : settings.eightChannels ? 8 : 2, audioExcused };
}

/** With several sinks each gets a folder, named so that any name is safe as a path and no two are the same. */
function artifactPrefixOf(node: ResolvedNode, { nodes }: Topology): string {
  const sinks = nodes.filter((candidate) => 'sink' in candidate) as ResolvedNode[];
  return sinks.length === 1 ? '' : `${sinks.indexOf(node)}-${node.name.replace(/[^\w-]+/g, '_')}/`;
}

export function usesDevice({ nodes }: Topology): boolean {
  return nodes.some((node) => node.origin.device !== undefined || ('sink' in node && node.sink.device !== undefined));
}

export function planWith(makers: Partial<StageMakers>, topology: Topology, options: PlanOptions): Plan<Report> {
  const { sparesPixels = false } = options;
  const asked =
    options.batchCharacters ??
    (sparesPixels || usesDevice(topology) ? SHORT_BATCH_CHARACTERS : DEFAULT_BATCH_CHARACTERS);
  if (!Number.isInteger(asked) || asked < 1)
    throw new LabError('input', `a batch must be a whole number of characters, not ${asked}`);
  const batchCharacters = Math.min(asked, MAX_BATCH_CHARACTERS);
  const plan = new PlanBuilder(makers);
  const outputs = new Map<string, PlanPort>();

  /** Adds a node's stages, and gives the port on which its symbols leave. */
  function addNode(node: ResolvedNode, inputs: readonly PlanPort[], faults: ResolvedLink['faults']): PlanPort {
    const { name, origin } = node;
    const {
      timeline: { characters },
      segments,
    } = origin;
    if (node.type === 'splitter') return inputs[0];
    if (node.type === 'switch') {
      const ports = Object.fromEntries(inputs.map((input, index) => [switchPort(index), input]));
      return plan.add(stageId('channel', name), 'channel', characters, ports, (stages, context) =>
        stages.createSwitchStage(node, context),
      )('symbols');
    }

    let media: PlanPort;
    if (node.type === 'source') {
      media = plan.add(stageId('tpg', name), 'tpg', characters, {}, (stages, context) => {
        const output = sparesPixels ? omittingPixels(context) : context;
        return segments
          ? stages.createSegmentedTpgStage(segments, faults, batchCharacters, output)
          : stages.createTpgStage(origin, faults, batchCharacters, output);
      })('media');
    } else {
      const { route, origin: incoming } = inputOf(node);
      const sources = topology.nodes.filter((source) =>
        route.selections.some((selection) => selection.source === source.name),
      );
      const sent = Object.fromEntries(
        sources.map(({ name, type }) => [
          sentPort(name),
          { node: type === 'source' ? stageId('tpg', name) : frameBufferId(name), port: 'sent' },
        ]),
      );
      const settings = { forwardPackets: node.type === 'repeater', ...node.sink.settings };
      const rx = { ...node.sink, settings, excused: route.excused, observe: options.observe?.(name) };
      const check = {
        reference: referenceOf({ ...node, route }, sources),
        saveAs: options.artifacts ? { sink: name, artifactPrefix: artifactPrefixOf(node, topology) } : undefined,
      };
      const isSummarized = sparesPixels && node.type === 'sink';
      media = plan.addSink(name, incoming.timeline.characters, { symbols: inputs[0], sent }, rx, check, isSummarized);
      if (node.type === 'sink') return media;
      if (node.type === 'pass-through') {
        const setup = { input: incoming.segments ?? [], output: segments ?? [], watchdogUs: node.watchdogMs * 1000 };
        media = plan.add(
          frameBufferId(name),
          'tx',
          incoming.timeline.characters,
          { media, audio: { ...media, port: 'audio' } },
          (stages, context) => stages.createFrameBufferStage(setup, batchCharacters, context),
        )('media');
      }
    }
    const settings = node.type === 'repeater' ? node.source : origin.settings;
    const createTx = (stages: StageMakers['tx'], context: StageContext): Stage => {
      if (node.type === 'source' && origin.device)
        return stages.createDeviceTxStage(origin.device, origin, batchCharacters, context);
      if (segments && node.type !== 'repeater')
        return stages.createSegmentedTxStage(segments, characters, faults, batchCharacters, context);
      return stages.createTxStage(settings, faults, batchCharacters, context);
    };
    return plan.add(stageId('tx', name), 'tx', characters, { media }, (stages, context) =>
      sparesPixels && node.type === 'source'
        ? repaintingPixels(setupsOf(node), createTx(stages, context))
        : createTx(stages, context),
    )('symbols');
  }

  for (const node of topology.nodes) {
    const inputs = topology.links
      .filter(({ to }) => to === node.name)
      .map(({ name, from, faults }) => {
        const symbols = outputs.get(from) as PlanPort;
        return plan.add(
          linkId(name),
          'channel',
          inputOf(node).origin.timeline.characters,
          { symbols },
          (stages, context) => stages.createChannelStage(faults, 'sink' in node, context),
        )('symbols');
      });
    outputs.set(node.name, addNode(node, inputs, topology.links.find(({ from }) => from === node.name)?.faults ?? []));
  }
  return { nodes: plan.nodes, edges: plan.edges, assemble: (results) => assembleReport(topology, results) };
}

export function topologyOf({ scenario, files }: Job): Topology {
  return resolveScenario(scenario, readingOnly(files));
}

/** Plans jobs for a host that has only these stages. The planner throws a `LabError` if a job's scenario is wrong. */
export function createPlanner(makers: Partial<StageMakers>): (job: Job) => Plan<Report> {
  return (job) => planWith(makers, topologyOf(job), job);
}

/** The same for a service, whose stages talk to others over the bus. */
export function createServicePlanner(makers: Partial<StageMakers>): (job: Job) => Plan<Report> {
  return (job) => planWith(makers, topologyOf(job), { ...job, sparesPixels: true });
}
