import { copyFileSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { COMMON_SOURCES, HARNESS_FILES, type SignalUse } from '@hdmi-lab/harness';
import { cached, keyOf, recall } from '../cache';
import { missingTool, readable, runTool } from '../run-tool';
import { writeFiles } from '../stage';
import { pinsHeaderOf } from './pins-header';

export const EXECUTABLE = 'Vtop';
export const HARNESS_SOURCES = ['verilator-main.cpp', ...COMMON_SOURCES];
/** Verilator's library and the harness are the same for every design, and take longer to compile than most. */
const isShared = (name: string): boolean =>
  /^verilated\w*\.o$/.test(name) || COMMON_SOURCES.some((source) => name === source.replace(/cpp$/, 'o'));
const MAX_JOBS = 8;
/** A vector's load must wait for the stores of the single bytes that Verilator keeps its flags in. */
export const OPTIMIZATION = '-O2 -fno-tree-vectorize';

/** Compiles what Verilator wrote into `folder`, and leaves only the program. `flavor` names the compiler's settings. */
export async function compile(
  folder: string,
  uses: readonly SignalUse[],
  flavor: unknown,
  signal?: AbortSignal,
): Promise<void> {
  const read = (name: string): string => readFileSync(join(folder, name), 'latin1');
  const parts = readdirSync(folder).filter((name) => /^Vtop_.*\.cpp$/.test(name));
  writeFiles(folder, [
    ...Object.entries(HARNESS_FILES),
    ['pins.h', pinsHeaderOf(uses, read('Vtop.cpp'), parts.map(read))],
  ]);
  const sharedKey = keyOf('objects', flavor, HARNESS_FILES);
  const shared = recall<string[]>(sharedKey);
  for (const name of shared?.value ?? []) copyFileSync(join(shared?.folder ?? '', name), join(folder, name));

  const jobs = `-j${Math.min(MAX_JOBS, availableParallelism())}`;
  const settings = [`OPT_FAST=${OPTIMIZATION}`, 'OPT_GLOBAL=-O1', 'OBJCACHE=', 'VM_PARALLEL_BUILDS=0'];
  const kept = (shared?.value ?? []).map((name) => `--old-file=${name}`);
  const { isOk, stderr } = await runTool('make', ['-f', 'Vtop.mk', jobs, ...settings, ...kept], folder, signal);
  if (!isOk && /[gc]\+\+: (No such file|Command not found|not found)/i.test(stderr)) throw missingTool('g++');
  if (!isOk) throw new LabError('lab', `what Verilator wrote does not compile:\n${readable(stderr).slice(0, 2000)}`);

  await cached(sharedKey, async (into) => {
    const names = readdirSync(folder).filter(isShared);
    for (const name of names) copyFileSync(join(folder, name), join(into, name));
    return names;
  });
  for (const name of readdirSync(folder)) if (name !== EXECUTABLE) rmSync(join(folder, name), { recursive: true });
}
