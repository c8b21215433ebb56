import type { CheckOptions, RxOptions } from '@hdmi-lab/stages';
import {
  stageId,
  type PlanEdge,
  type PlanNode,
  type PlanPort,
  type ServiceName,
  type Stage,
  type StageContext,
} from '@hdmi-lab/dataflow';
import { summarizingFrames } from './summarize-frames';
import type { StageMakers } from './stage-makers';

/** Collects a plan's nodes and edges. */
export class PlanBuilder {
  readonly nodes: PlanNode[] = [];
  readonly edges: PlanEdge[] = [];

  constructor(private readonly makers: Partial<StageMakers>) {}

  /** `inputs` has the output that feeds each of the new node's ports. */
  add<Service extends ServiceName>(
    id: string,
    service: Service,
    characters: number,
    inputs: Readonly<Record<string, PlanPort>>,
    make: (stages: StageMakers[Service], context: StageContext) => Stage,
  ): (port: string) => PlanPort {
    const create = (context: StageContext): Stage => {
      const stages = this.makers[service];
      if (!stages) throw new Error(`this host has no stages of the ${service} service`);
      return make(stages, context);
    };
    this.nodes.push({ id, service, characters, create });
    for (const [port, from] of Object.entries(inputs)) this.edges.push({ from, to: { node: id, port } });
    return (port) => ({ node: id, port });
  }

  /** Adds a sink's three stages, and gives its `media` output. With `isSummarized`, only a checker can use that. */
  addSink(
    name: string,
    characters: number,
    inputs: { symbols?: PlanPort; sent: Readonly<Record<string, PlanPort>> },
    sink: RxOptions,
    checkOptions: CheckOptions,
    isSummarized = false,
  ): PlanPort {
    const rxOptions = { ...sink, saveAs: checkOptions.saveAs };
    // Every host must plan the same edges, so these are there whether or not the receiver's stage is summarized.
    const pictured = checkOptions.saveAs && checkOptions.reference;
    const rx = this.add(
      stageId('rx', name),
      'rx',
      characters,
      { ...(inputs.symbols && { symbols: inputs.symbols }), ...(pictured && inputs.sent) },
      (stages, context) => {
        const create = (inner: StageContext): Stage =>
          rxOptions.device
            ? stages.createDeviceRxStage(rxOptions.device, rxOptions, inner)
            : stages.createRxStage(rxOptions, inner);
        return isSummarized ? summarizingFrames(create, context, pictured) : create(context);
      },
    );
    const clock = this.add(
      stageId('audio-clock', name),
      'audio-clock',
      characters,
      { audio: rx('audio') },
      (stages, context) => stages.createAudioClockStage(rxOptions.audioFifoSamples, context),
    );
    const checked = { ...inputs.sent, media: rx('media'), audio: clock('audio') };
    this.add(stageId('crc-check', name), 'crc-check', characters, checked, (stages, context) =>
      stages.createCheckStage(checkOptions, context),
    );
    return rx('media');
  }
}
