// Spartan-6 SelectIO (UG381) and its I/O clock buffers (UG382). Words are timed by CLKDIV, so no strobe is needed.
import { bit, bus, is, isTrue, LOW, not, or, pick, type Code } from '../code';
import { numbered, type Primitive } from '../primitive';
import { dividerCore, flopCore, rateOf } from '../shapes';

const IS_SLAVE = is('SERDES_MODE', 'SLAVE');
const IS_CASCADED = '(DATA_WIDTH > 4)';
const DATA = numbered('D#', 1, 4).split(' ');
const inMaster = (ofCascade: Code, otherwise: Code): Code =>
  pick(IS_SLAVE, otherwise, pick(IS_CASCADED, ofCascade, otherwise));

/** D1 is sent first. In a cascade the slave has the first four bits, and sends them through the master. */
const serializer: Primitive = {
  name: 'OSERDES2',
  parameters: {
    string: 'DATA_RATE_OQ=DDR DATA_RATE_OT=DDR OUTPUT_MODE SERDES_MODE=NONE',
    integer: 'DATA_WIDTH=2 TRAIN_PATTERN',
    boolean: 'BYPASS_GCLK_FF',
  },
  inputs: `CLK0 CLK1 CLKDIV ${numbered('D# T# SHIFTIN#', 1, 4)} IOCE=1 OCE=1 RST TCE TRAIN`,
  outputs: `OQ TQ ${numbered('SHIFTOUT#', 1, 4)}`,
  cores: [
    {
      core: 'hdmi_lab_serializer',
      parameters: { WIDTH: 8, RATE: rateOf('DATA_RATE_OQ') },
      inputs: {
        fast: 'CLK0',
        slow: 'CLKDIV',
        reset: or('RST', not('OCE')),
        data: bus(...DATA.map((pin) => inMaster(LOW, pin)), ...DATA.map((pin) => inMaster(pin, LOW))),
      },
      outputs: { q: 'serial' },
      widths: { data: 8, q: 1 },
    },
  ],
  drives: {
    OQ: or(bit('serial', 0), inMaster('SHIFTIN3', LOW)),
    SHIFTOUT3: pick(IS_SLAVE, bit('serial', 0), LOW),
    TQ: 'T1',
  },
};

/** Q4 came last. In a cascade, the slave has the four bits before the master's. Its phase detector never speaks. */
const deserializer: Primitive = {
  name: 'ISERDES2',
  parameters: {
    string: 'DATA_RATE=SDR INTERFACE_TYPE SERDES_MODE=NONE',
    integer: 'DATA_WIDTH=1',
    boolean: 'BITSLIP_ENABLE',
  },
  inputs: 'BITSLIP CE0=1 CLK0 CLK1 CLKDIV D IOCE=1 RST SHIFTIN',
  outputs: `${numbered('Q#', 1, 4)} CFB0 CFB1 DFB FABRICOUT INCDEC SHIFTOUT VALID`,
  cores: [
    {
      core: 'hdmi_lab_deserializer',
      parameters: { WIDTH: 'DATA_WIDTH', RATE: rateOf('DATA_RATE') },
      inputs: {
        ...{ fast: 'CLK0', slow: 'CLKDIV', reset: 'RST', enable: 'CE0', slip: 'BITSLIP' },
        serial: pick(IS_SLAVE, 'SHIFTIN', 'D'),
      },
      outputs: { q: 'parallel' },
      widths: { q: 10 },
    },
  ],
  drives: {
    ...Object.fromEntries(
      [1, 2, 3, 4].map((at) => [`Q${at}`, pick(IS_SLAVE, bit('parallel', 8 - at), bit('parallel', 4 - at))]),
    ),
    ...{ SHIFTOUT: pick(IS_SLAVE, LOW, 'D'), FABRICOUT: 'D', DFB: 'D', CFB0: 'CLK0', CFB1: 'CLK1' },
  },
};

/** It delays nothing, and is busy for one clock after each command. */
const delay: Primitive = {
  name: 'IODELAY2',
  parameters: {
    string: 'COUNTER_WRAPAROUND DATA_RATE DELAY_SRC IDELAY_MODE IDELAY_TYPE SERDES_MODE',
    integer: 'IDELAY_VALUE IDELAY2_VALUE ODELAY_VALUE SIM_TAPDELAY_VALUE=75',
  },
  inputs: 'CAL CE CLK IDATAIN INC IOCLK0 IOCLK1 ODATAIN RST T',
  outputs: 'BUSY DATAOUT DATAOUT2 DOUT TOUT',
  cores: [flopCore({ clock: 'CLK', d: or('CAL', 'CE') }, 0)],
  drives: { BUSY: 'flop_q', DATAOUT: 'IDATAIN', DATAOUT2: 'IDATAIN', DOUT: 'ODATAIN', TOUT: 'T' },
};

const INVERTIBLE = pick(isTrue('I_INVERT'), not('I'), 'I');

export const XILINX_SPARTAN6: readonly Primitive[] = [
  serializer,
  deserializer,
  delay,
  {
    name: 'BUFPLL',
    parameters: { integer: 'DIVIDE=1', boolean: 'ENABLE_SYNC=TRUE' },
    inputs: 'PLLIN GCLK LOCKED',
    outputs: 'IOCLK LOCK SERDESSTROBE',
    drives: { IOCLK: 'PLLIN', LOCK: 'LOCKED' },
  },
  {
    name: 'BUFIO2',
    parameters: { integer: 'DIVIDE=1', boolean: 'DIVIDE_BYPASS=TRUE I_INVERT USE_DOUBLER' },
    inputs: 'I',
    outputs: 'DIVCLK IOCLK SERDESSTROBE',
    cores: [
      dividerCore(
        INVERTIBLE,
        LOW,
        pick(isTrue('DIVIDE_BYPASS'), 1, pick(isTrue('USE_DOUBLER'), 'DIVIDE / 2', 'DIVIDE')),
      ),
    ],
    drives: { DIVCLK: 'divided', IOCLK: INVERTIBLE },
  },
];
