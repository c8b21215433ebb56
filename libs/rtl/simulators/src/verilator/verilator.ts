import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { plural } from '@hdmi-lab/phrasing';
import { withoutComments, type Description, type Design, type Signal } from '@hdmi-lab/design';
import { HARNESS_FILES, type SignalUse } from '@hdmi-lab/harness';
import { primitivesIn, verilogStandIns, type Primitive } from '@hdmi-lab/primitives';
import { cached, keyOf } from '../cache';
import { withMends, type Mend } from '../mend';
import { verilogNamesakes, type Namesakes } from '../namesakes';
import { runTool, versionOf, type ToolResult } from '../run-tool';
import type { BuildHooks, Executable, Simulator } from '../simulator';
import { linkSpaceless, spacelessName, workingFolder, writeFiles } from '../stage';
import { compile, EXECUTABLE, HARNESS_SOURCES, OPTIMIZATION } from './compile';
import { verilatorRefusal } from './messages';
import { errorMends, listMends } from './mends';
import { constantOf, elaborate, type Elaboration, type Module, type Netlist, type Place } from './netlist';
import { readJson } from './read-json';
import { readXml } from './read-xml';
import { isEncrypted, orderSources, withoutReplaced } from './source-order';
import { bareWrapper, WRAPPER, wrapperOf } from './wrapper';

export type PlacedSignal = Signal & { readonly place: Place };

const STAND_INS = 'hdmi-lab-stand-ins.sv';
const FIRST_WITH_JSON = 5.03;
/** Lint is the owner's business, and delays are ignored. The others are errors that vendors' tools let pass. */
const LENIENT = ['-Wno-fatal', '-Wno-lint', '-Wno-style', '--no-timing', '--timescale-override', '1ps/1ps'];
const PARDONED = ['BLKANDNBLK', 'PROCASSWIRE', 'ENUMVALUE', 'CONTASSREG', 'MULTITOP', 'STMTDLY', 'ASSIGNDLY'];
/** Older Verilog uses words such as `bit` as names. */
const AS_VERILOG_2005 = '+1364-2005ext+v';
/** Verilator 5.052 takes a register that is such a task's argument for a local variable, which forgets its value. */
const TASK_WITH_INOUT = /\btask\b(?:(?!\bendtask\b)[^])*?\binout\b/;
const UNKNOWN_MODES = { zeros: '0', ones: '1', random: '2' };

interface Reading extends Elaboration {
  readonly parameters: Description['parameters'];
  readonly dialect: string[];
  readonly warnings: number;
  readonly changes: string[];
  readonly namesakes: Namesakes[];
}

function standInsFor(code: string): Primitive[] {
  const defined = new Set([...code.matchAll(/\bmodule\s+(\w+)/g)].map(([, name]) => name));
  return primitivesIn(code).filter(({ name, drives }) => drives && !defined.has(name));
}

function argumentsOf(design: Design): string[] {
  const { defines, includes } = design.binding;
  return [
    ...LENIENT,
    ...['--top-module', WRAPPER, '--prefix', 'Vtop', '--relative-includes'],
    ...includes.map((folder) => `-I${spacelessName(folder)}`),
    ...Object.entries(defines).map(([name, value]) =>
      value === false ? `-U${name}` : `-D${name}=${value === true ? 1 : value}`,
    ),
    ...orderSources(design).map(spacelessName),
    ...['-v', STAND_INS],
  ];
}

