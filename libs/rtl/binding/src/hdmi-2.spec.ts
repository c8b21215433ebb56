import { BINDING, formatClockRate } from '@hdmi-lab/design';
import { expect, it } from 'vitest';
import { wire } from './wiring';

const VIDEO = 'de hsync vsync rgb:24';

/** Ports are written as `name` or `name:width`. */
function wired({ inputs, outputs, pins = '', binding = {}, isOneBit = false, parameters = {} }) {
  const signalsOf = (list, direction) =>
    (list.match(/\S+/g) ?? []).map((port) => {
      const [name, width = '1'] = port.split(':');
      return { name, direction, width: Number(width), range: [Number(width) - 1, 0] };
    });
  const signals = [...signalsOf(inputs, 'in'), ...signalsOf(outputs, 'out'), ...signalsOf(pins, 'inout')];
  return wire('top', { signals, parameters, plls: [], standIns: [] }, BINDING.parse(binding), true, isOneBit);
}
const transmitter = (inputs, outputs = '', more = {}) =>
  wired({ inputs: `clk_pixel ${VIDEO} ${inputs}`, outputs: `tmds:30 ${outputs}`, ...more });
const receiver = (inputs, outputs = '', more = {}) =>
  wired({ inputs: `clk_pixel tmds:30 ${inputs}`, outputs: `${VIDEO} ${outputs}`, ...more });

it('tells inputs of scrambling, of the clock ratio and of the format of the sound', () => {
  const { follow, clocks } = transmitter(
    'Scrambler_Enable TMDS_Bit_clock_Ratio aud_non_pcm hbr_en dsd_mode scrambler_bypass',
  );
  expect(follow).toEqual({
    ...{ Scrambler_Enable: 'scrambled', TMDS_Bit_clock_Ratio: 'clockRatio40' },
    ...{ aud_non_pcm: 'notPcm', hbr_en: 'hbr', dsd_mode: 'oneBit' },
  });
  expect(clocks).toHaveLength(1);
});

it('takes a word for the clock lane', () => {
  const { link } = wired({ inputs: 'clk', outputs: 'out_r:40 out_g:40 out_b:40 out_c:40' });
  expect(link).toEqual({ lanes: ['out_b', 'out_g', 'out_r'], clock: 'out_c' });
});

it('chooses between the ports for PCM and those for DSD by the format', () => {
  const inputs = 'clk_audio audio_l:24 audio_r:24 dsd_clk dsd_l dsd_r';
  expect(transmitter(inputs).audio).toEqual({ clock: 'clk_audio', channels: ['audio_l', 'audio_r'] });
  expect(transmitter(inputs, '', { isOneBit: true }).audio).toEqual({ clock: 'dsd_clk', channels: ['dsd_l', 'dsd_r'] });
  expect(transmitter('clk_audio dsd_data:2').audio).toEqual({
    clock: 'clk_audio',
    channels: ['dsd_data[0]', 'dsd_data[1]'],
  });
});

it.each([
  ['mclk', 'i2s_sclk i2s_ws i2s_data:4', { data: ['i2s_data'], select: 'i2s_ws', clock: 'i2s_sclk' }],
  ['dsd_clk', 'dsd_left dsd_right', { channels: ['dsd_left', 'dsd_right'], clock: 'dsd_clk' }],
  ['', 'dsd_valid dsd_l:28 dsd_r:28', { channels: ['dsd_l', 'dsd_r'], strobe: 'dsd_valid' }],
  ['', 'i2s_bclk i2s_ws i2s_sd pcm_valid pcm_l:16 pcm_r:16', { channels: ['pcm_l', 'pcm_r'], strobe: 'pcm_valid' }],
])("finds a receiver's sound among %s and %s", (inputs, outputs, audio) => {
  expect(receiver(inputs, outputs).audio).toEqual(audio);
});

it.each([
  ['', '', 'hdmi_rx_cec hdmi_tx_cec', { pin: 'hdmi_tx_cec' }],
  ['cec_i', 'cec_o cec_t', '', { in: 'cec_i', out: 'cec_o', enable: '~cec_t' }],
  ['cec_rx', 'cec_tx', '', { in: 'cec_rx', out: 'cec_tx' }],
  ['cec_in', 'cec_drive_low', '', { in: 'cec_in', enable: 'cec_drive_low' }],
  ['cec', '', '', false],
])("finds a transmitter's CEC among %s, %s and %s", (inputs, outputs, pins, cec) => {
  expect(transmitter(inputs, outputs, { pins }).cec).toEqual(cec);
});

it('takes the rate of a clock that may time the slow pins from its name or its parameter, or says that it guessed', () => {
  const parameters = { SYS_CLK_FREQ_HZ: 100e6, CEC_CLK_HZ: 32_768, PIXEL_CLK_MHZ: 594 };
  const { clocks } = transmitter('clk_sys hdmi_cec_clk cec_clk clk_400khz clk_1mhz clk_74m25', '', {
    pins: 'cec',
    parameters,
  });
  expect(clocks.map(({ rate, isGuessed }) => (isGuessed ? 'guessed' : formatClockRate(rate))).join()).toBe(
    'pixel,100 MHz,guessed,32.768 kHz,400 kHz,1 MHz,74.25 MHz',
  );
});

it('refuses frames for a design that cannot hear them', () => {
  expect(() => transmitter('', 'cec_out', { binding: { cec: { send: ['04:83'] } } })).toThrow(/and its `in`/);
});

it("finds a receiver's SCDC, its return channel, and the clock of that", () => {
  const { ddc, arc, clocks, audio } = receiver('scl arc_clk', 'arc_tx', { pins: 'sda' });
  expect([ddc, arc, audio]).toEqual([{ scl: { in: 'scl' }, sda: { pin: 'sda' } }, 'arc_tx', false]);
  expect(formatClockRate(clocks[1].rate)).toBe('audio*128');
});
