// 7 series (UG472) and Spartan-6 (UG382). Feedback is taken to be direct, and every duty cycle is a half.
import { bit, khzOfNs, lookUp, not, or, thousandths, times, type Code } from '../code';
import { numbered, pllCore, type Primitive } from '../primitive';
import { dividerCore, WHOLE_RATIOS } from '../shapes';

/** MMCMs have a seventh output, inverted outputs, and a fractional multiplier and first divider. */
function pll(name: string, { isMmcm = false, isAdvanced = false, isSpartan = false, input = 'CLKIN1' }): Primitive {
  const last = isMmcm ? 6 : 5;
  const multiply = isMmcm ? thousandths('CLKFBOUT_MULT_F') : '1000 * CLKFBOUT_MULT';
  const outputs = Array.from({ length: last + 1 }, (_, index) => ({
    port: `CLKOUT${index}`,
    divide: times(
      'DIVCLK_DIVIDE',
      isMmcm && index === 0 ? thousandths('CLKOUT0_DIVIDE_F') : `1000 * CLKOUT${index}_DIVIDE`,
    ),
    multiply,
    phaseMillidegrees: thousandths(`CLKOUT${index}_PHASE`),
    hasInverse: isMmcm && index < 4,
  }));
  const feedback = { port: 'CLKFBOUT', multiply: 1, divide: 'DIVCLK_DIVIDE', hasInverse: isMmcm };
  const all = [...outputs, feedback];
  const pllPorts = all.map(({ port, hasInverse }) => (hasInverse ? [port, `${port}B`] : [port]));
  const ticks = pllPorts.flatMap((ports, index) =>
    ports.map((port, isInverse): [string, Code] => [
      port,
      isInverse ? not(bit('pll_ticks', index)) : bit('pll_ticks', index),
    ]),
  );
  const advancedInputs = `CLKIN2 CLKINSEL=1 DADDR:7 DCLK DEN DI:16 DWE ${isMmcm ? 'PSCLK PSEN PSINCDEC' : isSpartan ? 'REL' : ''}`;
  const advancedOutputs = `DO:16 DRDY ${isMmcm ? 'PSDONE CLKINSTOPPED CLKFBSTOPPED' : isSpartan ? `CLKFBDCM ${numbered('CLKOUTDCM#', 0, last)}` : ''}`;
  return {
    name,
    parameters: {
      integer: `DIVCLK_DIVIDE=1 SS_MOD_PERIOD=10000 ${isMmcm ? '' : 'CLKFBOUT_MULT=5'} ${numbered('CLKOUT#_DIVIDE=1', Number(isMmcm), last)}`,
      real: `${input}_PERIOD CLKIN2_PERIOD CLKFBOUT_PHASE REF_JITTER REF_JITTER1 REF_JITTER2 ${numbered('CLKOUT#_PHASE CLKOUT#_DUTY_CYCLE=0.5', 0, last)}
        ${isMmcm ? 'CLKFBOUT_MULT_F=5.0 CLKOUT0_DIVIDE_F=1.0' : ''}`,
      string: `BANDWIDTH COMPENSATION CLK_FEEDBACK SS_EN SS_MODE SIM_DEVICE ${isMmcm ? '' : 'STARTUP_WAIT'}`,
      boolean: isMmcm
        ? `STARTUP_WAIT CLKOUT4_CASCADE CLKFBOUT_USE_FINE_PS ${numbered('CLKOUT#_USE_FINE_PS', 0, last)}`
        : 'RESET_ON_LOSS_OF_LOCK',
      bit: 'IS_CLKINSEL_INVERTED IS_PSEN_INVERTED IS_PSINCDEC_INVERTED IS_PWRDWN_INVERTED IS_RST_INVERTED',
    },
    inputs: `${input} CLKFBIN RST PWRDWN ${isAdvanced ? advancedInputs : ''}`,
    outputs: `${pllPorts.flat().join(' ')} LOCKED ${isAdvanced ? advancedOutputs : ''}`,
    cores: [pllCore(input, not(or('RST', 'PWRDWN')), khzOfNs(`${input}_PERIOD`), all)],
    drives: { ...Object.fromEntries(ticks), LOCKED: 'pll_locked' },
    pllPorts,
  };
}

const DCM_OUTPUTS = [
  { ports: ['CLK0', 'CLK180'], multiply: 1, divide: 1 },
  { ports: ['CLK90', 'CLK270'], multiply: 1, divide: 1, phaseMillidegrees: 90_000 },
  { ports: ['CLK2X', 'CLK2X180'], multiply: 2, divide: 1 },
  { ports: ['CLKFX', 'CLKFX180'], multiply: 'CLKFX_MULTIPLY', divide: 'CLKFX_DIVIDE' },
  { ports: ['CLKDV'], multiply: 1000, divide: thousandths('CLKDV_DIVIDE') },
];

const dcm: Primitive = {
  name: 'DCM_SP',
  parameters: {
    integer: 'CLKFX_DIVIDE=1 CLKFX_MULTIPLY=4 PHASE_SHIFT',
    real: 'CLKDV_DIVIDE=2.0 CLKIN_PERIOD',
    string: 'CLKOUT_PHASE_SHIFT CLK_FEEDBACK DESKEW_ADJUST DFS_FREQUENCY_MODE DLL_FREQUENCY_MODE DSS_MODE',
    boolean: 'DUTY_CYCLE_CORRECTION STARTUP_WAIT',
  },
  inputs: 'CLKIN CLKFB RST DSSEN PSCLK PSEN PSINCDEC',
  outputs: `${DCM_OUTPUTS.flatMap(({ ports }) => ports).join(' ')} LOCKED PSDONE STATUS:8`,
  cores: [pllCore('CLKIN', not('RST'), khzOfNs('CLKIN_PERIOD'), DCM_OUTPUTS)],
  drives: {
    LOCKED: 'pll_locked',
    ...Object.fromEntries(
      DCM_OUTPUTS.flatMap(({ ports: [port, inverse] }, index) => [
        [port, bit('pll_ticks', index)],
        ...(inverse ? [[inverse, not(bit('pll_ticks', index))]] : []),
      ]),
    ),
  },
  pllPorts: DCM_OUTPUTS.map(({ ports }) => ports),
};

export const XILINX_CLOCKS: readonly Primitive[] = [
  ...['BUFG', 'BUFH', 'BUFIO', 'BUFMR', 'BUFIO2FB'].map((name) => ({
    name,
    inputs: 'I',
    outputs: 'O',
    drives: { O: 'I' },
  })),
  {
    name: 'BUFR',
    parameters: { string: 'BUFR_DIVIDE=BYPASS SIM_DEVICE' },
    inputs: 'I CE=1 CLR',
    outputs: 'O',
    cores: [dividerCore('I', 'CLR', lookUp('BUFR_DIVIDE', WHOLE_RATIOS, 1), 'CE')],
    drives: { O: 'divided' },
  },
  pll('MMCME2_BASE', { isMmcm: true }),
  pll('MMCME2_ADV', { isMmcm: true, isAdvanced: true }),
  pll('PLLE2_BASE', {}),
  pll('PLLE2_ADV', { isAdvanced: true }),
  pll('PLL_ADV', { isAdvanced: true, isSpartan: true }),
  pll('PLL_BASE', { input: 'CLKIN' }),
  dcm,
];
