// VHDL through GHDL's synthesis and Verilator. The result can be wrong, so whoever uses it compares it with GHDL's.
import { designOf, type Design, type Signal } from '@hdmi-lab/design';
import { cached, keyOf } from '../cache';
import { refusal } from '../refusal';
import { runTool } from '../run-tool';
import type { BuildHooks, Simulator } from '../simulator';
import { openVerilator, type PlacedSignal } from '../verilator/verilator';
import { analyze } from './analyze';
import { librariesOf } from './libraries';
import { mendedName, mendVerilog } from './mend-verilog';
import type { VhdlSignal } from './read-rti';

const NETLIST = 'synthesized.v';

/** Synthesis flattens an array with its leftmost element highest, and narrows an integer to its range. */
function placeIn(flat: ReadonlyMap<string, PlacedSignal>, signal: VhdlSignal): PlacedSignal[] {
  const { element } = signal;
  const found = flat.get((element?.array ?? signal.name).split('.').map(mendedName).join('.'));
  if (!found) return [];
  if (!element)
    return [
      {
        ...signal,
        width: found.width,
        place: found.place,
        ...(found.width < signal.width && { range: found.range, isSigned: false }),
      },
    ];
  return [{ ...signal, place: { ...found.place, lsb: (element.elements - 1 - element.position) * signal.width } }];
}

export async function openSynthesis(design: Design, reference: Simulator, hooks: BuildHooks): Promise<Simulator> {
  const { value: netlists } = await cached(keyOf('synthesis', reference.key), async (folder) => {
    hooks.onStep?.('synthesizing the design with GHDL');
    const { cwd, flags } = await analyze(design, librariesOf(design, true), folder, hooks.signal);
    const synthesize = async (language: string): Promise<string> => {
      const args = ['--synth', ...flags, '--latches', '--no-formal', `--out=${language}`, design.top];
      const { isOk, stdout, stderr } = await runTool('ghdl', args, cwd, hooks.signal);
      if (isOk) return stdout;
      const lines = stderr.split(/^(?=\S.*?:)/m).filter((message) => !/:(warning|note):/.test(message));
      throw refusal(
        "GHDL's synthesis",
        lines.join('').split('\n'),
        'Without --synthesize, its simulator runs the design.',
      );
    };
    return Promise.all(['verilog', 'vhdl'].map(synthesize));
  });

  const verilog = mendVerilog(netlists[0], netlists[1]);
  const top = [...verilog.matchAll(/^module (\w+)/gm)].at(-1)?.[1];
  const netlist = designOf({ top, sources: [NETLIST] }, new Map([[NETLIST, Buffer.from(verilog, 'latin1')]]));
  const verilated = await openVerilator(netlist, hooks);
  const { signals, plls } = verilated.description;
  const flat = new Map(signals.map((signal) => [signal.name.toLowerCase(), signal as PlacedSignal]));
  const inPll = ({ name }: Signal): boolean => /\.u_pll\.\w+$/.test(name);
  return {
    ...verilated,
    engine: 'ghdl-synthesis',
    version: `${reference.version} and ${verilated.version}`,
    notes: reference.notes,
    changes: reference.changes,
    namesakes: reference.namesakes,
    description: {
      ...reference.description,
      plls,
      signals: [
        ...reference.description.signals.filter((signal) => !inPll(signal)).flatMap((signal) => placeIn(flat, signal)),
        ...signals.filter(inPll),
      ],
    },
  };
}