export async function openVerilator(design: Design, { onStep, signal }: BuildHooks): Promise<Simulator> {
  const banner = await versionOf('verilator');
  const release = /\d+\.\d+/.exec(banner)?.[0] ?? '0';
  if (Number(release) < 5) throw new LabError('lab', `Verilator 5 or later is needed, and this is ${banner}`);
  const top = { name: design.top, parameters: design.binding.parameters };
  const code = [...design.texts].map(([name, text]) => withoutComments(name, text)).join('\n');
  const primitives = standInsFor(code);
  const own = withoutReplaced(design);
  const texts = [...own, [STAND_INS, verilogStandIns(primitives, code)] as const];
  const common = argumentsOf(design);
  const key = keyOf('verilator', banner, texts, common, bareWrapper(top), design.binding.initialValues);
  const sourcesIn = (folder: string): string => workingFolder(folder, design.texts.keys());

  const leftOut = design.binding.sources
    .filter((name) => isEncrypted(withoutComments(name, design.texts.get(name) ?? '')))
    .map((name) => `${name} is encrypted, and is left out.`);

  function refuse(output: string): LabError {
    const { message } = verilatorRefusal(output, top.name, Number(release) < FIRST_WITH_JSON);
    return new LabError('input', [message, ...leftOut].join('\n'));
  }

  function verilate(cwd: string, into: string, wrapper: string, flags: readonly string[]): Promise<ToolResult> {
    writeFiles(into, [[`${WRAPPER}.sv`, `\`default_nettype wire\n${wrapper}`]]);
    const pardoned = PARDONED.flatMap((code) => [`-Wfuture-${code}`, `-Wno-${code}`]);
    return runTool(
      'verilator',
      [...pardoned, ...flags, '--Mdir', into, ...common, join(into, `${WRAPPER}.sv`)],
      cwd,
      signal,
    );
  }

  const { folder, value: reading } = await cached(key, async (folder): Promise<Reading> => {
    onStep?.('reading the design with Verilator');
    const [cwd, into] = [sourcesIn(folder), join(folder, 'description')];
    mkdirSync(cwd, { recursive: true });
    writeFiles(cwd, texts);
    linkSpaceless(cwd, own.keys());
    const isJson = Number(release) >= FIRST_WITH_JSON;
    const describe = (dialect: string[]): Promise<ToolResult> =>
      verilate(cwd, into, bareWrapper(top), [isJson ? '--json-only' : '--xml-only', ...dialect]);
    const mends: Mend[] = [];
    const mend = (more: readonly Mend[]): boolean => {
      mends.push(...more);
      writeFiles(
        cwd,
        [...withMends(own, mends)].filter(([name]) => more.some(({ file }) => file === name)),
      );
      return more.length > 0;
    };
    mend(listMends(own));
    const first = await describe([]);
    const dialect = !first.isOk && /\.v:\d+:\d+: (syntax error|Unexpected)/.test(first.stderr) ? [AS_VERILOG_2005] : [];
    let { isOk, stderr } = dialect.length > 0 ? await describe(dialect) : first;
    while (!isOk && mend(errorMends(withMends(own, mends), stderr))) ({ isOk, stderr } = await describe(dialect));
    if (!isOk) throw refuse(/syntax error/.test(stderr) ? first.stderr : stderr);

    const read = (name: string): string => readFileSync(join(into, name), 'latin1');
    const netlist: Netlist = isJson ? readJson(read('Vtop.tree.json')) : readXml(read('Vtop.xml'));
    rmSync(into, { recursive: true });
    const [instance] = [...netlist.values()].find(({ name }) => name === WRAPPER)?.instances ?? [];
    const module = netlist.get(instance.module) as Module;
    const elaboration = elaborate(netlist, module, new Map(primitives.map(({ name, pllPorts }) => [name, pllPorts])));
    return {
      ...elaboration,
      namesakes: verilogNamesakes(own, stderr, elaboration.modules),
      parameters: Object.fromEntries(
        Object.entries(module.parameters).map(([name, value]) => [name, constantOf(value)]),
      ),
      dialect,
      changes: [...leftOut, ...mends.map(({ sentence }) => sentence)],
      warnings: stderr.match(/^%Warning(?!.*hdmi.lab)/gm)?.length ?? 0,
    };
  });

  async function build(uses: readonly SignalUse[], { traces = false } = {}): Promise<Executable> {
    const placed = uses.map((use) => ({ ...use, place: (use.signal as PlacedSignal).place }));
    const wrapper = wrapperOf(top, reading.ports, placed);
    const flags = [
      ...['--cc', '--exe', '-O3', '--assert', '--x-assign', 'unique', ...reading.dialect],
      ...['--x-initial', design.binding.initialValues === 'zero' ? '0' : 'unique'],
      ...['-CFLAGS', '-std=c++17 -DVL_USER_FINISH -DVL_USER_STOP -DVL_USER_FATAL -DVL_USER_WARN'],
      ...(TASK_WITH_INOUT.test(code) ? ['-fno-localize'] : []),
      ...(traces ? ['--trace', '--trace-structs', '--no-trace-params'] : []),
    ];
    const built = await cached(keyOf(key, wrapper, flags, OPTIMIZATION, HARNESS_FILES), async (into) => {
      onStep?.(traces ? 'building the design again, for waveforms' : 'building the design');
      const sources = HARNESS_SOURCES.map((name) => join(into, name));
      const { isOk, stderr } = await verilate(sourcesIn(folder), into, wrapper, [...flags, ...sources]);
      if (!isOk) throw refuse(stderr);
      await compile(into, uses, [banner, traces], signal);
    });
    return {
      launch: ({ programPath }, unknownsAs) => ({
        command: join(built.folder, EXECUTABLE),
        args: [programPath, UNKNOWN_MODES[unknownsAs], '1'],
        cwd: sourcesIn(folder),
      }),
      waveformOf: (written) => written,
    };
  }

  const { signals, parameters, plls, modules, warnings, changes, namesakes } = reading;
  const standIns = modules.filter((module) => primitives.some(({ name }) => name === module));
  const notes =
    warnings > 0
      ? [`Verilator gave ${plural(warnings, 'warning')} besides lint; \`verilator --lint-only\` shows them.`]
      : [];
  return {
    engine: 'verilator',
    version: `Verilator ${release}`,
    key,
    description: { signals, parameters, plls, standIns },
    notes,
    changes,
    namesakes,
    build,
  };
}
