import { hex } from '@hdmi-lab/phrasing';
import { needsScrambling } from '@hdmi-lab/sink';
import { SCRAMBLER_SEEDS, UNSCRAMBLED_RUN_CHARACTERS } from '@hdmi-lab/tmds';
import { defineCheck, listLanes } from '../rule';

const listSeeds = (seeds: readonly number[]): string => seeds.map((seed) => hex(seed, 4)).join(', ');

export const scrambling = defineCheck(
  {
    'scrambling.required': {
      severity: 'error',
      summary: 'A link above 340 MHz is not scrambled',
      effect: 'It shows "no signal".',
      cause: 'The scrambler is left out or bypassed, or its enable waits for an SCDC write that never comes.',
      needs: 'the TMDS clock rate, and a line of video',
    },
    'scrambling.run-count': {
      severity: 'error',
      summary: 'A scrambled field does not have exactly one unscrambled run',
      effect: 'Without one it never finds its keys, and shows noise or nothing.',
      cause: 'The run is triggered by a level and not by an edge, or only by reset, or is lost under a data island.',
      needs: 'the starts of two scrambled fields',
    },
    'scrambling.run-length': {
      severity: 'error',
      summary: 'An unscrambled run has the wrong length',
      effect: 'It misses the run, or restarts its keys at the wrong character, and shows noise.',
      cause: 'The run is counted in clocks where a clock has several characters, or its counter is off by one.',
      needs: 'an unscrambled run',
    },
    'scrambling.run-lanes': {
      severity: 'error',
      summary: 'An unscrambled run is not on all lanes together',
      effect: 'It deskews the lanes wrongly.',
      cause: "The lanes' scramblers have pipelines of different depths.",
      needs: 'an unscrambled run',
    },
    'scrambling.seeds': {
      severity: 'error',
      summary: 'The scrambler restarts from the wrong states',
      effect: 'It descrambles with the right ones, and shows noise or nothing.',
      cause: 'All lanes share one seed, or the LFSR is reloaded a character early or late, or not at all.',
      needs: 'an unscrambled run with 12 control characters after it',
    },
    'scrambling.keys': {
      severity: 'error',
      summary: "The scrambler's keys are not those of HDMI's LFSR",
      effect: 'It shows noise or nothing.',
      cause: 'The LFSR has other taps or another bit order, stands still in some periods, or two lanes are exchanged.',
      needs: 'a scrambled control period',
      explains: ['symbol.', 'guard.', 'packet.', 'video.', 'island.', 'sync.', 'timing.', 'scrambling.run-count'],
    },
  },
  ({ facts, checked, raise, keep }) => {
    const state = keep({
      /** Since the last field's start. Undefined unless the link has been locked and scrambled all that time. */
      runs: undefined as number | undefined,
      /** Where a link that stays locked stopped being scrambled. */
      plainSince: undefined as number | undefined,
      lastLine: undefined as { start: number; isPlain: boolean } | undefined,
    });

    /** A source may start plain, until it has told the sink. So a field is judged by its last line. */
    function judgeRate(): void {
      const clockHz = Math.min(...facts.possibleClocksHz);
      if (state.lastLine === undefined || clockHz === Infinity) return;
      const { start, isPlain } = state.lastLine;
      state.lastLine = undefined;
      checked['scrambling.required']++;
      if (isPlain && needsScrambling(clockHz))
        raise('scrambling.required', start, () => ({
          measured: `plain symbols at ${clockHz / 1e6} MHz`,
          expected: 'scrambling',
        }));
    }

    return {
      onLock() {
        state.runs = state.plainSince = state.lastLine = undefined;
      },
      onScrambling(character, isScrambled) {
        const since = state.plainSince;
        if (isScrambled && since !== undefined)
          raise('scrambling.run-length', since, () => ({
            measured: `${character - since} characters, data periods among them`,
            expected: '8',
          }));
        state.plainSince = isScrambled || !facts.lock.aligned ? undefined : character;
        state.runs = undefined;
      },
      onControl() {
        if (facts.isScrambled) checked['scrambling.keys']++;
      },
      onSteadyLines({ controlPeriods }) {
        if (facts.isScrambled) checked['scrambling.keys'] += controlPeriods;
      },
      onKeyFault(character, kind) {
        raise('scrambling.keys', character, () => ({
          measured:
            kind === 'jump' ? 'they jump, with no unscrambled run' : 'a control period that no state of it gives',
          expected: 'x^16 + x^13 + x^12 + x^11 + 1, eight steps for every character',
        }));
      },
      onUnscrambledRun({ start, length, isCut, unevenLanes, seeds }) {
        if (state.runs !== undefined) state.runs++;
        checked['scrambling.run-lanes']++;
        if (unevenLanes !== 0)
          return raise('scrambling.run-lanes', start, () => ({
            measured: `scrambled symbols in it on ${listLanes(unevenLanes)}`,
            expected: 'none',
          }));
        if (!isCut) checked['scrambling.run-length']++;
        if (!isCut && length !== UNSCRAMBLED_RUN_CHARACTERS)
          raise('scrambling.run-length', start, () => ({ measured: `${length} characters`, expected: '8' }));
        // A cut run of another length is just where scrambling was turned on.
        if (!seeds || (isCut && length !== UNSCRAMBLED_RUN_CHARACTERS)) return;
        checked['scrambling.seeds']++;
        if (listSeeds(seeds) !== listSeeds(SCRAMBLER_SEEDS))
          raise('scrambling.seeds', start + length, () => ({
            measured: listSeeds(seeds),
            expected: listSeeds(SCRAMBLER_SEEDS),
          }));
      },
      onVideo({ start }) {
        if (state.lastLine?.isPlain !== !facts.isScrambled) state.lastLine = { start, isPlain: !facts.isScrambled };
      },
      onFieldStart(character) {
        const count = state.runs;
        state.runs = facts.isScrambled ? 0 : undefined;

        if (count === undefined) return;
        checked['scrambling.run-count']++;
        if (count !== 1)
          raise('scrambling.run-count', character, () => ({
            measured: `${count} since the last field`,
            expected: '1',
          }));
      },
      onField: judgeRate,
      onEnd: judgeRate,
    };
  },
);
