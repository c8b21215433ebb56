import type { Message } from '@hdmi-lab/streams';
import type { RunHooks } from './job';
import type { Plan, PlanPort, Stage } from './stage';

export interface LocalHooks extends RunHooks {
  /** Sees each message before the stages that it goes to. */
  onMessage?(from: PlanPort, message: Message): void;
}

/** Often enough for a progress bar and Ctrl-C, and seldom enough to cost nothing. */
const YIELD_EVERY_MS = 50;

/** A plan's stages in this process. A message is a function call, so nothing is queued or copied. */
export class LocalRun<Result> {
  readonly stages = new Map<string, Stage>();
  /** The ids of the sources that have more. */
  private readonly running: string[];

  constructor(
    private readonly plan: Plan<Result>,
    hooks: LocalHooks = {},
  ) {
    for (const { id, create } of plan.nodes.toReversed()) {
      const targets = plan.edges
        .filter(({ from }) => from.node === id)
        .map(({ from, to }) => ({ output: from.port, input: to.port, stage: this.stages.get(to.node) }));
      const emit = (port: string, message: Message): void => {
        hooks.onMessage?.({ node: id, port }, message);
        for (const { output, input, stage } of targets) if (output === port) stage?.push?.(input, message);
      };
      this.stages.set(id, create({ emit, saveArtifact: (name, bytes) => hooks.onArtifact?.(name, bytes) }));
    }
    this.running = plan.nodes.map(({ id }) => id).filter((id) => this.stages.get(id)?.step);
  }

  get fractionDone(): number {
    const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
    return Math.min(
      1,
      sum([...this.stages.values()].map((stage) => stage.characters)) /
        sum(this.plan.nodes.map((node) => node.characters)),
    );
  }

  /** Leads to all that changes in the run, if every stage shows its state. */
  get state(): object | undefined {
    const states = [...this.stages.values()].map(({ state }) => state);
    return states.includes(undefined) ? undefined : [this.running, ...states];
  }

  /** Steps the source that is furthest behind, so that none runs far ahead. Says whether any has more. */
  step(): boolean {
    const { running } = this;
    if (running.length === 0) return false;
    const stageOf = (id: string): Stage => this.stages.get(id) as Stage;
    const behind = running.reduce((a, b) => (stageOf(b).characters < stageOf(a).characters ? b : a));
    if (!stageOf(behind).step?.()) running.splice(running.indexOf(behind), 1);
    return running.length > 0;
  }

  finish(): Result {
    const results = new Map<string, unknown>();
    for (const { id } of this.plan.nodes) {
      results.set(id, this.stages.get(id)?.finish());
      for (const { from, to } of this.plan.edges) if (from.node === id) this.stages.get(to.node)?.end?.(to.port);
    }
    return this.plan.assemble(results);
  }
}

/** Runs to the end without giving the event loop a turn. */
export function runPlanSync<Result>(plan: Plan<Result>, hooks?: Pick<LocalHooks, 'onArtifact' | 'onMessage'>): Result {
  const run = new LocalRun(plan, hooks);
  while (run.step());
  return run.finish();
}

export async function runPlan<Result>(plan: Plan<Result>, hooks: LocalHooks = {}): Promise<Result> {
  hooks.signal?.throwIfAborted();
  const run = new LocalRun(plan, hooks);
  for (let yieldAt = performance.now() + YIELD_EVERY_MS; run.step();) {
    if (performance.now() < yieldAt) continue;
    hooks.onProgress?.(run.fractionDone);
    await new Promise(setImmediate);
    hooks.signal?.throwIfAborted();
    yieldAt = performance.now() + YIELD_EVERY_MS;
  }
  return run.finish();
}
