import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { VENDORS } from './registry';
import { verilogStandIns } from './verilog';
import { CORE_LIBRARY, vhdlComponents, vhdlCores, vhdlStandIns } from './vhdl';

const cwd = mkdtempSync(join(tmpdir(), 'stand-ins-'));
afterAll(() => rmSync(cwd, { recursive: true }));

function errorsOf(program, args, name, text) {
  writeFileSync(join(cwd, name), text);
  const { status, stderr } = spawnSync(program, [...args, name], { cwd, encoding: 'utf8' });
  return status === 0 ? '' : stderr;
}

it.each(VENDORS)("$library's stand-ins are sound in both languages", ({ library, package: name, primitives }) => {
  const analyze = (work, text) => errorsOf('ghdl', ['-a', '--std=93c', `--work=${work}`], `${work}.vhd`, text);
  expect(analyze(CORE_LIBRARY, vhdlCores({ forSynthesis: false }))).toBe('');
  expect(analyze(library, vhdlStandIns(primitives) + vhdlComponents(name, primitives))).toBe('');
  const lint = ['--lint-only', '-Wno-fatal', '-Wno-lint', '-Wno-style', '-Werror-IMPLICIT'];
  expect(errorsOf('verilator', lint, 'all.sv', verilogStandIns(primitives, ''))).toBe('');
});
