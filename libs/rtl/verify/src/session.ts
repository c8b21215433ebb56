// One verification's simulators, and the runs that it starts on them.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { wire, type Wiring } from '@hdmi-lab/binding';
import type { RunHooks } from '@hdmi-lab/dataflow';
import { Simulation, type Program } from '@hdmi-lab/harness';
import {
  openGhdl,
  openSynthesis,
  openVerilator,
  type BuildHooks,
  type Simulator,
  type UnknownsAs,
} from '@hdmi-lab/simulators';
import { isOneBitAudio } from './audio-format';
import type { BenchSetup } from './program/bench';
import { withinDesign, type Request } from './request';
import type { Settings } from './settings';

export interface VerifyHooks extends RunHooks, BuildHooks {
  /** Told of the wiring before anything runs, and again if a run corrects it. */
  onWiring?(wiring: Wiring): void;
}

/** A simulator with the design's ports bound. */
export interface Bound {
  readonly simulator: Simulator;
  readonly wiring: Wiring;
}

const DEFAULT_HANG_SECONDS = 30;

export class Session {
  private readonly folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-verify-'));
  private readonly simulations: Simulation[] = [];
  private readonly hangMs = 1000 * Number(process.env.HDMI_LAB_HANG_SECONDS || DEFAULT_HANG_SECONDS);
  private runs = 0;

  private constructor(
    readonly request: Request,
    readonly hooks: VerifyHooks,
    readonly main: Bound,
    /** GHDL's simulator, where the main one runs what was synthesized. */
    readonly reference?: Bound,
  ) {}

  static async open(request: Request, hooks: VerifyHooks): Promise<Session> {
    const { design } = request;
    if (!(Number(process.env.HDMI_LAB_HANG_SECONDS || 1) > 0))
      throw new LabError('input', 'HDMI_LAB_HANG_SECONDS must be more than 0');
    const bind = (simulator: Simulator): Bound => ({
      simulator,
      wiring: withinDesign(() =>
        wire(
          design.top,
          simulator.description,
          design.binding,
          design.language === 'verilog',
          isOneBitAudio(request, simulator.description),
        ),
      ),
    });
    const first = bind(await (design.language === 'vhdl' ? openGhdl : openVerilator)(design, hooks));
    hooks.onWiring?.(first.wiring);
    if (!design.binding.synthesize) return new Session(request, hooks, first);
    return new Session(request, hooks, bind(await openSynthesis(design, first.simulator, hooks)), first);
  }

  setupOf({ wiring, simulator }: Bound, settings: Settings): BenchSetup {
    return { wiring, settings, binding: this.request.design.binding, description: simulator.description };
  }

  async start(
    { simulator }: Bound,
    program: Program,
    unknownsAs: UnknownsAs = 'zeros',
    traces = false,
  ): Promise<Simulation> {
    const executable = await simulator.build(program.uses, { traces });
    const folder = mkdtempSync(join(this.folder, `${this.runs++}-`));
    const programPath = join(folder, 'program');
    writeFileSync(programPath, program.text);
    const simulation = new Simulation(executable.launch({ programPath, folder }, unknownsAs), this.hangMs);
    this.simulations.push(simulation);
    return simulation;
  }

  waveformPath(index: number): string {
    return join(this.folder, `${index}.vcd`);
  }

  /** Undefined if the run did not get that far. */
  async waveform({ simulator }: Bound, program: Program, index: number): Promise<Uint8Array | undefined> {
    const executable = await simulator.build(program.uses, { traces: true });
    try {
      return executable.waveformOf(readFileSync(this.waveformPath(index)));
    } catch {
      return undefined;
    }
  }

  stopRuns(): void {
    for (const simulation of this.simulations.splice(0)) simulation.stop();
  }

  close(): void {
    this.stopRuns();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
