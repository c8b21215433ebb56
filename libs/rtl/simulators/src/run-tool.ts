import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { environmentForTools } from '@hdmi-lab/harness';

const INSTALL: Readonly<Record<string, string>> = {
  verilator: 'sudo apt install verilator g++ make, or: micromamba install -c conda-forge verilator',
  ghdl: 'sudo apt install ghdl g++',
  'g++': 'sudo apt install g++',
  make: 'sudo apt install make',
};
/** The description of a large design. More than this is cut off. */
const MAX_OUTPUT_BYTES = 400 << 20;
/** A build of a large design takes minutes. */
const TIMEOUT_MINUTES = 30;

export interface ToolResult {
  readonly isOk: boolean;
  readonly stdout: string;
  readonly stderr: string;
}

export function missingTool(program: string): LabError {
  return new LabError('lab', `${program} is not on the PATH. Install it with: ${INSTALL[program]}`);
}

/** Runs a program without a shell. Its output has one letter for each byte. */
export function runTool(
  program: string,
  args: readonly string[],
  cwd?: string,
  signal?: AbortSignal,
): Promise<ToolResult> {
  return new Promise((fulfill, reject) => {
    const options = { cwd, signal, env: { ...environmentForTools(), LC_ALL: 'C' } };
    const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
    // Not spawn's own timeout, which keeps the process alive when the program does not exist.
    const timer = setTimeout(() => child.kill(), TIMEOUT_MINUTES * 60_000).unref();
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const)
      child[name]
        .setEncoding('latin1')
        .on('data', (text) => (output[name] += output[name].length < MAX_OUTPUT_BYTES ? text : ''));
    child.on('error', (error: NodeJS.ErrnoException) =>
      reject(error.code === 'ENOENT' ? missingTool(program) : (signal?.reason ?? error)),
    );
    child.on('close', (code) => {
      clearTimeout(timer);
      if (child.killed) reject(new LabError('lab', `${program} did not finish in ${TIMEOUT_MINUTES} minutes`));
      else fulfill({ isOk: code === 0, ...output });
    });
  });
}

const versions = new Map<string, Promise<string>>();

/** Verilator's script takes a tenth of a second to start the program beside it, unless it is told of another. */
function quickerFormOf(program: string): string {
  const { PATH = '', VERILATOR_ROOT, VERILATOR_BIN } = process.env;
  if (program !== 'verilator' || VERILATOR_ROOT || VERILATOR_BIN) return program;
  const script = PATH.split(delimiter)
    .map((folder) => resolve(folder, program))
    .find((path) => existsSync(path));
  return script && existsSync(`${script}_bin`) ? `${script}_bin` : program;
}

/** The first line of `--version`. */
export function versionOf(program: string): Promise<string> {
  const key = `${program} ${process.env.PATH}`;
  const version =
    versions.get(key) ?? runTool(quickerFormOf(program), ['--version']).then(({ stdout }) => stdout.split('\n')[0]);
  versions.set(key, version);
  return version;
}

/** A tool's output as text for people. */
export const readable = (output: string): string => Buffer.from(output, 'latin1').toString().trim();
