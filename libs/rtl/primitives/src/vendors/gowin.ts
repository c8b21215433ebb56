// LittleBee and Arora (UG289 and UG286).
import { bit, bus, lookUp, not, or, thousandthsOfText } from '../code';
import { numbered, pllCore, type Primitive } from '../primitive';
import { ddrCore, differentialInput, differentialOutput, dividerCore, flipFlopFamily, WHOLE_RATIOS } from '../shapes';

const PLL_DIVIDERS = { CLKOUT: '1', CLKOUTP: '1', CLKOUTD: 'DYN_SDIV_SEL', CLKOUTD3: '3' };

/** Dynamic dividers and phase shifts are not modeled. */
function pll(name: string): Primitive {
  const ports = Object.keys(PLL_DIVIDERS);
  const outputs = Object.values(PLL_DIVIDERS).map((divider) => ({
    multiply: 'FBDIV_SEL + 1',
    divide: `(IDIV_SEL + 1) * ${divider}`,
  }));
  return {
    name,
    parameters: {
      string: `FCLKIN=100.0 DEVICE DYN_IDIV_SEL DYN_FBDIV_SEL DYN_ODIV_SEL PSDA_SEL DYN_DA_EN DUTYDA_SEL CLKFB_SEL
        CLKOUT_BYPASS CLKOUTP_BYPASS CLKOUTD_BYPASS CLKOUTD_SRC CLKOUTD3_SRC`,
      integer: 'IDIV_SEL FBDIV_SEL ODIV_SEL=8 DYN_SDIV_SEL=2 CLKOUT_DLY_STEP CLKOUTP_DLY_STEP',
      bit: 'CLKOUT_FT_DIR=1 CLKOUTP_FT_DIR=1',
    },
    inputs: 'CLKIN CLKFB RESET RESET_P FBDSEL:6 IDSEL:6 ODSEL:6 PSDA:4 DUTYDA:4 FDLY:4 VREN=1',
    outputs: `${ports.join(' ')} LOCK`,
    cores: [pllCore('CLKIN', not(or('RESET', 'RESET_P')), thousandthsOfText('FCLKIN'), outputs)],
    drives: { ...Object.fromEntries(ports.map((port, index) => [port, bit('pll_ticks', index)])), LOCK: 'pll_locked' },
    pllPorts: ports.map((port) => [port]),
  };
}

const TEN_BITS = numbered('D#', 0, 9);

export const GOWIN: readonly Primitive[] = [
  ...['ELVDS_OBUF', 'TLVDS_OBUF'].map((name) => differentialOutput(name)),
  ...['ELVDS_IBUF', 'TLVDS_IBUF'].map((name) => differentialInput(name)),
  {
    name: 'OSER10',
    parameters: { string: 'GSREN LSREN' },
    inputs: `${TEN_BITS} PCLK FCLK RESET`,
    outputs: 'Q',
    cores: [
      {
        core: 'hdmi_lab_serializer',
        parameters: { LATENCY: 5 },
        inputs: { fast: 'FCLK', slow: 'PCLK', reset: 'RESET', data: bus(...TEN_BITS.split(' ')) },
        outputs: { q: 'serial' },
        widths: { data: 10, q: 1 },
      },
    ],
    drives: { Q: bit('serial', 0) },
  },
  {
    name: 'ODDR',
    onlyIf: /\.Q0\s*\(|\bQ0\s*=>/i,
    parameters: { bit: 'TXCLK_POL', std_logic: 'INIT' },
    inputs: 'D0 D1 TX CLK',
    outputs: 'Q0 Q1',
    cores: [ddrCore({ clock: 'CLK', first: 'D0', second: 'D1' }, { LATENCY: 2 })],
    drives: { Q0: bit('ddr_q', 0), Q1: 'TX' },
  },
  {
    name: 'CLKDIV',
    parameters: { string: 'DIV_MODE=2 GSREN' },
    inputs: 'HCLKIN RESETN=1 CALIB',
    outputs: 'CLKOUT',
    cores: [dividerCore('HCLKIN', not('RESETN'), lookUp('DIV_MODE', WHOLE_RATIOS, 0))],
    drives: { CLKOUT: 'divided' },
  },
  ...flipFlopFamily('DFF', 'CLK', { C: 'CLEAR', P: 'PRESET', R: 'RESET', S: 'SET' }),
  pll('rPLL'),
  pll('PLLVR'),
];
