import { ratio } from '@hdmi-lab/ratios';
import { activateFaults, sourceDefectsOf, type PlacedFault } from '@hdmi-lab/impairments';
import type { Segment } from '@hdmi-lab/scenario';
import { Transmitter } from '@hdmi-lab/source';
import { NO_PERIODS, type SymbolBatch } from '@hdmi-lab/streams';
import { LANES } from '@hdmi-lab/tmds';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';
import type { FaultResult } from './tpg';
import { emitSymbols } from './tx';

/** A source core that comes out of reset for each segment. In between, the wire has no clock, no lock and no bits. */
export function createSegmentedTxStage(
  segments: readonly Segment[],
  totalCharacters: number,
  placed: readonly PlacedFault[],
  batchCharacters: number,
  context: StageContext,
): Stage {
  const faults = activateFaults(placed, 'tx');
  const defects = sourceDefectsOf(faults);
  const state = { transmitter: undefined as Transmitter | undefined, characters: 0, linkCount: 1, next: 0 };

  function send(batch: SymbolBatch): void {
    emitSymbols(batch, batchCharacters, context);
    state.characters = batch.startCharacter + batch.links[0].length;
    state.linkCount = batch.links.length;
  }

  function pauseUntil(character: number): void {
    state.transmitter?.finish();
    if (character <= state.characters) return;
    const links = Array.from({ length: state.linkCount }, () => new Uint32Array(character - state.characters));
    const lostLanes = (1 << (LANES * state.linkCount)) - 1;
    send({
      kind: 'symbols',
      startCharacter: state.characters,
      clockHz: ratio(0),
      links,
      lostLanes,
      periods: NO_PERIODS,
    });
  }

  return {
    state: faults.length === 0 ? state : undefined,
    get characters() {
      return state.characters;
    },
    push(_port, message) {
      if (message.kind === 'media') state.transmitter?.push(message);
      if (message.kind !== 'format') return;
      pauseUntil(message.startCharacter);
      state.transmitter = new Transmitter(segments[state.next++].setup.settings, send, defects);
      state.transmitter.startAt(message.startCharacter);
      state.transmitter.setFormat(message);
    },
    finish(): FaultResult {
      pauseUntil(totalCharacters);
      return { faults: faults.map((fault) => fault.record) };
    },
  };
}
