import { BINDING, formatClockRate } from '@hdmi-lab/design';
import { expect, it } from 'vitest';
import { wire } from './wiring';

/** Ports are written as `name` or `name:width`. */
function wired(inputs, outputs, binding = {}) {
  const signalsOf = (list, direction) =>
    list.split(' ').map((port) => {
      const [name, width = '1'] = port.split(':');
      return { name, direction, width: Number(width), range: [Number(width) - 1, 0] };
    });
  const signals = [...signalsOf(inputs, 'in'), ...signalsOf(outputs, 'out')];
  return wire('top', { signals, parameters: {}, plls: [], standIns: [] }, BINDING.parse(binding), true);
}
const ratesOf = ({ clocks }) => clocks.map(({ reference, rate }) => `${reference} ${formatClockRate(rate)}`);

it('binds a transmitter of words by its names', () => {
  const wiring = wired(
    'i_pclk i_rst_n i_de i_hs i_vs i_red:8 i_green:8 i_blue:8',
    'o_tmds_red:10 o_tmds_green:10 o_tmds_blue:10',
  );
  expect(wiring).toMatchObject({
    role: 'transmitter',
    laneBits: 10,
    link: { lanes: ['o_tmds_blue', 'o_tmds_green', 'o_tmds_red'] },
    video: { de: 'i_de', hsync: 'i_hs', vsync: 'i_vs', red: 'i_red', blue: 'i_blue' },
    resets: { i_rst_n: 'low' },
  });
  expect(ratesOf(wiring)).toEqual(['i_pclk pixel']);
});

it('binds pins, with their pairs and a fast clock', () => {
  const wiring = wired('clk_pixel clk_pixel_x5 reset de hsync vsync rgb:24', 'tmds_p:3 tmds_n:3 tmds_clk_p tmds_clk_n');
  expect(wiring).toMatchObject({ laneBits: 1, link: { clock: 'tmds_clk_p' }, resets: { reset: 'high' } });
  expect(ratesOf(wiring)).toEqual(['clk_pixel pixel', 'clk_pixel_x5 tmds*5']);
});

it.each([
  ['RSTn', 'TMDSp:3 TMDSn:3'],
  ['rst_n_pix', 'TMDS:3 TMDSB:3'],
])('knows the polarity of %s and of %s', (reset, pins) => {
  const wiring = wired(`pclk pclkx2 pclkx10 ${reset} de hs vs RGBIn:24`, pins);
  expect(wiring).toMatchObject({ resets: { [reset]: 'low' }, video: { pixels: 'RGBIn' } });
  expect([wiring.link.lanes[0], wiring.link.negatives[0]]).toEqual(pins.replaceAll(':3', '').split(' '));
  expect(ratesOf(wiring)).toEqual(['pclk pixel', 'pclkx2 tmds*2', 'pclkx10 tmds*10']);
});

it('takes ports that are named for the colors before other data', () => {
  expect(wired('clk de hs vs red:8 green:8 blue:8 bypass_data:30', 'tmds:30').video.red).toBe('red');
});

it("switches a design on, but not its data island's period", () => {
  expect(wired('clk de hs vs rgb:24 enable dat_ena aux_en', 'tmds:30').set).toEqual({ enable: 1 });
});

it('takes a design whose link goes in for a receiver', () => {
  expect(wired('clk tmds:30', 'de hsync vsync rgb:24').role).toBe('receiver');
});

it('takes the request for each pixel, and not its marks', () => {
  expect(wired('clk rgb:24', 'req_en req_sof req_eol tmds:30').video.request).toBe('req_en');
});

it('takes valid and ready for a stream, and valid alone for DE', () => {
  const stream = { valid: 'i_valid', ready: 'o_ready', last: 'i_hlast', lastLine: 'i_vlast' };
  expect(wired('clk i_valid i_hlast i_vlast rgb:24', 'o_ready tmds:30').video).toMatchObject(stream);
  expect(wired('clk valid hs vs rgb:24', 'tmds:30').video.de).toBe('valid');
});

it("does not take a PLL's lock for a receiver's", () => {
  expect(wired('clk tmds:30', 'de hs vs rgb:24 locked pll_locked').video.locked).toBe('locked');
});

it('asks where names leave a choice, and takes the answer', () => {
  const ports = ['clk', 'tmds_a:30 tmds_b:30'];
  expect(() => wired(...ports)).toThrow(/which of these is the link\?[^]*tmds_a[^]*tmds_b/);
  expect(wired(...ports, { link: { lanes: 'tmds_b' } }).link.lanes).toEqual(['tmds_b']);
});
