import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { fitsNarrow, useBrowser } from './browser.fixture';
import { cli, createWorkspace, SOON } from './lab/cli.fixture';

const { folder, scenarioFile } = createWorkspace();
const open = useBrowser();
const MARKUP = '</script><img src=x onerror=alert(1)><!--';

async function reportOf(command, name, content) {
  await cli([
    command,
    content ? scenarioFile(name, content) : name,
    '--out',
    join(folder, 'out', name.replace(/\W/g, '-')),
  ]);
  const path = join(folder, 'out', name.replace(/\W/g, '-'), 'report.html');
  return { ...(await open(pathToFileURL(path).href)), megabytes: statSync(path).size / 1e6 };
}

describe('report.html', () => {
  it('of 600 frames of 1080p with faults is small, opens offline, and goes from a finding to its symbols', async () => {
    const faults = [
      { type: 'bit-errors', ber: 2e-10 },
      { type: 'bit-slip', at: { frame: 200, line: 50 } },
      { type: 'bit-flip', lane: 1, bit: 3, at: { frame: 0, line: 7, pixel: -30 } },
    ];
    const { page, errors, requests, textOf, megabytes } = await reportOf('run', 'long', { frames: 600, faults });
    expect(megabytes).toBeLessThan(10);
    expect(await page.locator('main > *').first().innerText()).toMatch(/Fail\s+\d+ of 600 frames wrong/);
    expect(await textOf('Pictures')).toMatch(/Sent\s+Received\s+Difference: 1 wrong/);

    await page.getByRole('button', { name: 'link.lock-lost' }).click();
    await expect.poll(() => page.locator('.symbols [aria-current]').innerText(), SOON).toMatch(/unlocked/);
    await page.getByRole('button', { name: 'symbol.invalid' }).click();
    const selected = () => page.locator('.symbols [aria-current]').innerText();
    // 354 with bit 3 flipped.
    await expect.poll(selected, SOON).toMatch(/control\s+354 VSYNC 0, HSYNC 0\s+35c ✕ no control symbol/);
    await page.locator('canvas.raster').press('ArrowRight');
    await expect.poll(selected, SOON).toMatch(/354 CTL1 0, CTL0 0/);

    await page.getByRole('button', { name: /^Play/ }).click();
    await page.getByRole('button', { name: 'Stop' }).click();
    await page.getByRole('button', { name: 'Dark theme' }).click();
    expect(await fitsNarrow(page, 'run-dark')).toBe(true);
    expect([errors.filter((text) => !/audio device/i.test(text)), requests.length]).toEqual([[], 1]);
  }, 300_000);

  it('shows names with markup as text, and each sink of a topology', async () => {
    const nodes = {
      tx: { type: 'source' },
      split: { type: 'splitter' },
      [MARKUP]: { type: 'sink' },
      dead: { type: 'sink' },
    };
    const links = [
      { from: 'tx', to: 'split' },
      { from: 'split', to: MARKUP },
      { from: 'split', to: 'dead', faults: [{ type: 'stuck-lane' }] },
    ];
    const { page, errors, requests, textOf } = await reportOf('run', 'markup', {
      name: MARKUP,
      frames: 2,
      video: { mode: 1, pattern: 'ramps' },
      nodes,
      links,
    });
    expect([await textOf('Verdict'), await textOf('Pictures')]).toEqual([
      expect.stringContaining(MARKUP),
      expect.stringContaining('No complete frame'),
    ]);
    expect(await fitsNarrow(page, 'topology')).toBe(true);
    await page.locator('.node[aria-pressed=false]').press('Enter');
    await expect.poll(() => textOf('Findings'), SOON).toContain('No rule was broken');
    expect([await page.locator('img[src=x]').count(), errors, requests.length]).toEqual([0, [], 1]);
  });

  it('steps through the occurrences of a finding, with its consequences under it', async () => {
    const { page, errors, textOf } = await reportOf('run', 'steps', {
      frames: 3,
      video: { mode: { hActive: 160, vActive: 30 }, pattern: 'checkerboard' },
      faults: [{ type: 'short-control', at: { frame: 0 } }, { type: 'ignore-disparity' }],
    });
    expect(await page.getByLabel('Consequences of video.unbalanced').innerText()).toContain('video.disparity');
    expect(await textOf('Findings')).toContain('Usual cause:');

    await page.getByRole('button', { name: 'control.too-short' }).click();
    const stepper = page.getByRole('group', { name: 'Occurrences' });
    const seen = new Set();
    for (let index = 1; index <= 50; index++) {
      await expect.poll(() => stepper.innerText(), SOON).toContain(`${index} of 50 (the first 50 places of`);
      const [, character] = /at character ([\d,]+)/.exec(await stepper.innerText());
      await expect
        .poll(() => page.locator('.symbols [aria-current]').innerText(), SOON)
        .toMatch(new RegExp(`${character}\\s+preamble`));
      seen.add(character);
      if (index < 50) await stepper.getByRole('button', { name: 'Next' }).click();
    }
    expect([seen.size, await stepper.getByRole('button', { name: 'Next' }).isDisabled()]).toEqual([50, true]);
    await stepper.getByRole('button', { name: 'Previous' }).click();
    await expect.poll(() => stepper.innerText(), SOON).toContain('49 of 50');

    await page.getByText('Every rule, and how often').click();
    expect(await textOf('Checklist')).toMatch(/3 failed, \d+ passed[^]*edid\.mode\s+it needs a display's EDID/);
    expect([await fitsNarrow(page, 'steps'), errors]).toEqual([true, []]);
  });

  it('shows scrambling, SCDC, 3D, a compressed stream and the talk on CEC', async () => {
    const { errors, textOf } = await reportOf('run', 'hdmi-2', {
      frames: 3,
      video: { mode: 1, stereo: 'top-and-bottom' },
      audio: { format: 'compressed' },
      source: { scrambling: 'on' },
      cec: { actions: [{ type: 'one-touch-play', device: 'tx', atMs: 0 }] },
    });
    expect(await textOf('Timing')).toMatch(/HDMI, scrambled[^]*3D\s+top-and-bottom[^]*TMDS_Config\s+1/i);
    expect(await textOf('Audio')).toMatch(/ac-3, [\d,]+ bytes/);
    expect([await textOf('DDC, CEC and HEAC'), errors]).toEqual([
      expect.stringMatching(/image view on\s+40:04\s+ok/),
      [],
    ]);
  });

  it('folds the part before the first frame at the length of a line', async () => {
    const [whole, cut] = [join(folder, 'whole.tmds'), join(folder, 'cut.tmds')];
    const scenario = { frames: 2, video: { mode: { hActive: 160, vActive: 30 } }, faults: [{ type: 'wrong-parity' }] };
    await cli(['generate', scenarioFile('parity', scenario), '-o', whole]);
    // Three blank lines before the second frame's VSYNC, so that no line is measured before it.
    const { character } = (await cli(['analyze', whole, '--json'])).json.sinks[0].frames[1];
    writeFileSync(cut, readFileSync(whole).subarray(6 * (character - 144 - 28 * 320)));
    const { textOf } = await reportOf('analyze', cut);
    expect(await textOf('Raster and symbols')).toMatch(/before frame 0[^]*320 characters a line/);
  });

  it('says in words what happened at a sink that passes as expected', async () => {
    const { page, textOf } = await reportOf('run', 'expected', {
      frames: 2,
      video: { mode: { hActive: 160, vActive: 30 } },
      faults: [{ type: 'invert-lane', lane: 0 }],
      expect: { rules: ['lane.inverted'] },
    });
    expect(await textOf('Verdict')).toContain('as the scenario expects: picture or sound was still wrong at the end');
    expect(await page.locator('main').innerText()).not.toContain('not-recovered');
  });

  it('shows hot plugs', async () => {
    const { page, errors, textOf } = await reportOf('run', 'examples/hot-plug.yaml');
    expect([await textOf('Hot plug'), await fitsNarrow(page, 'hot-plug'), errors]).toEqual([
      expect.stringMatching(/plug at tx/),
      true,
      [],
    ]);
  });

  it('of a 10,000-case campaign is small, with its curves, heat map, holes and buckets', async () => {
    const base = {
      frames: 1,
      audio: false,
      video: { mode: { hActive: 32, vActive: 4, vBack: 2 } },
      faults: [{ type: 'bit-errors', period: 'pixels' }, { type: 'skew' }],
    };
    const matrix = { 'faults.0.ber': [1e-6, 1e-5, 3e-5, 1e-4, 1e-3], 'faults.1.bits': [0, 50, 100, 160] };
    const { page, errors, requests, textOf, megabytes } = await reportOf('campaign', 'many', {
      name: MARKUP,
      base,
      matrix,
      repeats: 500,
    });
    expect([megabytes < 10, await textOf('Verdict')]).toEqual([true, expect.stringContaining('10,000')]);
    expect(await textOf('Failure buckets')).toMatch(/hdmi-lab replay \S+ \d+/);
    expect(await textOf('Coverage')).toMatch(
      /hole[^]*reached\s+word-locked, deskewed, reset:fifo-overflow, hdmi\s+Not reached/,
    );
    await expect.poll(() => page.locator('.uplot canvas').count(), SOON).toBe(2);
    expect([
      await page.locator('.heat td').count(),
      await fitsNarrow(page, 'campaign'),
      errors,
      requests.length,
    ]).toEqual([20, true, [], 1]);
  }, 300_000);
});
