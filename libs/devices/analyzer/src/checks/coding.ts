import { hex } from '@hdmi-lab/phrasing';
import { VideoCoding } from '@hdmi-lab/kernels';
import { RUN_FIELDS, RUN_SYNCS, RUN_UNLOCKED } from '@hdmi-lab/streams';
import { LANES, ones, PACKET_CHARACTERS } from '@hdmi-lab/tmds';
import { defineCheck, listLanes } from '../rule';

/** The standard's encoder stays within 8. One that differs only in details stays within a few times that. */
const UNBALANCED_DISPARITY = 32;
/** More strange symbols than this in a line, on every lane, come from the encoder and not from the cable. */
const ENCODER_FAULT_SHARE = 1 / 16;

const MIN_SYNC_EDGES = 2;

function lanesWhere(coding: Int32Array, field: number, above: number): number {
  let lanes = 0;
  for (let lane = 0; lane < LANES; lane++) if (coding[field + lane] > above) lanes |= 1 << lane;
  return lanes;
}

export const coding = defineCheck(
  {
    'symbol.invalid': {
      severity: 'error',
      summary: 'A symbol is not in the code of its period',
      effect: 'It shows a sparkle, or drops a packet; many of them make it blank the picture.',
      cause: 'A wrong entry in a symbol table, an undriven bit, or a lane whose period select is a clock late.',
      needs: 'a whole control or data period',
      explains: [
        'guard.',
        'preamble.',
        'island.length',
        'island.first-flag',
        'packet.bch',
        'packet.corrected',
        'control.too-short',
        'control.illegal-ctl',
        'video.disparity',
        'video.unbalanced',
        'video.empty-period',
        'timing.unstable',
        'sync.missing',
      ],
      reachCharacters: 4096,
    },
    'video.disparity': {
      severity: 'error',
      summary: "Pixels are not coded as the standard's encoder codes them",
      effect: 'Most show the right picture; those that count character errors refuse it.',
      cause: "The encoder's running disparity is too narrow, is updated a clock late, or is not cleared in blanking.",
      needs: 'a whole video period',
    },
    'video.unbalanced': {
      severity: 'error',
      summary: 'DC bias builds up along a line',
      effect: 'An AC-coupled input drifts, and sparkles follow long flat runs.',
      cause: 'The encoder lacks its DC balancing stage, or the sign of its disparity test is reversed.',
      needs: 'a whole video period',
      explains: ['video.disparity'],
    },
  },
  ({ facts, checked, raise, keep }) => {
    const state = keep({ syncEdges: 0, controlStart: Infinity, syncs: undefined as number | undefined });
    return {
      // A window of blank DVI lines never ends its control period. Its sync edges show that the link is alive.
      onMedia({ runs }) {
        for (let run = 0; run < runs.length && state.syncEdges < MIN_SYNC_EDGES; run += RUN_FIELDS) {
          if (runs[run + 2] & RUN_UNLOCKED) continue;
          if (state.syncs !== undefined && state.syncs !== (runs[run + 2] & RUN_SYNCS)) state.syncEdges++;
          state.syncs = runs[run + 2] & RUN_SYNCS;
        }
      },
      onPeriodStart(kind, character) {
        state.controlStart = kind === 'control' ? character : Infinity;
      },
      onEnd(character) {
        if (state.syncEdges >= MIN_SYNC_EDGES) checked['symbol.invalid'] += Math.max(0, character - state.controlStart);
      },
      onSymbolError({ character, lane, symbol, period, count }) {
        facts.symbolErrors[lane] += count;
        const expected = period === 'control' ? 'a control symbol' : 'a TERC4 symbol';
        raise('symbol.invalid', character, () => ({ measured: `${hex(symbol, 3)} on lane ${lane}`, expected }), count);
      },
      onControl({ length }) {
        checked['symbol.invalid'] += length;
      },
      onIsland({ packets }) {
        checked['symbol.invalid'] += PACKET_CHARACTERS * packets;
      },
      onSteadyLines({ count, shape, controlCharacters, packets }) {
        checked['symbol.invalid'] +=
          controlCharacters + PACKET_CHARACTERS * packets + count * (shape.characters - shape.videoFrom);
        checked['video.disparity'] += count;
        checked['video.unbalanced'] += count;
      },
      onVideo({ start, length, coding, firstWrongCharacter }) {
        checked['symbol.invalid'] += length;
        checked['video.disparity']++;
        checked['video.unbalanced']++;
        if (firstWrongCharacter < 0) return;
        const wrongLanes = lanesWhere(coding, VideoCoding.wrong, 0);
        const invalidLanes = lanesWhere(coding, VideoCoding.invalid, 0);
        const isEncoderFault =
          invalidLanes === 0 || lanesWhere(coding, VideoCoding.invalid, length * ENCODER_FAULT_SHARE) === 0b111;
        const sum = (field: number): number => coding[field] + coding[field + 1] + coding[field + 2];
        if (!isEncoderFault) {
          // Disparity means nothing for the rest of a line after a damaged symbol.
          for (let lane = 0; lane < LANES; lane++) facts.symbolErrors[lane] += coding[VideoCoding.invalid + lane];
          const describe = (): { measured: string; expected: string } => ({
            measured: `a symbol that no encoder sends, on ${listLanes(invalidLanes)}`,
            expected: 'one of the 460 video symbols',
          });
          return raise('symbol.invalid', firstWrongCharacter, describe, sum(VideoCoding.invalid));
        }
        const [wrong, peak] = [sum(VideoCoding.wrong), coding[VideoCoding.peak]];
        const balance = peak > UNBALANCED_DISPARITY ? 'and out of balance' : 'though the line stays balanced';
        const hint = ones(wrongLanes) === 1 ? ' (on a few lines only, that is a bit error)' : '';
        raise('video.disparity', firstWrongCharacter, () => ({
          measured: `${wrong} other symbols in a line, on ${listLanes(wrongLanes)}, ${balance}${hint}`,
          expected: `the symbols that the running disparity calls for, from 0 at the start of each ${facts.isScrambled ? 'guard band' : 'line'}`,
        }));
        if (peak > UNBALANCED_DISPARITY)
          raise('video.unbalanced', start, () => ({
            measured: `a running disparity of ${peak}`,
            expected: 'at most 8',
          }));
      },
    };
  },
);
