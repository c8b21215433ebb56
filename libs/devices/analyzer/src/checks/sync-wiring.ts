// Mistakes in how the sync bits are wired. Each breaks the timing of every line, so it is worth naming.
import type { LineTiming, SinkObserver } from '@hdmi-lab/sink';
import { packingOf, RUN_HSYNC, RUN_VSYNC } from '@hdmi-lab/streams';
import { GUARD_CHARACTERS, PACKET_CHARACTERS } from '@hdmi-lab/tmds';
import { defineCheck, listLanes } from '../rule';

const BROKEN_BY_SYNCS = ['timing.', 'sync.missing', 'sync.vsync-alignment', 'infoframe.missing', 'gcp.'];
/** Anything shorter is taken for a bit error. */
const MIN_PULSE_CHARACTERS = 4;
/** As many as a gap's listed sync changes can touch. */
const MAX_ISLANDS = 32;

type Gap = Parameters<NonNullable<SinkObserver['onGap']>>[0];

interface Span {
  start: number;
  end: number;
}

function edgesOf({ syncChanges: { count, characters, bits } }: Gap, bit: number): number[] {
  const edges: number[] = [];
  for (let index = 0; index < count; index++) if (bits[index] & bit) edges.push(characters[index]);
  return edges;
}

function hasEdgeNear({ syncChanges: { count, characters } }: Gap, { start, end }: Span): boolean {
  for (let index = 0; index < count; index++) if (characters[index] >= start && characters[index] <= end) return true;
  return false;
}

const isBorderOf = ({ start, end }: Span, character: number): boolean =>
  [start, start + GUARD_CHARACTERS, end - GUARD_CHARACTERS, end].includes(character);

/** Whether the line is as long as the usual one, with its HSYNC elsewhere. Deep color may round an edge by one. */
function hasMovedPulse(line: LineTiming, usual: LineTiming): boolean {
  const [front, sync, back] = [line.hFront - usual.hFront, line.hSync - usual.hSync, line.hBack - usual.hBack];
  return line.hActive === usual.hActive && front + sync + back === 0 && Math.max(Math.abs(front), Math.abs(back)) > 1;
}

