import type { Message } from '@hdmi-lab/streams';

export const SERVICES = ['tpg', 'tx', 'channel', 'rx', 'audio-clock', 'crc-check'] as const;
export type ServiceName = (typeof SERVICES)[number];

/** What the host lends a stage. */
export interface StageContext {
  /** Hands a message to every stage wired to `port`. The host is done with its arrays when this returns. */
  emit(port: string, message: Message): void;
  /** Keeps a file for the user, under a relative name that the stage chose. The host takes over `bytes`. */
  saveArtifact(name: string, bytes: Uint8Array): void;
}

/**
 * A deterministic state machine: its result depends on the messages of each input, and not on how they are cut into
 * batches or how the inputs interleave.
 */
export interface Stage {
  /** Only on a stage without inputs: emits the next batch, and says whether more follow. */
  step?(): boolean;
  /** Takes the next message of an input. */
  push?(port: string, message: Message): void;
  /** False while an input is so far ahead of the others that a host which can should hold its messages back. */
  isReady?(port: string): boolean;
  /** Says that an input has ended. */
  end?(port: string): void;
  /** Called once, after the last step or the end of every input. Emits what is left; the result is plain JSON. */
  finish(): unknown;
  /** Characters dealt with so far. */
  readonly characters: number;
  /**
   * Leads to all that changes in it, through properties, arrays and maps: a snapshot cannot see into a closure. A run
   * with a stage that has none is never snapshotted.
   */
  readonly state?: object;
}

export interface PlanNode {
  /** Unique in its plan. It holds the user's names, so it is not fit for a subject or a path. */
  readonly id: string;
  /** Which service hosts it. */
  readonly service: ServiceName;
  /** How many characters it will have dealt with at the end. */
  readonly characters: number;
  create(context: StageContext): Stage;
}

export interface PlanPort {
  readonly node: string;
  readonly port: string;
}

/** An input has one edge; an output has any number. */
export interface PlanEdge {
  readonly from: PlanPort;
  readonly to: PlanPort;
}

/** What each node's `finish` returned, by node id. */
export type NodeResults = ReadonlyMap<string, unknown>;

/** A run as a graph without cycles. Every host that plans the same job gets the same plan. */
export interface Plan<Result> {
  /** Each after all that feed it. */
  readonly nodes: readonly PlanNode[];
  readonly edges: readonly PlanEdge[];
  assemble(results: NodeResults): Result;
}
