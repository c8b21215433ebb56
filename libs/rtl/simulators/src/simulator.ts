import type { Description } from '@hdmi-lab/design';
import type { Launch, SignalUse } from '@hdmi-lab/harness';
import type { Namesakes } from './namesakes';

export type Engine = 'verilator' | 'ghdl' | 'ghdl-synthesis';

/** What a simulator without X makes of an unknown value. */
export type UnknownsAs = 'zeros' | 'ones' | 'random';

export interface RunFiles {
  readonly programPath: string;
  /** A folder of the run's own. */
  readonly folder: string;
}

export interface Executable {
  launch(files: RunFiles, unknownsAs: UnknownsAs): Launch;
  /** A waveform that a run wrote, as a whole VCD file. */
  waveformOf(written: Buffer): Buffer;
}

/** A design that a simulator has read. */
export interface Simulator {
  readonly engine: Engine;
  /** Such as `Verilator 5.006`. */
  readonly version: string;
  /** Names all that decides its behavior. */
  readonly key: string;
  readonly description: Description;
  /** What the simulator had to say, as sentences. */
  readonly notes: readonly string[];
  /** What was mended in its copy of the sources, as sentences. */
  readonly changes?: readonly string[];
  readonly namesakes: readonly Namesakes[];
  build(uses: readonly SignalUse[], options?: { readonly traces?: boolean }): Promise<Executable>;
}

export interface BuildHooks {
  /** Told of each slow step as it starts. */
  onStep?(words: string): void;
  readonly signal?: AbortSignal;
}
