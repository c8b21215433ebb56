import { keyword } from '@hdmi-lab/schema';
import {
  CONTROL_VALUES,
  controlCharacter,
  CTL_IDLE,
  CTL_ISLAND_PREAMBLE,
  CTL_VIDEO_PREAMBLE,
  symbolOf,
  TERC4_VALUES,
} from '@hdmi-lab/tmds';
import { defineFault } from '../fault';

export const missingGuard = defineFault({
  name: 'missing-guard',
  summary: 'Sends control characters where guard bands belong.',
  family: 'protocol',
  site: 'channel',
  needsPlainSymbols: true,
  kind: 'state',
  unit: 'characters',
  periods: ['preamble', 'video-guard', 'island-guard', 'packet'],
  settings: { of: keyword(['video', 'island']).default('video') },
  create({ of }, { fire }) {
    let syncs = 0;
    let isLeading = true;
    return {
      onWire({ links: [words], from, to, character, period }) {
        if (period === 'preamble') syncs = CONTROL_VALUES[symbolOf(words[to - 1], 0)] & 3;
        if (period === 'preamble' || period === 'packet') isLeading = period === 'preamble';
        if (period !== `${of}-guard`) return;
        for (let index = from; index < to; index++) {
          const islandSyncs = TERC4_VALUES[symbolOf(words[index], 0)] & 3;
          words[index] =
            of === 'video'
              ? controlCharacter(syncs, CTL_VIDEO_PREAMBLE)
              : controlCharacter(islandSyncs, isLeading ? CTL_ISLAND_PREAMBLE : CTL_IDLE);
        }
        fire(character, undefined, to - from);
      },
    };
  },
});
