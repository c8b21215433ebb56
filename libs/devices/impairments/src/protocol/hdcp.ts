import { wholeNumber } from '@hdmi-lab/schema';
import { PERIODS } from '@hdmi-lab/streams';
import {
  CONTROL_VALUES,
  controlCharacter,
  CTL_ENCRYPTED,
  disparityOf,
  encodeVideoSymbol,
  HDCP_WINDOW,
  LANES,
  packCharacter,
  SYMBOL_BITS,
  symbolOf,
  TERC4_SYMBOLS,
  TERC4_VALUES,
} from '@hdmi-lab/tmds';
import { defineFault } from '../fault';

const VSYNC = 2;
/** Of lane 0's nibble, only the header bit is encrypted (†). */
const HEADER_BIT = 4;
const WINDOW_CHARACTERS = HDCP_WINDOW.toCharacters - HDCP_WINDOW.fromCharacters;

export const hdcp = defineFault({
  name: 'hdcp',
  summary:
    'Looks like HDCP: sends its signal after each VSYNC, and then noise for pixels and packets. It is no cipher.',
  family: 'protocol',
  site: 'channel',
  needsPlainSymbols: true,
  kind: 'state',
  unit: 'fields',
  periods: PERIODS,
  settings: {
    windowAt: wholeNumber(0, 4096)
      .default(HDCP_WINDOW.fromCharacters)
      .describe("Characters from VSYNC's leading edge to the signal. An island there hides it."),
  },
  create({ windowAt }, { random, fire }) {
    const disparities = [0, 0, 0];
    let [vsync, idleVsync, windowStart] = [-1, -1, -Infinity];
    let isEncrypted = false;

    function noisyPixel(): number {
      const noise = random.integer(0, 0xffffff);
      let word = 0;
      for (let lane = 0; lane < LANES; lane++) {
        const symbol = encodeVideoSymbol((noise >> (8 * lane)) & 0xff, disparities[lane]);
        disparities[lane] += disparityOf(symbol);
        word |= symbol << (SYMBOL_BITS * lane);
      }
      return word;
    }

    function noisyPacket(lane0: number): number {
      const noise = random.integer(0, 0xfff);
      return packCharacter(
        TERC4_SYMBOLS[lane0 ^ (noise & HEADER_BIT)],
        TERC4_SYMBOLS[(noise >> 4) & 15],
        TERC4_SYMBOLS[noise >> 8],
      );
    }

    return {
      onWire({ links: [words], from, to, character, period }) {
        if (period !== 'pixels') disparities.fill(0);
        // VSYNC is at rest during video.
        if (period === 'pixels') idleVsync = vsync;
        if (period === 'pixels' && isEncrypted) for (let index = from; index < to; index++) words[index] = noisyPixel();
        if (period === 'pixels' || period === 'video-guard') return;

        for (let index = from; index < to; index++) {
          const lane0 = Math.max(CONTROL_VALUES[symbolOf(words[index], 0)], TERC4_VALUES[symbolOf(words[index], 0)]);
          const now = character + index - from;
          if (vsync === idleVsync && idleVsync >= 0 && (lane0 & VSYNC) !== vsync) windowStart = now + windowAt;
          vsync = lane0 & VSYNC;
          if (period === 'packet' && isEncrypted) words[index] = noisyPacket(lane0);
          if (period !== 'control' || now < windowStart || now >= windowStart + WINDOW_CHARACTERS) continue;
          words[index] = controlCharacter(lane0, CTL_ENCRYPTED);
          if (now === windowStart) fire(now);
          isEncrypted = true;
        }
      },
    };
  },
});
