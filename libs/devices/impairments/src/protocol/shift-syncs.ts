import { wholeNumber } from '@hdmi-lab/schema';
import { defineFault } from '../fault';

const shift = wholeNumber(-4096, 4096);

export const shiftSyncs = defineFault({
  name: 'shift-syncs',
  summary: 'Moves HSYNC or VSYNC against the pixels. What would fall on pixels is lost.',
  family: 'protocol',
  site: 'tpg',
  kind: 'state',
  unit: 'lines',
  settings: {
    hPixels: shift.default(0).describe('How late HSYNC comes.'),
    vPixels: shift.optional().describe('How late VSYNC comes. 8 if neither is given.'),
  },
  create: ({ hPixels, vPixels = hPixels === 0 ? 8 : 0 }, { fire }) => ({
    syncShift(character) {
      if (hPixels !== 0 || vPixels !== 0) fire(character);
      return { hPixels, vPixels };
    },
  }),
});
