import { MAX_ISLAND_PACKETS } from '@hdmi-lab/tmds';
import { defineCheck, listLanes } from '../rule';

const GUARD_NAMES = {
  video: 'the video guard band',
  'island-leading': "an island's leading guard band",
  'island-trailing': "an island's trailing guard band",
};
const ALL_FLAGS = ~0;

export const periods = defineCheck(
  {
    'preamble.missing': {
      severity: 'error',
      summary: 'A data period has no preamble',
      effect: 'It ignores the period, or falls back to DVI.',
      cause: 'The preamble is decoded from DE without looking 10 clocks ahead, or is not routed to CTL0 and CTL2.',
      needs: 'an HDMI data period',
      explains: ['timing.', 'sync.', 'video.disparity', 'dvi.guard-band'],
      reachCharacters: 32_768,
    },
    'guard.missing': {
      severity: 'error',
      summary: 'A guard band is missing',
      effect: 'It eats two pixels, or frames every packet wrongly.',
      cause: 'The period select goes from the preamble straight to data, or from data straight to control.',
      needs: 'an HDMI data period',
      explains: ['island.', 'packet.', 'timing.', 'symbol.invalid', 'video.disparity'],
      reachCharacters: 32_768,
    },
    'guard.wrong': {
      severity: 'error',
      summary: 'A guard band has wrong symbols',
      effect: 'It may drop the line or the island.',
      cause: 'The guard constants are on the wrong lanes or in reverse bit order, or the band is one character short.',
      needs: 'a guard band',
    },
    'video.empty-period': {
      severity: 'error',
      summary: 'A video preamble and guard band have no pixels after them',
      effect: 'It may count a line too many, and reject the mode.',
      cause: 'The preamble and guard band are gated by a line number that is off by one.',
      needs: 'an HDMI video period',
    },
    'island.length': {
      severity: 'error',
      summary: 'A data island has the wrong length',
      effect: 'It drops the packets, and so perhaps the sound.',
      cause: "The packet counter and the island's end disagree, or video cuts the island short.",
      needs: 'a whole data island',
      explains: ['packet.bch', 'guard.missing', 'symbol.invalid'],
      reachCharacters: 1024,
    },
    'island.first-flag': {
      severity: 'error',
      summary: "Bit 3 of lane 0 does not mark the island's first character",
      effect: 'Most ignore it; one that frames packets by it finds none.',
      cause: "Bit 3 is tied high, or is taken from the packet's own counter and not the island's.",
      needs: 'a packet',
    },
  },
  ({ checked, raise, keep }) => {
    const state = keep({ flaggedIslandAt: -1 });
    return {
      onGuard({ start, of, isMissing, wrongLanes }) {
        checked['guard.missing']++;
        if (!isMissing) checked['guard.wrong']++;
        if (isMissing)
          raise('guard.missing', start, () => ({
            measured: `other symbols in place of ${GUARD_NAMES[of]}`,
            expected: '2 guard characters',
          }));
        else if (wrongLanes)
          raise('guard.wrong', start, () => ({
            measured: `wrong on ${listLanes(wrongLanes)} of ${GUARD_NAMES[of]}`,
            expected: of === 'video' ? '2cc, 133, 2cc' : 'TERC4 of 11 and the syncs, 133, 133',
          }));
      },
      onVideo({ start, length, isHdmi, hasPreamble }) {
        if (isHdmi) {
          checked['video.empty-period']++;
          checked['preamble.missing']++;
        }
        if (length === 0)
          raise('video.empty-period', start, () => ({
            measured: '0 pixels',
            expected: 'no video preamble on a blank line',
          }));
        else if (isHdmi && !hasPreamble)
          raise('preamble.missing', start, () => ({
            measured: 'none before video',
            expected: 'CTL3..0 = 0001 for 8 characters',
          }));
      },
      onIsland({ start, packets, leftoverCharacters, hasPreamble }) {
        checked['preamble.missing']++;
        checked['island.length']++;
        if (!hasPreamble)
          raise('preamble.missing', start, () => ({
            measured: 'none before a data island',
            expected: 'CTL3..0 = 0101 for 8 characters',
          }));
        if (packets >= 1 && packets <= MAX_ISLAND_PACKETS && leftoverCharacters === 0) return;
        raise('island.length', start, () => ({
          measured: `${packets} packets and ${leftoverCharacters} more characters`,
          expected: '1 to 18 packets of 32 characters',
        }));
      },
      onSteadyLines({ count, shape, islands }) {
        const announced = shape.isHdmi ? count : 0;
        checked['guard.missing'] += announced + 2 * islands;
        checked['guard.wrong'] += announced + 2 * islands;
        checked['video.empty-period'] += announced;
        checked['preamble.missing'] += announced + islands;
        checked['island.length'] += islands;
      },
      onPacket({ start, indexInIsland, firstFlags }) {
        checked['island.first-flag']++;
        const wrong = firstFlags ^ (indexInIsland === 0 ? ALL_FLAGS << 1 : ALL_FLAGS);
        const islandAt = start - 32 * indexInIsland;
        if (wrong === 0 || islandAt === state.flaggedIslandAt) return;
        state.flaggedIslandAt = islandAt;
        const t = 31 - Math.clz32(wrong & -wrong);
        raise('island.first-flag', start + t, () => ({
          measured: `${(firstFlags >> t) & 1} at character ${t} of packet ${indexInIsland}`,
          expected: '0 on the first packet character, then 1',
        }));
      },
    };
  },
);
