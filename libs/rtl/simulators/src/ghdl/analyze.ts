// Has GHDL analyze a design, in whatever order and by whichever standard it takes.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import type { Design } from '@hdmi-lab/design';
import { PATCH_ADVICE, refusal, unknownModules } from '../refusal';
import { runTool, type ToolResult } from '../run-tool';
import { stagedName, workingFolder, writeFiles } from '../stage';
import type { Libraries } from './libraries';

/** What vendors' tools take without being asked. */
const LENIENT = ['-fsynopsys', '-fexplicit', '-frelaxed', '-C', '-Wno-hide', '-Wno-library', '-Wno-shared'];
const UNBOUND = /^(.+?:\d+):\d+:warning: instance "(\w+)" of component "(\w+)" is not bound/gm;
const NOT_FOUND = /^(.+?:\d+):\d+:(?:error:)? ?(?:unit|no declaration for) "(\w+)"(?: not found.*)?\n(.*)/gm;

export interface Analyzed {
  readonly cwd: string;
  /** What every later command needs before the top's name. */
  readonly flags: string[];
}

export function ghdlRefusal({ stdout, stderr }: ToolResult): LabError {
  const output = stderr + stdout;
  const isInstance = ([, , name, line]: RegExpExecArray): boolean =>
    new RegExp(`:\\s*(entity\\s+\\w+\\.|component\\s+)?${name}\\b\\s*((generic|port)\\b|\\(\\w+\\)|$)`, 'i').test(
      line.trim(),
    );
  const missing = [...output.matchAll(NOT_FOUND)].filter(isInstance).map(([, place, name]) => ({ place, name }));
  if (missing.length > 0) return unknownModules(missing);
  const messages = output
    .split(/^(?=\S.*?:)/m)
    .filter((message) => !/:(warning|note):|compilation error/.test(message));
  const advice = /has no default value/.test(output)
    ? 'Give the value with -G NAME=VALUE.'
    : /only in vhdl/.test(output)
      ? PATCH_ADVICE
      : '';
  return refusal(
    'GHDL',
    messages
      .join('')
      .replace(/^\S*ghdl\S*: ?/gm, '')
      .split('\n'),
    advice,
  );
}

/** GHDL also warns of instances in `generate` branches that are not used, which its tree of the design leaves out. */
export function refuseUnbound({ stdout, stderr }: ToolResult): void {
  const isEmpty = (label: string): boolean =>
    new RegExp(`-${label} \\[instance\\]\\n(?!(.* \\[port.*\\n)*.* \\[entity\\])`, 'i').test(stdout);
  const unbound = [...stderr.matchAll(UNBOUND)].flatMap(([, place, label, name]) =>
    isEmpty(label) ? { place, name } : [],
  );
  if (unbound.length > 0) throw unknownModules(unbound);
}

/** Where both standards fail, the one that has less to say is likely the one that was meant. */
export async function analyze(
  design: Design,
  libraries: Libraries,
  folder: string,
  signal?: AbortSignal,
): Promise<Analyzed> {
  const cwd = workingFolder(folder, design.texts.keys());
  const work = join(folder, 'work');
  mkdirSync(cwd, { recursive: true });
  writeFiles(cwd, libraries.texts);
  const { standard } = design.binding;
  const failures: ToolResult[] = [];

  for (const name of standard ? [standard.endsWith('8') ? '08' : '93c'] : ['08', '93c']) {
    rmSync(work, { recursive: true, force: true });
    mkdirSync(work);
    const flagsFor = (library: string): string[] => [
      `--std=${name}`,
      ...LENIENT,
      `--workdir=${work}`,
      `-P${work}`,
      `--work=${library}`,
    ];
    const commands = [
      ...libraries.files.map(([library, names]) => ['-i', ...flagsFor(library), ...names.map(stagedName)]),
      ['-m', ...flagsFor(libraries.topLibrary), design.top],
    ];
    let result: ToolResult | undefined;
    for (const command of commands) if (!(result = await runTool('ghdl', command, cwd, signal)).isOk) break;
    if (result?.isOk) return { cwd, flags: flagsFor(libraries.topLibrary) };
    failures.push(result as ToolResult);
  }
  const errorsIn = ({ stderr }: ToolResult): number =>
    /VHDL.?(20)?08|vhdl87\/93/i.test(stderr) ? Infinity : (stderr.match(/^\S.*:\d+:\d+:(?!warning)/gm)?.length ?? 0);
  throw ghdlRefusal(failures.reduce((best, next) => (errorsIn(next) < errorsIn(best) ? next : best)));
}
