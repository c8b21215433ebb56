import type { Plan, PlanEdge, PlanPort, Stage } from '@hdmi-lab/dataflow';
import { decodeBatch, encodeBatch, StreamReceiver, StreamSender, type StreamContext } from '@hdmi-lab/streaming';
import type { AttemptSubjects } from '@hdmi-lab/platform';

/** What a node needs of the attempt that it is part of. */
export interface NodeSurroundings {
  readonly plan: Plan<unknown>;
  readonly subjects: AttemptSubjects;
  readonly streams: StreamContext;
  /** To the coordinator. */
  readonly events: StreamSender;
  /** Registers what must be undone when the attempt ends. */
  onClose(close: () => void): void;
  onResult(result: unknown): void;
}

interface Input {
  readonly port: string;
  readonly receiver: StreamReceiver;
  /** Up to here in its stream, it is delivered whether or not the stage is ready. */
  releasedBytes: number;
}

/** Long enough to fill frames, and short enough that a hundred nodes take turns within a tick or two. */
const TURN_MS = 3;

/** One stage, between the streams of its edges. */
export class HostedNode {
  isDone = false;
  steps = 0;
  private readonly stage: Stage;
  private readonly outputs = new Map<string, StreamSender>();
  /** Those that have not ended, the longest unserved first. */
  private readonly inputs: Input[] = [];
  private readonly isSource: boolean;

  constructor(
    private readonly index: number,
    private readonly surroundings: NodeSurroundings,
  ) {
    const { plan, events } = surroundings;
    const node = plan.nodes[index];
    for (const edge of plan.edges) {
      if (edge.from.node === node.id && !this.outputs.has(edge.from.port)) this.addOutput(edge.from);
      if (edge.to.node === node.id) this.addInput(edge);
    }
    this.isSource = this.inputs.length === 0;
    this.stage = node.create({
      emit: (port, message) =>
        this.outputs.get(port)?.write((put) => ({ $case: 'batch', value: encodeBatch(message, put) })),
      saveArtifact: (name, bytes) =>
        events.send((put) => ({ $case: 'artifact', value: { name, content: put(bytes) } })),
    });
  }

  get characters(): number {
    return this.stage.characters;
  }

  start(): void {
    for (const output of this.outputs.values()) output.start();
  }

  tick(): void {
    for (const output of this.outputs.values()) output.tick();
  }

  /** Lets through what has arrived so far, even on inputs that the stage is not ready for. */
  release(): void {
    for (const input of this.inputs) input.releasedBytes = input.receiver.receivedBytes;
  }

  /** Works for a short while, and says whether there is more that it could do now. */
  takeTurn(): boolean {
    const deadline = performance.now() + TURN_MS;
    let hasWorked;
    do {
      hasWorked = !this.isDone && !this.isBlocked() && (this.isSource ? this.step() : this.deliver());
      if (hasWorked) this.steps++;
    } while (hasWorked && performance.now() < deadline);
    return hasWorked;
  }

  /** Sends the small records that wait for company. */
  flush(): void {
    for (const output of this.outputs.values()) output.flush();
  }

  private isBlocked(): boolean {
    for (const output of this.outputs.values()) if (output.isFull) return true;
    return this.surroundings.events.isFull;
  }

  private step(): boolean {
    if (!this.stage.step?.()) this.finish();
    return true;
  }

  private deliver(): boolean {
    const { stage, inputs } = this;
    const wanted = inputs.filter(
      ({ port, receiver, releasedBytes }) => receiver.takenBytes <= releasedBytes || (stage.isReady?.(port) ?? true),
    );
    for (const input of wanted.length > 0 ? wanted : inputs) {
      const record = input.receiver.take();
      if (record === undefined) continue;
      inputs.splice(inputs.indexOf(input), 1);
      if (record.body.$case === 'batch') {
        inputs.push(input);
        stage.push?.(input.port, decodeBatch(record.body.value, record.bulk));
      } else if (record.body.$case === 'end') {
        stage.end?.(input.port);
        if (inputs.length === 0) this.finish();
      } else {
        throw new Error(`a ${record.body.$case} record came in place of a batch`);
      }
      return true;
    }
    return false;
  }

  private finish(): void {
    const result = this.stage.finish();
    const json = Buffer.from(JSON.stringify(result) ?? '');
    this.surroundings.onResult(result);
    this.isDone = true;
    for (const output of this.outputs.values()) output.send(() => ({ $case: 'end', value: {} }));
    this.surroundings.events.write((put) => ({ $case: 'result', value: { node: this.index, json: put(json) } }));
  }

  private addOutput(from: PlanPort): void {
    const { subject, edges } = this.streamOf(from);
    const sender = new StreamSender(this.surroundings.streams, subject, edges.length);
    this.surroundings.onClose(sender.close);
    this.outputs.set(from.port, sender);
  }

  private addInput(edge: PlanEdge): void {
    const { plan, streams } = this.surroundings;
    const { subject, edges } = this.streamOf(edge.from);
    const origin = `the ${plan.nodes.find(({ id }) => id === edge.from.node)?.service} service`;
    const receiver = new StreamReceiver(streams, subject, origin, edges.indexOf(edge));
    this.surroundings.onClose(receiver.close);
    this.inputs.push({ port: edge.to.port, receiver, releasedBytes: -1 });
  }

  /** An output is published once, however many edges leave it. */
  private streamOf({ node, port }: PlanPort): { subject: string; edges: PlanEdge[] } {
    const { plan, subjects } = this.surroundings;
    const edges = plan.edges.filter(({ from }) => from.node === node && from.port === port);
    return { subject: subjects.output(plan.edges.indexOf(edges[0])), edges };
  }
}
