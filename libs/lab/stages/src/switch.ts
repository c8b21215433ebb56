import type { SwitchSetup } from '@hdmi-lab/scenario';
import { cutSymbols, MAX_BATCH_CHARACTERS, NO_PERIODS, type SymbolBatch } from '@hdmi-lab/streams';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';

const ALL_LANES = 0b111111;
/** How far one input may run ahead of the output before its messages are held back. */
const MAX_LEAD_CHARACTERS = 2 * MAX_BATCH_CHARACTERS;

export const switchPort = (input: number): string => `input-${input}`;

/** A TMDS multiplexer: it passes one input's bits, untouched, and none for a moment at each change. */
export function createSwitchStage({ selections, gapCharacters }: SwitchSetup, context: StageContext): Stage {
  const turns = selections.map(({ from, input }, index) => ({
    port: switchPort(input),
    from,
    liveFrom: index === 0 ? from : from + gapCharacters,
    to: selections[index + 1]?.from ?? Infinity,
  }));
  /** Parts that came before their turn, from an input that is ahead. */
  const early: SymbolBatch[] = [];
  const reached = new Map<string, number>();
  const state = { early, reached, characters: 0, hasInputEnded: false };

  function send(batch: SymbolBatch): void {
    context.emit('symbols', batch);
    state.characters = batch.startCharacter + batch.links[0].length;
  }

  function offer(part: SymbolBatch): void {
    if (part.startCharacter === state.characters) send(part);
    else early.push({ ...part, links: part.links.map((words) => words.slice()), periods: part.periods.slice() });
    for (let next; (next = early.findIndex(({ startCharacter }) => startCharacter === state.characters)) >= 0;)
      send(early.splice(next, 1)[0]);
  }

  return {
    state,
    get characters() {
      return state.characters;
    },
    // All inputs end at about the same time, so after the first there is little left to hold.
    isReady: (port) => state.hasInputEnded || (reached.get(port) ?? 0) - state.characters < MAX_LEAD_CHARACTERS,
    push(port, batch) {
      if (batch.kind !== 'symbols') return;
      const [start, length] = [batch.startCharacter, batch.links[0].length];
      reached.set(port, start + length);
      const cut = (from: number, to: number): SymbolBatch[] => {
        const [first, end] = [Math.max(0, from - start), Math.min(length, to - start)];
        return first < end ? [cutSymbols(batch, first, end)] : [];
      };
      for (const { from, liveFrom, to } of turns.filter((turn) => turn.port === port)) {
        for (const gap of cut(from, Math.min(liveFrom, to))) {
          offer({
            ...gap,
            links: gap.links.map((words) => new Uint32Array(words.length)),
            lostLanes: ALL_LANES,
            periods: NO_PERIODS,
          });
        }
        cut(liveFrom, to).forEach(offer);
      }
    },
    end() {
      state.hasInputEnded = true;
    },
    finish: () => null,
  };
}
