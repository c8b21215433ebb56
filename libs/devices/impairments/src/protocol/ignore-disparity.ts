import { keyword } from '@hdmi-lab/schema';
import { decodeVideoSymbol, disparityOf, encodeVideoSymbol } from '@hdmi-lab/tmds';
import { defineFault } from '../fault';
import { rewriteLanes } from '../lanes';

export const ignoreDisparity = defineFault({
  name: 'ignore-disparity',
  summary: "Encodes pixels that decode correctly, but not as the standard's encoder would.",
  family: 'protocol',
  site: 'channel',
  kind: 'state',
  unit: 'symbols',
  periods: ['pixels'],
  settings: {
    style: keyword(['unbalanced', 'non-canonical'])
      .default('unbalanced')
      .describe('`unbalanced` never counts disparity. `non-canonical` keeps the balance, but never resets its count.'),
  },
  create({ style }, { fire }) {
    const disparities = [0, 0, 0, 0, 0, 0];
    return {
      onWire(stretch) {
        rewriteLanes(stretch, stretch.lanes, fire, (symbol, _index, lane) => {
          const sent = encodeVideoSymbol(decodeVideoSymbol(symbol), disparities[lane]);
          if (style === 'non-canonical') disparities[lane] += disparityOf(sent);
          return sent;
        });
      },
    };
  },
});
