// iCE40 (the iCE Technology Library and FPGA-TN-02052). Its parameters are bit vectors, so it is for Verilog alone.
import { bit, is, not, or, pick, times, type Code } from '../code';
import { pllCore, type Primitive } from '../primitive';
import { ddrCore, flopCore } from '../shapes';

/** Feedback from the output leaves DIVQ out of the rate. */
function pll(name: string, input: string): Primitive {
  const after: Code = pick(is('FEEDBACK_PATH', 'SIMPLE'), '(1 << DIVQ)', 1);
  const half = pick(is('PLLOUT_SELECT', 'GENCLK_HALF'), 2, 1);
  const output = { multiply: 'DIVF + 1', divide: times('(DIVR + 1)', after, half) };
  return {
    name,
    isVerilogOnly: true,
    parameters: {
      string: `FEEDBACK_PATH=SIMPLE PLLOUT_SELECT=GENCLK DELAY_ADJUSTMENT_MODE_FEEDBACK DELAY_ADJUSTMENT_MODE_RELATIVE`,
      integer: `DIVR DIVF DIVQ FILTER_RANGE SHIFTREG_DIV_MODE FDA_FEEDBACK FDA_RELATIVE ENABLE_ICEGATE TEST_MODE
        EXTERNAL_DIVIDE_FACTOR=1`,
    },
    inputs: `${input} RESETB=1 BYPASS EXTFEEDBACK DYNAMICDELAY:8 LATCHINPUTVALUE SDI SCLK`,
    outputs: 'PLLOUTCORE PLLOUTGLOBAL LOCK SDO',
    cores: [pllCore(input, not(or(not('RESETB'), 'BYPASS')), 0, [output])],
    drives: { PLLOUTCORE: bit('pll_ticks', 0), PLLOUTGLOBAL: bit('pll_ticks', 0), LOCK: 'pll_locked' },
    pllPorts: [['PLLOUTCORE', 'PLLOUTGLOBAL']],
  };
}

const EDGE = (clock: string): Code => pick('NEG_TRIGGER', not(clock), clock);

/** PIN_TYPE says when it drives the pin in bits 5:4, what it sends in bits 3:2, and in bit 0 that an input is direct. */
const pad: Primitive = {
  name: 'SB_IO',
  isVerilogOnly: true,
  parameters: { integer: 'PIN_TYPE PULLUP NEG_TRIGGER', string: 'IO_STANDARD' },
  inputs: 'LATCH_INPUT_VALUE CLOCK_ENABLE=1 INPUT_CLK OUTPUT_CLK OUTPUT_ENABLE D_OUT_0 D_OUT_1',
  outputs: 'D_IN_0 D_IN_1',
  pads: 'PACKAGE_PIN',
  cores: [
    ddrCore(
      { clock: EDGE('OUTPUT_CLK'), enable: 'CLOCK_ENABLE', first: 'D_OUT_0', second: 'D_OUT_1' },
      { OPPOSITE_EDGE: 1 },
    ),
    flopCore({ clock: EDGE('OUTPUT_CLK'), enable: 'CLOCK_ENABLE', d: 'D_OUT_0' }, 0, 'sent'),
    flopCore({ clock: EDGE('OUTPUT_CLK'), enable: 'CLOCK_ENABLE', d: 'OUTPUT_ENABLE' }, 0, 'enabled'),
    flopCore({ clock: EDGE('INPUT_CLK'), enable: 'CLOCK_ENABLE', d: 'PACKAGE_PIN' }, 0, 'D_IN_0_taken'),
    flopCore({ clock: not(EDGE('INPUT_CLK')), enable: 'CLOCK_ENABLE', d: 'PACKAGE_PIN' }, 0, 'D_IN_1_taken'),
  ],
  drives: {
    PACKAGE_PIN: pick(
      pick('PIN_TYPE[5]', pick('PIN_TYPE[4]', 'enabled', 'OUTPUT_ENABLE'), 'PIN_TYPE[4]'),
      pick('PIN_TYPE[3]', pick('PIN_TYPE[2]', not('sent'), 'D_OUT_0'), pick('PIN_TYPE[2]', 'sent', bit('ddr_q', 0))),
      "1'bz",
    ),
    D_IN_0: pick('PIN_TYPE[0]', 'PACKAGE_PIN', 'D_IN_0_taken'),
    D_IN_1: 'D_IN_1_taken',
  },
};

export const ICE40: readonly Primitive[] = [
  pad,
  {
    name: 'SB_GB',
    inputs: 'USER_SIGNAL_TO_GLOBAL_BUFFER',
    outputs: 'GLOBAL_BUFFER_OUTPUT',
    drives: { GLOBAL_BUFFER_OUTPUT: 'USER_SIGNAL_TO_GLOBAL_BUFFER' },
  },
  pll('SB_PLL40_CORE', 'REFERENCECLK'),
  pll('SB_PLL40_PAD', 'PACKAGEPIN'),
];
