import { ClockRecovery, type RecoveredClock } from '@hdmi-lab/sink';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';

export type AudioClockResult = RecoveredClock | null;

/** Audio clock recovery. It passes on, on port `audio`, the samples that its FIFO had room for. */
export function createAudioClockStage(fifoSamples: number, context: StageContext): Stage {
  const recovery = new ClockRecovery(fifoSamples);
  const state = { recovery, characters: 0 };
  return {
    state,
    get characters() {
      return state.characters;
    },
    push(_port, message) {
      if (message.kind !== 'audio') return;
      state.characters = message.endCharacter;
      context.emit('audio', { ...message, audio: recovery.push(message) });
    },
    finish: (): AudioClockResult => recovery.result(),
  };
}
