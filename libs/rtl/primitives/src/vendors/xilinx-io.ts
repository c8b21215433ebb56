// 7 series SelectIO (UG471), and Spartan-6's ODDR2.
import { bit, bus, is, lookUp, LOW, lowBits, not, or, pick, type Code } from '../code';
import { numbered, type Primitive } from '../primitive';
import { ddrCore, differentialInput, differentialOutput, rateOf } from '../shapes';

const BUFFER: Primitive['parameters'] = {
  string: 'CAPACITANCE IOSTANDARD SLEW IBUF_DELAY_VALUE IFD_DELAY_VALUE DQS_BIAS',
  boolean: 'DIFF_TERM IBUF_LOW_PWR',
  integer: 'DRIVE=12',
};

/** D1 is sent first. In a cascade, the slave's D3 and D4 are the ninth and tenth bits. */
const serializer: Primitive = {
  name: 'OSERDESE2',
  parameters: {
    string: 'DATA_RATE_OQ=DDR DATA_RATE_TQ=DDR SERDES_MODE=MASTER TBYTE_CTL TBYTE_SRC',
    integer: 'DATA_WIDTH=4 TRISTATE_WIDTH=4',
    bit: 'INIT_OQ INIT_TQ SRVAL_OQ SRVAL_TQ',
  },
  inputs: `CLK CLKDIV ${numbered('D#', 1, 8)} OCE=1 RST SHIFTIN1 SHIFTIN2 ${numbered('T#', 1, 4)} TBYTEIN TCE`,
  outputs: 'OQ OFB SHIFTOUT1 SHIFTOUT2 TBYTEOUT TFB TQ',
  cores: [
    {
      core: 'hdmi_lab_serializer',
      parameters: {
        WIDTH: 10,
        RATE: rateOf('DATA_RATE_OQ'),
        // In periods of CLK: one for each period that a word takes. The core needs at least two.
        LATENCY: pick('(DATA_WIDTH < 4)', 2, pick(is('DATA_RATE_OQ', 'DDR'), 'DATA_WIDTH / 2', 'DATA_WIDTH')),
      },
      inputs: {
        fast: 'CLK',
        slow: 'CLKDIV',
        reset: or('RST', not('OCE')),
        data: bus(...numbered('D#', 1, 8).split(' '), 'SHIFTIN1', 'SHIFTIN2'),
      },
      outputs: { q: 'serial' },
      widths: { data: 10, q: 1 },
    },
  ],
  drives: {
    OQ: pick(is('SERDES_MODE', 'MASTER'), bit('serial', 0), LOW),
    OFB: pick(is('SERDES_MODE', 'MASTER'), bit('serial', 0), LOW),
    SHIFTOUT1: pick(is('SERDES_MODE', 'SLAVE'), 'D3', LOW),
    SHIFTOUT2: pick(is('SERDES_MODE', 'SLAVE'), 'D4', LOW),
    TQ: 'T1',
    TFB: 'T1',
  },
};

const SLAVE_BITS: Readonly<Record<number, Code>> = { 2: 'SHIFTIN1', 3: 'SHIFTIN2' };

/** Q1 came last. In a cascade, the slave's Q3 and Q4 are the two earliest of ten bits. */
const deserializer: Primitive = {
  name: 'ISERDESE2',
  parameters: {
    string: 'DATA_RATE=DDR DYN_CLKDIV_INV_EN DYN_CLK_INV_EN INTERFACE_TYPE IOBDELAY=NONE OFB_USED SERDES_MODE=MASTER',
    integer: 'DATA_WIDTH=4 NUM_CE=2',
    bit: numbered('INIT_Q# SRVAL_Q#', 1, 4),
  },
  inputs: `BITSLIP CE1=1 CE2=1 CLK CLKB CLKDIV CLKDIVP D DDLY DYNCLKDIVSEL DYNCLKSEL OCLK OCLKB OFB RST SHIFTIN1
    SHIFTIN2`,
  outputs: `O ${numbered('Q#', 1, 8)} SHIFTOUT1 SHIFTOUT2`,
  cores: [
    {
      core: 'hdmi_lab_deserializer',
      parameters: { WIDTH: 'DATA_WIDTH', RATE: rateOf('DATA_RATE') },
      inputs: {
        fast: 'CLK',
        slow: 'CLKDIV',
        reset: 'RST',
        enable: 'CE1',
        slip: 'BITSLIP',
        serial: pick(is('OFB_USED', 'TRUE'), 'OFB', pick(is('IOBDELAY', 'IFD', 'BOTH'), 'DDLY', 'D')),
      },
      outputs: { q: 'parallel' },
      widths: { q: 10 },
    },
  ],
  drives: {
    ...Object.fromEntries(
      Array.from({ length: 8 }, (_, index) => [
        `Q${index + 1}`,
        pick(is('SERDES_MODE', 'MASTER'), bit('parallel', index), SLAVE_BITS[index] ?? LOW),
      ]),
    ),
    O: pick(is('IOBDELAY', 'IBUF', 'BOTH'), 'DDLY', 'D'),
    SHIFTOUT1: bit('parallel', 8),
    SHIFTOUT2: bit('parallel', 9),
  },
};