export const syncWiring = defineCheck(
  {
    'sync.exchanged': {
      severity: 'error',
      summary: 'HSYNC and VSYNC are exchanged',
      effect: 'It shows "no signal" or "out of range".',
      cause:
        "Lane 0's control input is {hsync, vsync}, where it must be {vsync, hsync}. Some vendors' guides print it the wrong way.",
      needs: 'the blanking between two lines',
      explains: [...BROKEN_BY_SYNCS, 'island.sync-bits'],
    },
    'sync.wrong-lane': {
      severity: 'error',
      summary: 'The syncs drive a lane other than lane 0',
      effect: 'It takes them for preambles or finds no syncs, and shows "no signal".',
      cause: 'The three encoders are one instance with the same control input, or the syncs go to the red one.',
      needs: 'the blanking between two lines',
      explains: [
        ...BROKEN_BY_SYNCS,
        'control.',
        'preamble.',
        'guard.',
        'lane.inverted',
        'dvi.guard-band',
        'video.',
        'island.',
        'symbol.invalid',
        'packet.',
        'link.lock-lost',
      ],
    },
    'island.sync-bits': {
      severity: 'error',
      summary: 'Data islands do not carry the syncs that the control periods do',
      effect: 'It sees extra or moved sync pulses, and flickers or shows "no signal".',
      cause:
        "Bits 1:0 of lane 0's TERC4 input or guard band are constant, exchanged, or taken before the polarity is applied.",
      needs: 'a data island between two lines',
      explains: BROKEN_BY_SYNCS,
    },
  },
  ({ facts, checked, raise, keep }) => {
    const islands: Span[] = keep([]);
    const state = keep({
      lastLine: undefined as LineTiming | undefined,
      exchanged: undefined as { character: number; gaps: number } | undefined,
      lastPulse: undefined as { lanes: number; length: number } | undefined,
    });
    /** The last two CTL runs of the control period under way, and the last pulse that three such runs made. */
    const runs = keep({ count: 0, olderCtl: 0, ctl: 0, start: 0, length: 0 });

    function raiseExchanged(character: number): void {
      raise('sync.exchanged', character, () => ({
        measured: 'a pulse between lines on bit 1 of lane 0 (D1), and none on bit 0',
        expected: 'HSYNC on D0 and VSYNC on D1',
      }));
    }

    function judgeExchange(gap: Gap): void {
      const [rise, fall, more] = gap.hsyncEdges === 0 ? edgesOf(gap, RUN_VSYNC) : [];
      if (more !== undefined || !(fall - rise >= MIN_PULSE_CHARACTERS)) return void (state.exchanged = undefined);
      // One such gap may be damage, so it is reported when the next is the same.
      if (state.exchanged?.gaps === 1) raiseExchanged(state.exchanged.character);
      if (state.exchanged) raiseExchanged(rise);
      state.exchanged = { character: rise, gaps: (state.exchanged?.gaps ?? 0) + 1 };
    }

    /** Whether true edges of a sync can be this far apart. In a small raster, an island may outlast a line or a VSYNC. */
    function fitsRaster(bit: number, characters: number): boolean {
      if (!facts.meter.line || !facts.format) return bit === RUN_HSYNC;
      const { groupCharacters, groupPixels } = packingOf(facts.format);
      const { hActive, hFront, hSync, hBack } = facts.meter.line;
      return [1, groupCharacters / groupPixels].some((scale) => {
        const [pulse, line] = [scale * hSync, scale * (hActive + hFront + hSync + hBack)];
        const isLines = (rest: number): boolean => Math.abs(rest - line * Math.round(rest / line)) <= 2;
        if (characters > line / 2 && isLines(characters)) return true;
        return bit === RUN_HSYNC && (isLines(characters - pulse) || isLines(characters + pulse));
      });
    }

    function findIslandFault(gap: Gap, island: Span): string | undefined {
      const [hsync, vsync] = [RUN_HSYNC, RUN_VSYNC].map((bit) =>
        edgesOf(gap, bit).filter((at) => isBorderOf(island, at)),
      );
      if (vsync.length >= 2 && !fitsRaster(RUN_VSYNC, vsync[1] - vsync[0]))
        return 'VSYNC changes where an island starts, and back where it ends';
      const isExtra = gap.hasVsync ? !fitsRaster(RUN_HSYNC, hsync[1] - hsync[0]) : gap.hsyncEdges > 2;
      if (hsync.length >= 2 && isExtra) return 'HSYNC changes where an island starts, and back where it ends';
      if (!state.lastLine || gap.hasVsync) return undefined;
      if (hsync.length > 0 && (!gap.timing || hasMovedPulse(gap.timing, state.lastLine)))
        return "an edge of HSYNC moves to an island's border";
      const isCovered =
        gap.hsyncEdges === 0 && gap.pixels === state.lastLine.hFront + state.lastLine.hSync + state.lastLine.hBack;
      return isCovered && island.end - island.start >= state.lastLine.hSync
        ? 'an island hides the HSYNC pulse'
        : undefined;
    }

    function judgeIslands(gap: Gap): void {
      checked['island.sync-bits'] += islands.length;
      const { timing, syncChanges } = gap;
      const isUsual = timing && syncChanges.count === 2 && (!state.lastLine || !hasMovedPulse(timing, state.lastLine));
      // Emptied one by one, the list keeps its room for the next line.
      for (let island; (island = islands.shift());) {
        if (isUsual || (gap.hasVsync && !hasEdgeNear(gap, island))) continue;
        const measured = findIslandFault(gap, island);
        if (measured)
          raise('island.sync-bits', island.start, () => ({
            measured,
            expected: 'the live HSYNC and VSYNC in bits 0 and 1 of lane 0',
          }));
      }
    }

    return {
      onLock() {
        islands.length = runs.count = 0;
        state.lastLine = state.exchanged = state.lastPulse = undefined;
      },
      onFormat() {
        state.lastLine = undefined;
      },
      onIsland({ start, packets, leftoverCharacters }) {
        const end = start + 2 * GUARD_CHARACTERS + PACKET_CHARACTERS * packets + leftoverCharacters;
        if (islands.length < MAX_ISLANDS) islands.push({ start, end });
      },
      onCtl({ start, length, ctl, before }) {
        // A preamble ends its control period. A pulse comes back to the value from before it.
        if (runs.count >= 2 && ctl === runs.olderCtl && runs.length >= MIN_PULSE_CHARACTERS) {
          const changed = ctl ^ runs.ctl;
          const lanes = (changed & 3 ? 0b010 : 0) | (changed & 12 ? 0b100 : 0);
          if (lanes === state.lastPulse?.lanes && runs.length === state.lastPulse.length && !isHdcpSignal(runs))
            raise('sync.wrong-lane', runs.start, () => ({
              measured: `a pulse of ${runs.length} characters, line after line, in the control bits of ${listLanes(lanes)}`,
              expected: 'syncs on lane 0 alone, and lanes 1 and 2 idle but for preambles',
            }));
          state.lastPulse = { lanes, length: runs.length };
        }
        runs.count = before ? 0 : runs.count + 1;
        runs.olderCtl = runs.ctl;
        runs.ctl = ctl;
        runs.start = start;
        runs.length = length;
      },
      onGap(gap) {
        checked['sync.exchanged']++;
        checked['sync.wrong-lane']++;
        if (gap.hsyncEdges === 0 || state.exchanged) judgeExchange(gap);
        if (islands.length > 0) judgeIslands(gap);
        state.lastLine = gap.timing ?? state.lastLine;
      },
      onSteadyLines({ count, islands: islandCount }) {
        checked['sync.exchanged'] += count;
        checked['sync.wrong-lane'] += count;
        checked['island.sync-bits'] += islandCount;
      },
      onEnd() {
        if (state.exchanged && checked['sync.exchanged'] === 1) raiseExchanged(state.exchanged.character);
      },
    };
  },
);

/** HDCP says once a field whether it encrypts: CTL3 high, or 1001 or 0001 for 16 characters. */
function isHdcpSignal({ ctl, length }: { ctl: number; length: number }): boolean {
  return ctl === 0b1000 || (length === 16 && (ctl === 0b1001 || ctl === 0b0001));
}
