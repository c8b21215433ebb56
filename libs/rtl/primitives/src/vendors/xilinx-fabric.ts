// The flip-flops and small memories that Xilinx's application notes, and generators such as LiteX, instantiate.
import { bus } from '../code';
import { numbered, type Primitive } from '../primitive';
import { flipFlopFamily } from '../shapes';

const flipFlops = flipFlopFamily('FD', 'C', { C: 'CLR', P: 'PRE', R: 'R', S: 'S' });

/** It starts as zeros, and has no INIT, so that a design which sets one is refused. */
function dualPortRam(addressBits: number): Primitive {
  const [address, other] = ['A#', 'DPRA#'].map((list) => numbered(list, 0, addressBits - 1));
  return {
    name: `RAM${2 ** addressBits}X1D`,
    inputs: `WCLK WE D ${address} ${other}`,
    outputs: 'SPO DPO',
    cores: [
      {
        core: 'hdmi_lab_ram',
        parameters: { BITS: addressBits },
        inputs: {
          clock: 'WCLK',
          write: 'WE',
          d: 'D',
          address: bus(...address.split(' ')),
          other: bus(...other.split(' ')),
        },
        outputs: { q: 'at_address', other_q: 'at_other' },
        widths: { address: addressBits, other: addressBits },
      },
    ],
    drives: { SPO: 'at_address', DPO: 'at_other' },
  };
}

export const XILINX_FABRIC: readonly Primitive[] = [...flipFlops, ...[4, 5, 6].map(dualPortRam)];
