import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll } from 'vitest';

const PROGRAMS = [process.env.CHROMIUM, '/usr/bin/chromium', '/usr/bin/chromium-browser', '/usr/bin/google-chrome'];

/** Starts Chromium for one spec file. Each page notes its console errors, and every request that is not inline data. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    const args = ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
    browser = await chromium.launch({ executablePath: PROGRAMS.find((path) => path && existsSync(path)), args });
  });
  afterAll(() => browser?.close());
  return async (url) => {
    const page = await browser.newPage();
    const [errors, requests] = [[], []];
    page.setDefaultTimeout(60_000);
    page.on('console', (message) => ['error', 'warning'].includes(message.type()) && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('request', (request) => request.url().startsWith('data:') || requests.push(request.url()));
    await page.goto(url);
    return {
      page,
      errors,
      requests,
      textOf: (region) => page.getByRole('region', { name: region, exact: true }).innerText(),
    };
  };
}

/** Says whether the page fits a phone's width. With SCREENSHOTS set to a folder, also saves it wide and narrow. */
export async function fitsNarrow(page, name) {
  const widths = [];
  for (const width of [390, 1280]) {
    await page.setViewportSize({ width, height: 900 });
    await page.evaluate(() => new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), 200)));
    widths.push((await page.evaluate(() => globalThis.document.documentElement.scrollWidth)) <= width);
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${width}.png`), fullPage: true });
  }
  return widths.every(Boolean);
}
