import { activateFaults, type PlacedFault } from '@hdmi-lab/impairments';
import type { Segment } from '@hdmi-lab/scenario';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';
import { createLineGenerator, type FaultResult } from './tpg';

/** The pattern generator of a source that stops and starts again. Each segment opens with its own format. */
export function createSegmentedTpgStage(
  segments: readonly Segment[],
  placed: readonly PlacedFault[],
  batchCharacters: number,
  context: StageContext,
): Stage & Required<Pick<Stage, 'step'>> {
  const faults = activateFaults(placed, 'tpg');
  const generatorOf = ({ setup, lines, firstFrame }: Segment): Stage =>
    createLineGenerator(setup, lines, faults, batchCharacters, {
      ...context,
      emit(port, message) {
        if (message.kind !== 'sent') return context.emit(port, message);
        context.emit(port, {
          ...message,
          frames: message.frames.map((frame) => ({ ...frame, index: firstFrame + frame.index })),
        });
      },
    });
  // A snapshot does not look into a frozen object, and a stage's getter is nothing that it could restore.
  const stateAt = (index: number): { index: number; generator: Stage; state?: object } => {
    const generator = Object.freeze(generatorOf(segments[index]));
    return { index, generator, state: generator.state };
  };
  const state = stateAt(0);
  return {
    state: faults.length === 0 ? state : undefined,
    get characters() {
      return state.generator.characters;
    },
    step() {
      if (state.generator.step?.()) return true;
      if (state.index + 1 === segments.length) return false;
      Object.assign(state, stateAt(state.index + 1));
      return true;
    },
    finish: (): FaultResult => ({ faults: faults.map((fault) => fault.record) }),
  };
}
