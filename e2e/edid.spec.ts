import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'edid-'));
afterAll(() => rmSync(folder, { recursive: true }));

const edid = (args: string[], input?: string) =>
  spawnSync(process.execPath, ['dist/cli.js', 'edid', ...args], { input, encoding: 'utf8' });

describe('hdmi-lab edid', () => {
  it('saves a built-in EDID as Intel HEX, and decodes that to the contract', () => {
    const file = join(folder, 'rom.hex');
    expect(edid(['tv-720p', '-o', file]).stdout).toMatch(
      /mode: auto +HDMI[^]*1280x720p60: the EDID's preferred timing/,
    );
    expect(JSON.parse(edid([file, '--json']).stdout)).toMatchObject({
      ...{ manufacturer: 'LAB', hdmi: true, vics: [4, 19, 5, 20, 3, 2, 18, 17, 1] },
      ...{ maxTmdsClockMHz: 75, deepColorBits: [], warnings: [] },
    });
  });

  it('chooses among several displays on standard input', () => {
    const dumps = ['tv-4k', 'dvi-monitor'].map((name) => {
      edid([name, '-o', join(folder, 'dump.txt')]);
      return `output ${name}\n${readFileSync(join(folder, 'dump.txt'), 'utf8')}`;
    });
    expect(edid(['-'], dumps.join('')).stderr).toContain('holds 2 EDIDs');
    expect(edid(['-', '--display', '2'], dumps.join('')).stdout).toContain('LAB DVI');
  });

  it('exits with 2 on what is no EDID', () => {
    expect(edid(['package.json'])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('no EDID found'),
    });
    expect(edid(['tv-1080'])).toMatchObject({ status: 2, stderr: expect.stringContaining('Did you mean "tv-1080p"?') });
  });
});
