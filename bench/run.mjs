// npm run bench [-- NAME...]: every benchmark in turn, or those named, and then the table of docs/performance.md.
// It fails if any misses a target.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const ALL = ['link', 'bus', 'campaign', 'verify', 'vcd', 'lab-memory'];
const asked = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-bench-'));
const table = [['Benchmark', 'Work', 'Measured', 'Target'], Array(4).fill('---')];

for (const name of asked.length > 0 ? asked : ALL) {
  console.log(`\n${name}`);
  const env = { ...process.env, BENCH_ROWS: join(folder, 'rows') };
  writeFileSync(env.BENCH_ROWS, '');
  if (spawnSync(process.execPath, [`bench/${name}.mjs`], { stdio: 'inherit', env }).status !== 0) process.exitCode = 1;
  for (const [index, line] of readFileSync(env.BENCH_ROWS, 'utf8').split('\n').filter(Boolean).entries()) {
    const { work, figure, target, isMet } = JSON.parse(line);
    table.push([index === 0 ? `\`${name}\`` : '', work.trim(), figure, isMet ? target : `${target} (**missed**)`]);
  }
}
rmSync(folder, { recursive: true });
console.log(`\n${table.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`);
