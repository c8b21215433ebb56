import { SYMBOL_BITS, SYMBOL_MASK } from '@hdmi-lab/tmds';
import { BATCH_CHARACTERS, type LaneAlignment } from '../capture';
import { REVERSED } from './symbol-tables';

function addLane(stored: Uint32Array, words: Uint32Array, count: number, lane: number, how: LaneAlignment): void {
  const { bitOffset, skewCharacters, reversed } = how;
  const from = how.column * SYMBOL_BITS;
  const to = lane * SYMBOL_BITS;
  const flip = how.inverted ? SYMBOL_MASK : 0;
  let low = (stored[skewCharacters] >> from) & SYMBOL_MASK;
  if (reversed) low = REVERSED[low];
  for (let index = 0; index < count; index++) {
    let high = (stored[index + skewCharacters + 1] >> from) & SYMBOL_MASK;
    if (reversed) high = REVERSED[high];
    words[index] |= ((((low | (high << SYMBOL_BITS)) >> bitOffset) & SYMBOL_MASK) ^ flip) << to;
    low = high;
  }
}

/** Gives a function from stored batches to aligned ones. Only characters that all three lanes hold whole come out. */
export function createRealigner(lanes: readonly LaneAlignment[]): (batch: Uint32Array) => Uint32Array {
  const lookAhead = Math.max(...lanes.map((lane) => lane.skewCharacters + Math.sign(lane.bitOffset)));
  const isPlain = lanes.every(({ column, reversed, inverted }, lane) => column === lane && !reversed && !inverted);
  if (isPlain && lookAhead === 0) return (batch) => batch;

  const stored = new Uint32Array(BATCH_CHARACTERS + lookAhead + 1);
  const words = new Uint32Array(BATCH_CHARACTERS);
  let held = 0;
  return (batch) => {
    stored.set(batch, held);
    held += batch.length;
    const count = Math.max(0, held - lookAhead);
    words.fill(0, 0, count);
    lanes.forEach((how, lane) => addLane(stored, words, count, lane, how));
    stored.copyWithin(0, count, held);
    held -= count;
    return words.subarray(0, count);
  };
}
