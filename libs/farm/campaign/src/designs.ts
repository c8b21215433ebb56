// Scenarios that name a design. Its sources travel with the campaign as any file does, so they are part of its key.
import { spawnSync } from 'node:child_process';
import { LabError } from '@hdmi-lab/errors';
import type { Job, RunHooks } from '@hdmi-lab/dataflow';
import { designOf, gatherDesign } from '@hdmi-lab/design';
import { runJob } from '@hdmi-lab/pipeline';
import { resolveScenario, type FileReader } from '@hdmi-lab/scenario';
import type { Report } from '@hdmi-lab/verdict';
import { checkStimulus, namesDesign, withinDesign } from '@hdmi-lab/verify';
import type { Definition } from './definition';

/** Running a design runs its author's code, so a process does it only if whoever started it has set this to 1. */
export const RUN_DESIGNS = 'HDMI_LAB_RUN_DESIGNS';
const SIMULATORS = ['verilator', 'ghdl'];
/** A simulator is about this many times slower than our model. It only sizes chunks. */
const DESIGN_COST = 1000;

/** The scenario with every file of its design named, and those read into `read`. */
export function withDesignGathered(scenario: unknown, folder: string, read: Map<string, Uint8Array>): unknown {
  if (!namesDesign(scenario)) return scenario;
  const { binding, files } = withinDesign(() => gatherDesign(scenario.design, folder));
  for (const [name, bytes] of files) read.set(name, bytes);
  return { ...scenario, design: binding };
}

/** Checks a scenario, and gives the work that it is, in characters of our model. */
export function workOf(scenario: unknown, readFile: FileReader): number {
  if (!namesDesign(scenario))
    return Math.max(...resolveScenario(scenario, readFile).nodes.map(({ origin }) => origin.timeline.characters));
  withinDesign(() => designOf(scenario.design, { get: readFile }));
  return DESIGN_COST * checkStimulus(scenario, readFile).characters;
}

export function simulatorsNamed({ bases, matrix }: Definition): string[] {
  const mayBeSynthesized = matrix.some(({ key }) => key === 'design.synthesize');
  const needed = bases.flatMap(({ scenario }) => {
    if (!namesDesign(scenario)) return [];
    const { sources, synthesize } = (scenario.design ?? {}) as { sources?: unknown; synthesize?: unknown };
    const isVhdl = /\.vh(d|dl|o)$/im.test([sources].flat().join('\n'));
    return !isVhdl ? ['verilator'] : (synthesize ?? mayBeSynthesized) ? SIMULATORS : ['ghdl'];
  });
  return [...new Set(needed)].sort();
}

let versions: (readonly [name: string, version: string])[] | undefined;

/** Those that this process may run designs on, each with its version. */
export function simulatorsHere(): (readonly [name: string, version: string])[] {
  if (process.env[RUN_DESIGNS] !== '1') return [];
  return (versions ??= SIMULATORS.flatMap((name) => {
    const { status, stdout } = spawnSync(name, ['--version'], { encoding: 'utf8' });
    return status === 0 ? [[name, stdout.split('\n')[0]] as const] : [];
  }));
}

/** A build shows no progress, and has time limits of its own. */
const ALIVE_EVERY_MS = 1000;

export async function runScenarioOrDesign(job: Job, hooks: RunHooks = {}, runScenario = runJob): Promise<Report> {
  if (!namesDesign(job.scenario)) return runScenario(job, hooks);
  if (process.env[RUN_DESIGNS] !== '1')
    throw new LabError('input', `this worker does not run designs; its operator can allow that with ${RUN_DESIGNS}=1`);
  const alive = setInterval(() => hooks.onProgress?.(0), ALIVE_EVERY_MS);
  try {
    return await (await import('@hdmi-lab/verify')).verifyJob(job, hooks);
  } finally {
    clearInterval(alive);
  }
}
