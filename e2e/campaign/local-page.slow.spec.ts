import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { fitsNarrow, useBrowser } from '../browser.fixture';
import { cli, createWorkspace } from '../lab/cli.fixture';
import { TINY } from './workers.fixture';

const { folder, scenarioFile } = createWorkspace();
const open = useBrowser();

it("a campaign's page explains its failures, and filters its cases", async () => {
  const out = join(folder, 'page');
  const base = { ...TINY, name: '', faults: [{ type: 'bit-errors', period: 'pixels' }] };
  const matrix = { name: ['plain', '<img src=x>'], 'faults.0.ber': [0, 1e-3] };
  const { stdout } = await cli(['campaign', scenarioFile('page', { base, matrix, repeats: 3 }), '--out', out]);
  expect(stdout).toMatch(/\n {2}pixel +6 \(6\)\n[^]*flip bit \d of lane \d at character \d+, which is pixel/);

  const { page, errors, requests, textOf } = await open(pathToFileURL(join(out, 'report.html')).href);
  expect(await textOf('Failure buckets')).toMatch(/wrong pixels after a hit on a pixel[^]*Flip bit \d of lane \d/);
  expect(await textOf('Hits and outcomes')).toMatch(/pixel\s+6\s+6 \(6\)/);
  expect(await textOf('Coverage')).toMatch(/Faults that never fired\s+bit-errors, in 6 of 12 cases/);
  expect(await textOf('Notes')).toContain('never fired in 6 cases');

  const cases = page.getByRole('region', { name: 'Cases', exact: true });
  const ids = async () => (await cases.locator('tbody td:first-child').allInnerTexts()).join(' ');
  await expect.poll(ids).toBe('0 1 2 3 4 5 6 7 8 9 10 11');
  expect(await fitsNarrow(page, 'campaign-cases')).toBe(true);
  await cases.getByLabel('Verdict').selectOption({ label: 'fail' });
  await expect.poll(ids).toBe('3 4 5 9 10 11');
  await cases.getByRole('searchbox').fill('<IMG');
  await expect.poll(ids).toBe('9 10 11');
  await cases.getByRole('searchbox').fill('10');
  await expect.poll(ids).toBe('10');
  const command = await cases.locator('code').innerText();
  expect((await cli([...command.split(' ').slice(1), '--json'])).json.verdict).toBe('fail');
  await cases.getByLabel('Never fired').selectOption({ label: 'bit-errors' });
  await expect.poll(() => cases.innerText()).toContain('No case matches');
  expect([errors, requests.length]).toEqual([[], 1]);
});

it("a campaign's page says what was reused, and calls no skipped case a failure", async () => {
  const out = join(folder, 'skips');
  const file = scenarioFile('skips', { base: TINY, matrix: { 'video.depth': [8, 9] }, refused: 'skip' });
  const command = ['campaign', file, '--workers', '1', '--out', out];
  await cli(command);
  rmSync(join(out, 'summary.json'));
  await cli(command);

  const { textOf } = await open(pathToFileURL(join(out, 'report.html')).href);
  expect(await textOf('Verdict')).toMatch(/Pass[^]*Reused\s+2, from an earlier start/);
  expect(await textOf('Failure buckets')).toMatch(/No case failed[^]*1 skipped/);
});
