// ECP5 (FPGA-TN-02035 and FPGA-TN-02200).
import { bit, lookUp, not, or, times } from '../code';
import { pllCore, type Primitive } from '../primitive';
import { ddrCore, dividerCore, flopCore } from '../shapes';

const OUTPUTS = ['OP', 'OS', 'OS2', 'OS3'];
const each = (list: string): string => OUTPUTS.map((output) => list.replaceAll('#', output)).join(' ');

/** The output that is fed back runs at CLKFB_DIV / CLKI_DIV of the input. Phase shifts are not modeled. */
const FEEDBACK_DIVIDE = lookUp(
  'FEEDBK_PATH',
  Object.fromEntries(OUTPUTS.flatMap((name) => [`CLK${name}`, `INT_${name}`].map((path) => [path, `CLK${name}_DIV`]))),
  'CLKOP_DIV',
);

export const LATTICE: readonly Primitive[] = [
  {
    name: 'ODDRX1F',
    parameters: { string: 'GSR' },
    inputs: 'D0 D1 SCLK RST',
    outputs: 'Q',
    cores: [ddrCore({ clock: 'SCLK', clear: 'RST', first: 'D0', second: 'D1' }, { LATENCY: 2 })],
    drives: { Q: bit('ddr_q', 0) },
  },
  {
    name: 'FD1S3BX',
    parameters: { string: 'GSR' },
    inputs: 'CK D PD',
    outputs: 'Q',
    cores: [flopCore({ clock: 'CK', d: 'D', preset: 'PD' }, 1)],
    drives: { Q: 'flop_q' },
  },
  { name: 'OLVDS', inputs: 'A', outputs: 'Z ZN', drives: { Z: 'A', ZN: not('A') } },
  {
    name: 'CLKDIVF',
    parameters: { string: 'DIV=2.0 GSR' },
    inputs: 'CLKI RST ALIGNWD',
    outputs: 'CDIVX',
    cores: [dividerCore('CLKI', 'RST', lookUp('DIV', { '2.0': 2 }, 0))],
    drives: { CDIVX: 'divided' },
  },
  {
    name: 'EHXPLLL',
    parameters: {
      integer: `CLKI_DIV=1 CLKFB_DIV=1 PLL_LOCK_MODE PLL_LOCK_DELAY CLKOP_TRIM_DELAY CLKOS_TRIM_DELAY
        ${each('CLK#_DIV=8 CLK#_CPHASE CLK#_FPHASE')}`,
      string: `FEEDBK_PATH=CLKOP CLKOP_TRIM_POL CLKOS_TRIM_POL STDBY_ENABLE REFIN_RESET SYNC_ENABLE INT_LOCK_STICKY
        DPHASE_SOURCE PLLRST_ENA INTFB_WAKE OUTDIVIDER_MUXA OUTDIVIDER_MUXB OUTDIVIDER_MUXC OUTDIVIDER_MUXD
        ${each('CLK#_ENABLE')}`,
    },
    inputs: `CLKI CLKFB RST STDBY PHASESEL0 PHASESEL1 PHASEDIR PHASESTEP PHASELOADREG PLLWAKESYNC ${each('ENCLK#')}`,
    outputs: `${each('CLK#')} LOCK INTLOCK REFCLK CLKINTFB`,
    cores: [
      pllCore(
        'CLKI',
        not(or('RST', 'STDBY')),
        0,
        OUTPUTS.map((name) => ({ multiply: times('CLKFB_DIV', FEEDBACK_DIVIDE), divide: `CLKI_DIV * CLK${name}_DIV` })),
      ),
    ],
    drives: {
      ...Object.fromEntries(OUTPUTS.map((name, index) => [`CLK${name}`, bit('pll_ticks', index)])),
      LOCK: 'pll_locked',
      INTLOCK: 'pll_locked',
      REFCLK: 'CLKI',
    },
    pllPorts: OUTPUTS.map((name) => [`CLK${name}`]),
  },
];
