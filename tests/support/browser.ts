import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { chromium } from 'playwright';
import { onTestFinished } from 'vitest';
import { needChromium } from './needs.js';

export const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** A page in a browser that ends with the test, which is skipped if there is no Chromium. */
export async function newPage(context, options = {}) {
  const browser = await chromium.launch({ executablePath: needChromium(context), args: QUIET });
  onTestFinished(() => browser.close());
  const page = await (await browser.newContext(options)).newPage();
  page.setDefaultTimeout(30_000);
  return page;
}

/** What axe finds wrong with the page, a line for each rule. */
export async function axeFindings(page) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}

/** Saves a picture of the page, if SCREENSHOTS names a folder. */
export async function photograph(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ animations: 'disabled', path: join(folder, `${name}.png`) });
}
