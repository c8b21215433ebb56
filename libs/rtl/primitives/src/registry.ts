import type { Primitive } from './primitive';
import { GOWIN } from './vendors/gowin';
import { ICE40 } from './vendors/ice40';
import { INTEL } from './vendors/intel';
import { LATTICE } from './vendors/lattice';
import { XILINX_CLOCKS } from './vendors/xilinx-clocks';
import { XILINX_FABRIC } from './vendors/xilinx-fabric';
import { XILINX_IO } from './vendors/xilinx-io';
import { XILINX_SPARTAN6 } from './vendors/xilinx-spartan6';

/** A VHDL library, with the package that declares its components. */
export interface Vendor {
  readonly vendor: string;
  readonly library: string;
  readonly package: string;
  readonly primitives: readonly Primitive[];
}

export const VENDORS: readonly Vendor[] = [
  {
    vendor: 'Xilinx',
    library: 'unisim',
    package: 'vcomponents',
    primitives: [...XILINX_CLOCKS, ...XILINX_IO, ...XILINX_SPARTAN6, ...XILINX_FABRIC],
  },
  { vendor: 'Intel', library: 'altera_mf', package: 'altera_mf_components', primitives: INTEL },
  { vendor: 'Lattice', library: 'ecp5u', package: 'components', primitives: LATTICE },
  ...['gw1n', 'gw2a'].map((library) => ({ vendor: 'Gowin', library, package: 'components', primitives: GOWIN })),
];

const PRIMITIVES = [...new Set(VENDORS.flatMap(({ primitives }) => primitives)), ...ICE40];

/** Those that a design's text may instantiate. Where two vendors use one name, the text decides. */
export function primitivesIn(text: string): Primitive[] {
  const words = new Set(text.toLowerCase().match(/\w+/g));
  const named = PRIMITIVES.filter(({ name, onlyIf }) => words.has(name.toLowerCase()) && (onlyIf?.test(text) ?? true));
  return named.filter(({ name, onlyIf }) => onlyIf ?? !named.some((other) => other.name === name && other.onlyIf));
}
