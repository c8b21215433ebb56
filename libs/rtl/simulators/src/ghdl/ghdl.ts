import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { withoutComments, type Design } from '@hdmi-lab/design';
import { COMMON_SOURCES, HARNESS_FILES, type SignalUse } from '@hdmi-lab/harness';
import { cached, keyOf } from '../cache';
import { vhdlNamesakes } from '../namesakes';
import { readable, runTool, versionOf } from '../run-tool';
import type { BuildHooks, Executable, Simulator } from '../simulator';
import { writeFiles } from '../stage';
import { analyze, ghdlRefusal, refuseUnbound } from './analyze';
import { WRAPPER, wrapperOf } from './entity-text';
import { librariesOf } from './libraries';
import { readRti, type VhdlSignal } from './read-rti';

const VPI_LIBRARY = 'harness.vpi';
/** The arithmetic packages warn of each unknown value, in every clock before the reset. */
const RUN_FLAGS = ['--ieee-asserts=disable', '--assert-level=error', '--unbuffered'];
/** Each is read at every instant of a waveform. */
const MAX_TRACED_SIGNALS = 3000;

async function buildHarness(banner: string, { onStep, signal }: BuildHooks): Promise<string> {
  const { folder } = await cached(keyOf('vpi', banner, HARNESS_FILES), async (into) => {
    onStep?.('building the harness for GHDL');
    writeFiles(into, Object.entries(HARNESS_FILES));
    const ask = async (question: string): Promise<string[]> =>
      (await runTool('ghdl', [question])).stdout.trim().split(/\s+/);
    const [compiling, linking] = await Promise.all([ask('--vpi-cflags'), ask('--vpi-ldflags')]);
    const sources = ['vpi-main.cpp', ...COMMON_SOURCES];
    const flags = ['-std=c++17', '-O1', ...compiling, '-o', VPI_LIBRARY, ...sources, ...linking];
    const { isOk, stderr } = await runTool('g++', flags, into, signal);
    if (!isOk) throw new LabError('lab', `the harness does not compile for GHDL:\n${readable(stderr).slice(0, 2000)}`);
    for (const name of readdirSync(into)) if (name !== VPI_LIBRARY) rmSync(join(into, name));
  });
  return join(folder, VPI_LIBRARY);
}

/** The declarations for what native/vpi-main.cpp dumps. */
function vcdHeader(top: string, signals: readonly VhdlSignal[]): string {
  const lines = ['$timescale 1fs $end'];
  let open: string[] = [];
  const enter = (scopes: string[]): void => {
    const common = open.findIndex((scope, depth) => scope !== scopes[depth]);
    const kept = common < 0 ? open.length : common;
    lines.push(
      ...open.slice(kept).map(() => '$upscope $end'),
      ...scopes.slice(kept).map((scope) => `$scope module ${scope} $end`),
    );
    open = scopes;
  };
  const paths = signals.map(({ name }) => [top, ...name.replaceAll('[', '(').replaceAll(']', ')').split('.')]);
  const scopeOf = (index: number): string => paths[index].slice(0, -1).join(' ');
  for (const index of [...signals.keys()].sort((a, b) =>
    scopeOf(a) === scopeOf(b) ? 0 : scopeOf(a) < scopeOf(b) ? -1 : 1,
  )) {
    const { width, range } = signals[index];
    enter(paths[index].slice(0, -1));
    lines.push(`$var wire ${width} s${index} ${paths[index].at(-1)}${width > 1 ? ` [${range.join(':')}]` : ''} $end`);
  }
  enter([]);
  return `${lines.join('\n')}\n$enddefinitions $end\n`;
}

export async function openGhdl(design: Design, hooks: BuildHooks): Promise<Simulator> {
  const banner = await versionOf('ghdl');
  const libraries = librariesOf(design, false);
  const top = design.top.toLowerCase();
  const key = keyOf('ghdl', banner, [...libraries.texts], libraries.files, top, design.binding.standard);

  const { value } = await cached(key, async (folder) => {
    hooks.onStep?.('reading the design with GHDL');
    const { cwd, flags } = await analyze(design, libraries, folder, hooks.signal);
    const describe = ['--dump-rti', '--disp-tree=port', '--stop-time=0ns', '--stop-delta=0', '--asserts=disable'];
    const result = await runTool('ghdl', ['-r', ...flags, top, ...describe], cwd, hooks.signal);
    refuseUnbound(result);
    if (!/^ghdl_rtik_architecture/m.test(result.stdout)) throw ghdlRefusal(result);
    const reading = readRti(
      result.stdout,
      libraries.standIns.map((name) => name.toLowerCase()),
    );
    const isWrapped = reading.signals.some(({ element, direction }) => element && direction !== 'inner');
    if (isWrapped) {
      const { topFile, texts } = libraries;
      writeFiles(cwd, [[`${WRAPPER}.vhd`, wrapperOf(withoutComments(topFile, texts.get(topFile) ?? ''), top)]]);
      const wrapped = await runTool('ghdl', ['-a', ...flags, `${WRAPPER}.vhd`], cwd, hooks.signal);
      const made = wrapped.isOk ? await runTool('ghdl', ['-e', ...flags, WRAPPER], cwd, hooks.signal) : wrapped;
      if (!made.isOk) throw ghdlRefusal(made);
    }
    return { cwd, flags, root: isWrapped ? WRAPPER : top, ...reading };
  });
  const { cwd, flags, root, signals, parameters, plls, entities, unreachable } = value;

  async function build(uses: readonly SignalUse[], { traces = false } = {}): Promise<Executable> {
    const harness = await buildHarness(banner, hooks);
    const others = traces ? signals.filter((signal) => !uses.some((use) => use.signal === signal)) : [];
    const listed: VhdlSignal[] = [...uses.map(({ signal }) => signal), ...others.slice(0, MAX_TRACED_SIGNALS)];
    const lines = listed.map(({ name, direction, element, width }, index) => {
      const scope = root === WRAPPER && direction === 'inner' ? `${root}.dut` : root;
      const [, at = 'whole'] = (element && /\[(-?\d+)\]$/.exec(name)) ?? [];
      const path = `${scope}.${element?.array ?? name}`.replaceAll('[', '(').replaceAll(']', ')');
      return `${JSON.stringify(path)} ${index < uses.length ? 1 + Number(uses[index].isDriven) : 0} ${at} ${width}\n`;
    });
    return {
      launch({ programPath, folder }) {
        writeFileSync(join(folder, 'signals'), lines.join(''));
        const env = { HDMI_LAB_PROGRAM: programPath, HDMI_LAB_SIGNALS: join(folder, 'signals') };
        return { command: 'ghdl', args: ['-r', ...flags, root, `--vpi=${harness}`, ...RUN_FLAGS], cwd, env };
      },
      waveformOf: (written) => Buffer.concat([Buffer.from(vcdHeader(top, listed)), written]),
    };
  }

  const standIns = libraries.standIns.filter((name) => entities.includes(name.toLowerCase()));
  const notes = unreachable.map(
    (port) =>
      `GHDL gives no access to a port of the type of ${port}, so it is left open. A wrapper entity can spread it over plain ports.`,
  );
  return {
    engine: 'ghdl',
    version: banner.split(' ').slice(0, 2).join(' '),
    key,
    description: { signals, parameters, plls, standIns },
    notes: [...notes, ...libraries.portParts.notes],
    changes: libraries.portParts.mends.map(({ sentence }) => sentence),
    namesakes: vhdlNamesakes(design, entities),
    build,
  };
}
