import { activateFaults, sourceDefectsOf, type PlacedFault } from '@hdmi-lab/impairments';
import { Transmitter, type SourceSettings } from '@hdmi-lab/source';
import { cutSymbols, type SymbolBatch } from '@hdmi-lab/streams';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';
import type { FaultResult } from './tpg';

/** Sends symbols on port `symbols`, at most `batchCharacters` at a time. */
export function emitSymbols(batch: SymbolBatch, batchCharacters: number, context: StageContext): void {
  for (let from = 0; from < batch.links[0].length; from += batchCharacters)
    context.emit('symbols', cutSymbols(batch, from, from + batchCharacters));
}

/** The source core, from a pattern generator's or a repeater's `media` to `symbols`. */
export function createTxStage(
  settings: SourceSettings,
  placed: readonly PlacedFault[],
  batchCharacters: number,
  context: StageContext,
): Stage {
  const faults = activateFaults(placed, 'tx');
  const transmitter = new Transmitter(
    settings,
    (batch) => emitSymbols(batch, batchCharacters, context),
    sourceDefectsOf(faults),
  );
  return {
    // A fault's effect keeps its state to itself.
    state: faults.length === 0 ? transmitter : undefined,
    get characters() {
      return transmitter.characters;
    },
    push(_port, message) {
      if (message.kind === 'format') transmitter.setFormat(message);
      else if (message.kind === 'media') transmitter.push(message);
    },
    finish(): FaultResult {
      transmitter.finish();
      return { faults: faults.map((fault) => fault.record) };
    },
  };
}
