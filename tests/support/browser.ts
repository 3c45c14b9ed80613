import { chromium } from 'playwright';
import { onTestFinished } from 'vitest';
import { needChromium } from './needs.js';

const QUIET = ['--disable-background-networking', '--disable-component-update', '--disable-sync'];

/** A page in a browser that ends with the test, which is skipped if there is no Chromium. */
export async function newPage(context, options = {}) {
  const browser = await chromium.launch({ executablePath: needChromium(context), args: QUIET });
  onTestFinished(() => browser.close());
  const page = await (await browser.newContext(options)).newPage();
  page.setDefaultTimeout(30_000);
  return page;
}