/** It counts its taps, and delays nothing: the lab's link has a wide open eye. */
const delay: Primitive = {
  name: 'IDELAYE2',
  parameters: {
    string: 'CINVCTRL_SEL DELAY_SRC=IDATAIN HIGH_PERFORMANCE_MODE IDELAY_TYPE=FIXED PIPE_SEL SIGNAL_PATTERN',
    integer: 'IDELAY_VALUE',
    real: 'REFCLK_FREQUENCY=200.0',
  },
  inputs: 'C CE CINVCTRL CNTVALUEIN:5 DATAIN IDATAIN INC LD LDPIPEEN REGRST',
  outputs: 'CNTVALUEOUT:5 DATAOUT',
  cores: [
    {
      core: 'hdmi_lab_taps',
      parameters: { MODE: lookUp('IDELAY_TYPE', { FIXED: 0, VARIABLE: 1 }, 2), START: 'IDELAY_VALUE' },
      inputs: { clock: 'C', load: 'LD', step: 'CE', up: 'INC', value: 'CNTVALUEIN' },
      outputs: { count: 'tap_count' },
      widths: { value: 5, count: 5 },
    },
  ],
  drives: { CNTVALUEOUT: lowBits('tap_count', 5), DATAOUT: pick(is('DELAY_SRC', 'DATAIN'), 'DATAIN', 'IDATAIN') },
};

export const XILINX_IO: readonly Primitive[] = [
  ...['IBUF', 'IBUFG', 'OBUF'].map((name) => ({
    name,
    parameters: BUFFER,
    inputs: 'I',
    outputs: 'O',
    drives: { O: 'I' },
  })),
  differentialInput('IBUFDS', BUFFER),
  differentialInput('IBUFGDS', BUFFER),
  differentialOutput('OBUFDS', BUFFER),
  {
    name: 'ODDR',
    parameters: { string: 'DDR_CLK_EDGE=OPPOSITE_EDGE SRTYPE=SYNC', bit: 'INIT' },
    inputs: 'C CE=1 D1 D2 R S',
    outputs: 'Q',
    cores: [
      ddrCore(
        { clock: 'C', enable: 'CE', clear: 'R', preset: 'S', first: 'D1', second: 'D2' },
        { OPPOSITE_EDGE: pick(is('DDR_CLK_EDGE', 'SAME_EDGE'), 0, 1) },
      ),
    ],
    drives: { Q: bit('ddr_q', 0) },
  },
  {
    name: 'ODDR2',
    parameters: { string: 'DDR_ALIGNMENT=NONE SRTYPE=SYNC', bit: 'INIT' },
    inputs: 'C0 C1 CE=1 D0 D1 R S',
    outputs: 'Q',
    cores: [
      ddrCore(
        { clock: 'C0', enable: 'CE', clear: 'R', preset: 'S', first: 'D0', second: 'D1' },
        { OPPOSITE_EDGE: pick(is('DDR_ALIGNMENT', 'C0'), 0, 1) },
      ),
    ],
    drives: { Q: bit('ddr_q', 0) },
  },
  serializer,
  {
    name: 'OSERDESE1',
    parameters: {
      string: 'DATA_RATE_OQ DATA_RATE_TQ INTERFACE_TYPE SERDES_MODE',
      integer: 'DATA_WIDTH TRISTATE_WIDTH DDR3_DATA ODELAY_USED',
      bit: 'INIT_OQ INIT_TQ SRVAL_OQ SRVAL_TQ',
    },
    inputs: `CLK CLKDIV CLKPERF CLKPERFDELAY ${numbered('D#', 1, 6)} OCE ODV RST SHIFTIN1 SHIFTIN2 ${numbered('T#', 1, 4)} TCE WC`,
    outputs: 'OCBEXTEND OFB OQ SHIFTOUT1 SHIFTOUT2 TFB TQ',
  },
  deserializer,
  delay,
  {
    name: 'IDELAYCTRL',
    parameters: { string: 'SIM_DEVICE' },
    inputs: 'REFCLK RST',
    outputs: 'RDY',
    drives: { RDY: not('RST') },
  },
];
