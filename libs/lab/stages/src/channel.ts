import { activateFaults, Channel, PeriodMap, type PlacedFault } from '@hdmi-lab/impairments';
import { NO_PERIODS, type SymbolBatch } from '@hdmi-lab/streams';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';
import type { FaultResult } from './tpg';

/** Its faults are no part of its `state`, so one snapshot serves runs with different faults. */
export interface ChannelStage extends Stage, Pick<Channel, 'idleUntil' | 'skip'> {
  /** Replaces its faults with these, none of which has acted yet. */
  arm(faults: readonly PlacedFault[]): void;
}

/** One link's cable. Where it `endsAtSink`, nothing but the bits and their clock comes out. */
export function createChannelStage(
  faults: readonly PlacedFault[],
  endsAtSink: boolean,
  context: StageContext,
): ChannelStage {
  const state = { characters: 0, periods: new PeriodMap() };
  const emit = (batch: SymbolBatch): void =>
    context.emit('symbols', endsAtSink ? { ...batch, periods: NO_PERIODS } : batch);
  const channelWith = (placed: readonly PlacedFault[]): Channel =>
    new Channel(placed, emit, activateFaults(placed, 'channel'), state.periods);
  const armed = { channel: channelWith(faults) };
  return {
    state,
    get characters() {
      return state.characters;
    },
    arm(placed) {
      armed.channel = channelWith(placed);
    },
    idleUntil: (character, terms) => armed.channel.idleUntil(character, terms),
    skip: (from, to) => armed.channel.skip(from, to),
    push(_port, message) {
      if (message.kind !== 'symbols') return;
      armed.channel.push(message);
      state.characters = message.startCharacter + message.links[0].length;
    },
    finish: (): FaultResult => ({ faults: armed.channel.records }),
  };
}
